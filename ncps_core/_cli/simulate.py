"""`ncps simulate`."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._diagnostics.diagnostic import AccuracyWarning, labelled, warnings_first
from .._diagnostics.number_words import counted
from .._diagnostics.of_run import VERDICT_CODES
from .._errors import InputError
from .._io.numbers import read_number, read_whole_number
from .._io.times import read_times
from .._run import simulate as _simulate
from .._run.export import WRITERS
from .._run.result import Run, findings_words
from .._run.warm_up import warm_up
from .._scenario.scenario import Scenario
from .._stepping.starts import RunEnd
from .._theory.verdict import verdict
from ..schemes._lookup import REFERENCE_SCHEME
from .arrays import read_npy, read_starts
from .options import late_bar, output_file, scenario_from, scenario_options, tell
from .pictures import picture_file


@click.command()
@scenario_options()
@click.option("--paths", default="1", show_default=True, help="The number of paths.")
@click.option("--frames", default="1001", show_default=True, help="The most steps to save.")
@click.option("--dW", "increments", help="A .npy file of Brownian increments (paths, steps, d).")
@click.option("--t0", help="The time at the start. Each has its own noise. [0]")
@click.option("--starts", help="A start for each path: a .npy (paths, d), or the end of a .npz.")
@click.option("--times", help="Save the steps nearest to these, as 0.1,0.5,1 or 0:0.1:1.")
@click.option("--stop", help='Stop a path when, say, "max > 3". Also min, mean, min_gap and t.')
@click.option(
    "--tolerance", help="Halve --dt until the error estimate is under this, such as 0.01."
)
@click.option("--check/--no-check", default=True, help="Estimate the run's error on a few paths.")
@click.option("--out", help="Write the paths to a .csv or .npz file.")
@click.option("--both", is_flag=True, help="Write the paths of --compare to --out too.")
@click.option("--plot", help="Draw path 0: an .html that plays, a .gif, .png, .svg or .pdf.")
def simulate(
    paths: str, frames: str, increments: str | None, check: bool, out: str | None, **flags: Any
) -> None:
    """Run paths, and report their gaps and crossings."""
    starts, t0 = (None, 0.0) if flags["starts"] is None else read_starts(flags["starts"])
    t0 = t0 if flags["t0"] is None else read_number(flags["t0"], "t0")
    shape = () if starts is None else np.shape(starts.x if isinstance(starts, RunEnd) else starts)
    if shape and flags["d"] is None and flags["file"] is None:
        flags["d"] = str(shape[-1])
    usual = {} if flags["tolerance"] is None else {"scheme": REFERENCE_SCHEME.name}
    starts_elsewhere = starts is not None or t0 != 0
    scenario = scenario_from(flags, usual, starts_elsewhere)
    if starts is not None:
        given = {key: scenario.fields[key] for key in ("family", "gamma", "sigma", "drift")}
        model_words = ", ".join(
            f"{key} = {text if isinstance(text, str) else 'a table'}" for key, text in given.items()
        )
        tell(f"--starts gives positions, and no model. This run has {model_words}.")
    arguments: dict[str, Any] = {
        "paths": read_whole_number(paths, "paths"),
        "frames": read_whole_number(frames, "frames"),
        "dW": None if increments is None else read_npy(increments, "dW"),
        "seed": scenario.seed,
        "milstein": scenario.milstein,
        "threads": flags["threads"],
        "check": check,
        "x0": starts,
        "t0": t0,
        "times": None if flags["times"] is None else read_times(flags["times"]),
        "stop": flags["stop"],
        "tolerance": flags["tolerance"] and read_number(flags["tolerance"], "tolerance"),
    }
    if increments is not None and flags["dt"] is None and flags["file"] is None:
        scenario = replace(scenario, dt=_simulate.USUAL_DT)  # so that dW's shape sets it
    is_one_path = arguments["paths"] == 1 and len(shape) < 2 and increments is None
    ends_only = not (out or (flags["plot"] and is_one_path)) and arguments["frames"] == 1001
    schemes = scenario.schemes if flags["compare"] or flags["both"] else scenario.schemes[:1]
    if flags["both"] and not (out and scenario.compare):
        raise InputError("both", "--both needs --out, and a second scheme in --compare.")
    with picture_file(flags["plot"], Run) as draw:
        with output_file(out, WRITERS) as file:
            warm_up(tell, schemes, [scenario.system.family.name], scenario.system.d)
            runs = _runs(scenario, schemes, arguments | ({"frames": 2} if ends_only else {}))
            if file and out:
                WRITERS[Path(out).suffix.lower()[1:]](
                    runs[0], file, runs[1] if flags["both"] else None
                )
        if flags["plot"]:
            draw(_first_paths(scenario, runs, arguments) if ends_only else runs)
    for run in runs:
        click.echo(_summary(run, scenario.T, t0))
    # The verdict is on the scenario's own start. From another, the notes keep what still holds.
    model = None if starts_elsewhere else verdict(scenario.system, scenario.T)
    judged = [model.collisions, model.assumptions, model.theorem] if model else []
    for each in warnings_first(each for run in runs for each in run.diagnostics):
        if not (judged and each.code in VERDICT_CODES):
            click.echo(labelled(each))
    for sentence in judged:
        click.echo(sentence)


def _runs(scenario: Scenario, schemes: Sequence[str], arguments: dict[str, Any]) -> list[Run]:
    runs = []
    for scheme in schemes:
        with late_bar(scheme) as show, warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)  # the notes say the same
            runs.append(
                _simulate.simulate(
                    scenario.system, scenario.T, scenario.dt, scheme, progress=show, **arguments
                )
            )
    return runs


def _first_paths(scenario: Scenario, runs: list[Run], arguments: dict[str, Any]) -> list[Run]:
    """It is the same alone, and the frames of a large ensemble would not fit in memory."""
    first = {key: arguments[key][:1] for key in ("x0", "dW") if np.ndim(arguments[key]) > 1}
    if isinstance(end := arguments["x0"], RunEnd):
        first["x0"] = RunEnd(end.x[:1], end.stop_time[:1])
    alone = arguments | first | {"paths": 1, "tolerance": None}
    chosen = [replace(scenario, dt=run.dt) if arguments["tolerance"] else scenario for run in runs]
    return [_runs(own, [run.scheme], alone)[0] for own, run in zip(chosen, runs, strict=True)]


def _summary(run: Run, T: float, t0: float) -> str:
    start = f" from t = {t0:g}" if t0 else ""
    steps = counted(run.steps, "step")
    title = f"d = {run.x.shape[2]}, {steps} of {run.dt:.6g}{start} to T = {T:g}"
    rows = [f"  {name:16}{words}" for name, words in findings_words(run).items()]
    return "\n".join([f"{run.scheme}: {title}", *rows])
