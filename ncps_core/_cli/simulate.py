"""`ncps simulate`."""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._errors import InputError, quoted
from .._io.export import WRITERS
from .._io.limits import LOCAL_LIMITS
from .._io.stored import read_bytes
from .._io.text.numbers import read_whole_number
from .._model.verdict import verdict
from .._run import simulate as _simulate
from .._run.accuracy import AccuracyWarning
from .._run.result import Run
from .._run.warm_up import warm_up
from .._study.words import percent
from .options import output_file, progress_bar, scenario_from, scenario_options, tell


@click.command()
@scenario_options
@click.option("--paths", default="1", show_default=True, help="The number of paths.")
@click.option("--frames", default="1001", show_default=True, help="The most steps to save.")
@click.option("--dW", "increments", help="A .npy file of Brownian increments (paths, steps, d).")
@click.option("--check/--no-check", default=True, help="Estimate the run's error on a few paths.")
@click.option("--out", help="Write the paths to a .csv or .npz file.")
def simulate(
    paths: str, frames: str, increments: str | None, check: bool, out: str | None, **flags: Any
) -> None:
    """Run paths, and report their gaps and crossings."""
    scenario = scenario_from(flags)
    arguments: dict[str, Any] = {
        "paths": read_whole_number(paths, "paths"),
        "frames": read_whole_number(frames, "frames"),
        "dW": None if increments is None else _read_increments(increments),
        "seed": scenario.seed,
        "milstein": scenario.milstein,
        "threads": flags["threads"],
        "check": check,
    }
    if not out and arguments["frames"] == 1001:
        arguments["frames"] = 2
    schemes = scenario.schemes if flags["compare"] else scenario.schemes[:1]
    model = verdict(scenario.system, scenario.T)
    runs = []
    with output_file(out, WRITERS) as file:
        warm_up(tell, schemes, [scenario.system.family.name])
        for scheme in schemes:
            with progress_bar(scheme) as show, warnings.catch_warnings():
                warnings.simplefilter("ignore", AccuracyWarning)  # the notes say the same
                runs.append(
                    _simulate.simulate(
                        scenario.system, scenario.T, scenario.dt, scheme, progress=show, **arguments
                    )
                )
        if file and out:
            WRITERS[Path(out).suffix.lower()[1:]](runs[0], file)
    for run in runs:
        click.echo(_summary(run))
    notes = [note for run in runs for note in run.notes if note not in model.notes]
    click.echo("\n".join([*dict.fromkeys(notes), model.collisions, model.assumptions]))


def _read_increments(name: str) -> Any:
    data = read_bytes(name, "dW", LOCAL_LIMITS)
    try:
        return np.lib.format.read_array(io.BytesIO(data), allow_pickle=False)
    except (ValueError, MemoryError):
        raise InputError("dW", f"dW: {quoted(name)} is not a .npy file of numbers.") from None


def _summary(run: Run) -> str:
    paths, _, d = run.x.shape
    checked = run.min_gap[np.isfinite(run.min_gap)]
    crossed = f"{run.crossed.sum():,} of {paths:,}"
    if run.crossed.any():
        path = int(np.nanargmin(run.first_crossing_time))
        lower, upper = run.first_crossing_pair[path]
        pair = f"particles {lower} and {upper}"
        if lower == 0 or upper > d:
            pair = f"the {'upper' if lower else 'lower'} wall and particle {lower or upper}"
        crossed += (
            f" ({run.crossings.sum():,} crossings; the first at t = "
            f"{run.first_crossing_time[path]:.6g}, {pair} of path {path})"
        )
    return (
        f"{run.scheme}: d = {d}, {run.steps:,} steps of {run.dt:.6g} to T = {run.t[-1]:g}\n"
        f"  smallest gap    {f'{checked.min():.6g}' if checked.size else 'none was finite'}\n"
        f"  paths crossed   {crossed}\n"
        f"  paths diverged  {run.diverged.sum():,} of {paths:,}\n"
        f"  error estimate  {_error_words(run.error_estimate)}"
    )


def _error_words(error: float | None) -> str:
    if error is None:
        return "not checked"
    return f"{percent(error)} of the crowd's size" if math.isfinite(error) else "infinite"
