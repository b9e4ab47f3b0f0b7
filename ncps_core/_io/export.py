"""Runs as files, and scenarios as Python."""

from typing import IO, Any

import numpy as np

from .._kernels.runtime.jit import Floats
from .._run.result import Run
from .._study.results import Study
from ..families import Dyson
from .scenario import Scenario

_LARGEST_INLINE = 2500  # entries of an array in a snippet


def write_csv(run: Run, file: IO[bytes], compare: Run | None = None) -> None:
    """The columns path,t,x1,…,xd, with the shortest digits that read back as the same float64.

    With a second run, its rows follow, and a last column names each row's scheme.
    """
    names = ["path", "t", *(f"x{i + 1}" for i in range(run.x.shape[2]))]
    file.write(",".join(names + ["scheme"] * bool(compare)).encode() + b"\n")
    for one in (run, compare) if compare else (run,):
        end = f",{one.scheme}\n" if compare else "\n"
        for path, frames in enumerate(one.x):
            for t, x in zip(one.t.tolist(), frames, strict=True):
                file.write(f"{path},{t!r},{','.join(map(repr, x.tolist()))}{end}".encode())


def write_npz(run: Run, file: IO[bytes], compare: Run | None = None) -> None:
    """Every field of the run but its system, under its own name. None needs pickle.

    Those of a second run begin with `compare_`.
    """
    second = {f"compare_{key}": value for key, value in _arrays(compare).items()} if compare else {}
    np.savez(file, **_arrays(run), **second)


def _arrays(run: Run) -> dict[str, Any]:
    plain = {
        "notes": np.array(run.notes, str),
        "error_estimate": np.array(run.error_estimate, float),
    }
    public = {key: value for key, value in vars(run).items() if key[0] != "_" and key != "system"}
    return public | plain


WRITERS = {"csv": write_csv, "npz": write_npz}
# The files that the dashboard's package can draw.
PICTURES = {Run: ("html", "gif", "png", "svg", "pdf"), Study: ("html", "png", "svg", "pdf")}


def _literal(value: object) -> str:
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)


def _start_literal(x0: Floats) -> str:
    if np.array_equal(x0, np.linspace(x0[0], x0[-1], x0.size)):
        return f"np.linspace({float(x0[0])!r}, {float(x0[-1])!r}, {x0.size})"
    return _literal(x0)


def python_snippet(scenario: Scenario, frames: int) -> str:
    """A program that gives the same bits. User text enters only through `repr`."""
    system = scenario.system
    if max(getattr(part, "size", 1) for part in (system.gamma, system.sigma)) > _LARGEST_INLINE:
        setup = (
            "from ncps_core import load_scenario, simulate\n\n"
            "# The matrices are too large to print: download the scenario file first.\n"
            'system = load_scenario("scenario.json").system\n'
        )
    else:
        start = _start_literal(system.x0)
        is_default = system.family == Dyson()
        family = "" if is_default else f"    family=families.{system.family!r},\n"
        setup = (
            "import numpy as np\n"
            * start.startswith("np.")
            + f"from ncps_core import ParticleSystem, {'families, ' * bool(family)}simulate\n\n"
            f"system = ParticleSystem(\n    x0={start},\n    gamma={_literal(system.gamma)},\n"
            f"    sigma={_literal(system.sigma)},\n    drift={system.drift!r},\n{family})\n"
        )
    settings = f"T={scenario.T!r}, dt={scenario.dt!r}, seed={scenario.seed}, frames={frames}"
    settings += ", milstein=True" * scenario.milstein
    return setup + "".join(
        f"{name} = simulate(system, scheme={scheme!r}, {settings})\n"
        for name, scheme in zip(("run", "second"), scenario.schemes, strict=False)
    )
