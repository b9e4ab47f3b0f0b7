"""`ncps measure`."""

import os
from typing import Any

import click

from .._diagnostics.diagnostic import labelled
from .._diagnostics.number_words import counted
from .._errors import InputError
from .._formula.quantity import HOW
from .._io.numbers import read_number, read_whole_number
from .._io.times import read_times
from .._jobs.measure import USUAL_PATHS, measure_plan, run_measurement
from .._measure.results import COLUMNS, Measurement, measurement_words, table_rows
from .._run.simulate import USUAL_DT
from ..schemes._lookup import REFERENCE_SCHEME
from .batches import batch_work, cache_option, table_lines
from .options import INTERRUPTED, output_file, scenario_from, scenario_options, tell

_USUAL = {"scheme": REFERENCE_SCHEME.name}


@click.command(epilog=HOW)
@scenario_options(_USUAL, without=("compare", "milstein"))
@click.argument("words", nargs=-1, metavar="[QUANTITY]...")
@click.option(
    "--quantity", "-q", multiple=True, help="One more quantity. Use it for one such as -min."
)
@click.option("--times", help="When to measure, as 0.1,0.5,1 or 0:0.1:1. [T]")
@click.option("--paths", help=f"The number of paths; with --tolerance, the least. [{USUAL_PATHS}]")
@click.option("--tolerance", help="Pick the step and the paths for this half-width.")
@click.option("--out", help="Write the table to a .csv file.")
@cache_option
def measure(words: tuple[str, ...], quantity: tuple[str, ...], **flags: Any) -> None:
    """Estimate means, with an interval for sampling and the step.

    For example: ncps measure max "max > 2" --d 4 --x0 0

    Ctrl-C reports the batches finished so far.
    """
    if (first := flags["file"]) is not None and not _is_a_file(first):
        words, flags["file"] = (first, *words), None
    if not (quantities := [*words, *quantity]):
        raise InputError("quantities", f"Name a quantity, as in: ncps measure max. {HOW}")
    scenario = scenario_from(flags, _USUAL)
    dt = USUAL_DT if flags["dt"] is None and flags["file"] is None else scenario.dt
    times = None if flags["times"] is None else read_times(flags["times"])
    paths: Any = None if flags["paths"] is None else read_whole_number(flags["paths"], "paths")
    tolerance = None if flags["tolerance"] is None else read_number(flags["tolerance"], "tolerance")
    system, scheme = scenario.system, scenario.scheme
    plan = measure_plan(system, quantities, scenario.T, times, dt, scheme, scenario.seed, tolerance)
    plan.batches(USUAL_PATHS if paths is None else paths)
    with output_file(flags["out"], ["csv"]) as file:
        with batch_work("measure", system, [scheme], flags["threads"], flags["cache"]) as work:
            answer = run_measurement(plan, paths, tolerance, *work)
        if file:
            file.write(answer.to_csv().encode())
    click.echo(_report(answer))
    if work.cancel.is_set():
        tell(f"Cancelled after {counted(answer.paths, 'path')}.")
        raise SystemExit(INTERRUPTED)


def _is_a_file(word: str) -> bool:
    """A file called max must not change what `ncps measure max` means."""
    has_a_path = "." in word or os.sep in word
    return word.lower().endswith(".json") or (has_a_path and os.path.exists(word))


def _report(answer: Measurement) -> str:
    lines = [f"{measurement_words(answer)}."]
    for name, estimate in answer.items():
        shown = len(COLUMNS) - (estimate.exact is None)
        rows = [row[:shown] for row in (COLUMNS, *table_rows(estimate))]
        lines += ["", name, *table_lines(rows)]
    if answer.diagnostics:
        lines += ["", *map(labelled, answer.diagnostics)]
    return "\n".join(lines)
