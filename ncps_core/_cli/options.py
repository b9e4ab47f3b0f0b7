"""The flags that describe a scenario, and what the commands share."""

import contextlib
import os
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import click
import numpy as np

from .._files import whole_file
from .._io.limits import LOCAL_LIMITS
from .._io.numbers import read_whole_number
from .._io.readers.files import read_file
from .._io.readers.reading import describe
from .._io.readers.tables import SORTED
from .._io.shapes import EQUILIBRIUM
from .._kernels.runtime.jit import Floats
from .._progress import Report, progress_bar
from .._scenario.scenario import DEFAULTS, KEYS, Scenario, overlaid, parse_without_start
from .._scenario.stored import read_bytes, read_scenario
from ..families import FAMILIES

_HELP = {
    "family": f"One of {', '.join(kind.defaults['family'] for kind in FAMILIES.values())}. "
    "Each has its own default x0 and T.",
    "d": "The number of particles; by default the size of a given list or matrix, or else",
    "gamma": "The repulsion: a number, a matrix, a formula in d, i and j, a shape, or a file.",
    "sigma": "The noise: a number, d numbers, a matrix, a formula in x, i, j and t, or a file.",
    "drift": "A formula in x, i, d and t, or d of them between semicolons.",
    "x0": "The start: one number for all, d numbers, a formula in i and d, a shape, a file, "
    "or equilibrium.",
    "T": "The final time.",
    "seed": "Fixes the Brownian motion.",
    "dt": "The largest step.",
    "scheme": "The scheme.",
    "compare": "A second scheme, on the same noise. simulate runs it if named, or with --both.",
}
_FILE_ENDINGS = (
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".npy",
    ".npz",
    ".xlsx",
    ".xls",
    ".ods",
    ".mat",
    ".mtx",
)
_PROGRESS_DELAY = 1.0
Callback = Callable[..., None]
INTERRUPTED = 130  # the exit code that shells give for Ctrl-C


def scenario_options(
    usual: Mapping[str, str] = DEFAULTS, without: Collection[str] = ()
) -> Callable[[Callback], Callback]:
    """The file and a flag for each key. `usual` has the command's own defaults, for the help."""
    shown = {**DEFAULTS, **usual}
    flags = {
        key: click.option(f"--{key}", key.lower(), help=f"{text} [{shown[key]}]")
        for key, text in _HELP.items()
    } | {
        "beta": click.option(
            "--beta", help="In place of --gamma: sets γ = βσ²/2, where σ is a number."
        ),
        "milstein": click.option(
            "--milstein/--no-milstein", default=None, help="The Milstein term, for σ that has x."
        ),
        "threads": click.option("--threads", type=int, help="By default, one for each processor."),
    }

    def decorated(command: Callback) -> Callback:
        for key, option in reversed(flags.items()):
            command = command if key in without else option(command)
        return click.argument("file", required=False, metavar="[SCENARIO.json]")(command)

    return decorated


def scenario_from(
    flags: dict[str, Any], usual: dict[str, str] | None = None, starts_elsewhere: bool = False
) -> Scenario:
    """The scenario file, if there is one, with the flags laid over it, and `usual` under it."""
    fields: dict[str, str | Floats] = {**(usual or {})}
    if flags["file"] is not None:
        fields |= read_scenario(read_bytes(flags["file"], "file", LOCAL_LIMITS), LOCAL_LIMITS)
    given = {key: flags[key.lower()] for key in KEYS if flags.get(key.lower()) is not None}
    fields = overlaid(fields, given)
    for key in ("x0", "gamma", "sigma"):
        is_sorted = SORTED.fullmatch(flags[key] or "") if key == "x0" else None
        name = is_sorted[1] if is_sorted else flags[key]
        if name is not None and _names_a_file(name):
            d = read_whole_number(str(fields["d"]), "d") if "d" in fields else None
            data = read_bytes(name, key, LOCAL_LIMITS)
            reading = read_file(data, key, d if isinstance(d, int) else None, LOCAL_LIMITS)
            fields[key] = np.sort(reading.values, None) if is_sorted else reading.values
            tell(describe(key, reading))
    scenario = (parse_without_start if starts_elsewhere else Scenario.parse)(fields, LOCAL_LIMITS)
    for key, meaning in scenario.readings.items():
        tell(f"{key} is read as {meaning}.")
    return scenario


def _names_a_file(text: str) -> bool:
    if text.lower().endswith(_FILE_ENDINGS):
        return True
    # A file called "1" must not change what `--gamma 1` means.
    is_word = text in ("x", "i", "d", EQUILIBRIUM)
    return any(map(str.isalpha, text)) and not is_word and os.path.exists(text)


def tell(sentence: str) -> None:
    click.echo(sentence, err=True)


def late_bar(title: str) -> contextlib.AbstractContextManager[Report]:
    """Appears only on long work."""
    return progress_bar(title, _PROGRESS_DELAY)


@contextlib.contextmanager
def output_path(name: str | None, endings: Collection[str], flag: str) -> Iterator[Path | None]:
    """The draft of the file that a flag names, if it names one."""
    if name is None:
        yield None
        return
    with whole_file(name, endings, flag) as draft:
        yield draft
    tell(f"Wrote {name}.")


@contextlib.contextmanager
def output_file(name: str | None, endings: Collection[str]) -> Iterator[IO[bytes] | None]:
    with (
        output_path(name, endings, "out") as draft,
        draft.open("wb") if draft else contextlib.nullcontext() as file,
    ):
        yield file
