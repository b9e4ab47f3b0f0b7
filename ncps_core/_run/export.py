"""Runs as .csv and .npz files."""

import os
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError, quoted
from .._files import whole_file
from .._progress import may_pause

if TYPE_CHECKING:
    from .result import Run


def write_csv(run: Run, file: IO[bytes], compare: Run | None = None) -> None:
    """The columns path,t,x1,…,xd, with the shortest digits that read back as the same float64.

    With a second run, its rows follow, and a last column names each row's scheme.
    """
    names = ["path", "t", *(f"x{i + 1}" for i in range(run.x.shape[2]))]
    file.write(",".join([*names, "scheme"] if compare else names).encode() + b"\n")
    for one in (run, compare) if compare else (run,):
        end = f",{one.scheme}\n" if compare else "\n"
        for path, frames in enumerate(one.x):
            for t, x in zip(one.t.tolist(), frames, strict=True):
                file.write(f"{path},{t!r},{','.join(map(repr, x.tolist()))}{end}".encode())
                may_pause()


def write_npz(run: Run, file: IO[bytes], compare: Run | None = None) -> None:
    """Every field of the run but its system, under its own name. None needs pickle.

    Those of a second run begin with `compare_`.
    """
    second = {f"compare_{key}": value for key, value in _arrays(compare).items()} if compare else {}
    np.savez(file, **_arrays(run), **second)


def _arrays(run: Run) -> dict[str, Any]:
    plain = {
        "notes": np.array(run.notes, str),
        "diagnostic_codes": np.array([each.code for each in run.diagnostics], str),
        "diagnostic_levels": np.array([each.level for each in run.diagnostics], str),
        "touch_probability": np.full(len(run.x), run.touch_probability, float),
        "error_estimate": np.array(run.error_estimate, float),
    }
    objects = ("system", "diagnostics")
    public = {
        key: value for key, value in vars(run).items() if key[0] != "_" and key not in objects
    }
    return public | plain


WRITERS = {"csv": write_csv, "npz": write_npz}


def save_run(run: Run, file: str | os.PathLike[str]) -> None:
    name = os.fspath(file) if isinstance(file, os.PathLike) else file
    if not isinstance(name, str) or "\0" in name:
        raise InputError("file", f'file = {quoted(file)} must be a path, such as "run.npz".')
    with whole_file(name, WRITERS, "file") as draft, draft.open("wb") as opened:
        WRITERS[Path(name).suffix.lower()[1:]](run, opened)
