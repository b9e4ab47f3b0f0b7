"""`ncps converge`."""

import re
from typing import Any

import click

from .._diagnostics.diagnostic import labelled
from .._diagnostics.number_words import counted
from .._errors import positive_number
from .._io.numbers import read_number, read_steps, read_whole_number
from .._jobs.study import run_study
from .._study.plan import REFERENCE, StudyPlan
from .._study.results import Study
from .._study.words import COLUMNS, advice_words, order_words, reference_error_words, table_rows
from ..schemes._fitting import schemes_of
from .batches import batch_work, cache_option, table_lines
from .options import INTERRUPTED, output_file, scenario_from, scenario_options, tell
from .pictures import picture_file


@click.command()
@scenario_options()
@click.option("--dts", help="Steps, as 2^-4,2^-6 or as the range 2^-4..2^-10. [T/16..T/1024]")
@click.option("--schemes", help="Names between commas, or all. [--scheme and --compare]")
@click.option("--paths", default="200", show_default=True, help="The number of paths.")
@click.option("--error", help="Also say which step each scheme needs for this error.")
@click.option("--out", help="Write the table to a .csv file.")
@click.option("--plot", help="Draw the errors in an .html, .png, .svg or .pdf file.")
@cache_option
def converge(
    dts: str | None,
    schemes: str | None,
    paths: str,
    error: str | None,
    out: str | None,
    plot: str | None,
    cache: bool,
    **flags: Any,
) -> None:
    """Measure the strong error against the step. Ctrl-C reports the batches finished so far."""
    scenario = scenario_from(flags)
    steps = [scenario.T / 2**k for k in range(4, 11)] if dts is None else read_steps(dts)
    names = scenario.schemes if schemes is None else re.findall(r"[^,;\s]+", schemes)
    if names == ["all"]:
        names = schemes_of(scenario.system.family)
    plan = StudyPlan(scenario.system, scenario.T, steps, names, scenario.seed, scenario.milstein)
    target = None if error is None else positive_number("error", read_number(error, "error"))
    count: Any = read_whole_number(paths, "paths")
    plan.batches(count)
    with picture_file(plot, Study) as draw:
        with output_file(out, ["csv"]) as file:
            compiled = [REFERENCE, *plan.schemes]
            with batch_work("study", plan.system, compiled, flags["threads"], cache) as work:
                study = run_study(plan, count, *work)
            if file:
                file.write(study.to_csv().encode())
        draw(study)
    click.echo(_report(study, target))
    if study.paths < count:
        tell(f"Cancelled after {study.paths:,} of {counted(count, 'path')}.")
        raise SystemExit(INTERRUPTED)


def _report(study: Study, target: float | None) -> str:
    lines = [
        f"{counted(study.paths, 'path')}, seed {study.seed}. "
        f"The reference is {REFERENCE} at "
        f"Δ = {study.reference_dt:.4g}; its own error is "
        f"{reference_error_words(study.reference_error)}."
    ]
    for name, result in study.items():
        lines += ["", f"{name}: {order_words(result)}"]
        lines += table_lines([COLUMNS, *table_rows(result)])
        if target is not None:
            lines.append(f"  For an error of {target:g}: {advice_words(result, target)}")
    if study.diagnostics:
        lines += ["", *map(labelled, study.diagnostics)]
    return "\n".join(lines)
