"""The Measure tab: the mean of a quantity against time or a parameter, with its interval."""

from functools import partial

from ncps_core import InputError
from ncps_core._dashboard import number_text

from ...figures.style import empty, scheme_title
from ...server.jobs import Progress
from ...server.scenarios import MissingTable
from ...server.services import Services
from ..elements import button
from .declaration import Answer, Job, Panel, Tab
from .measure_program import program
from .measure_quantities import offered
from .measure_results import ERRORS, MEAN, Results
from .measure_settings import (
    ACCURATE,
    AGAINST,
    AXES,
    PATHS,
    QUANTITY,
    STEP,
    TICKED,
    TIME,
    VALUES,
    Sweep,
    read_sweep,
)
from .polling import (
    check_forecast,
    csv_button,
    has_new_paths,
    in_turn,
    job_notices,
    poll,
    refused,
    settings_row,
)


def _sweep(services: Services, question: Answer) -> Sweep:
    return read_sweep(services.scenarios.parse(question.get("fields")), question, services)


def _values_words(sweep: Sweep) -> str:
    if sweep.against == TIME:
        return f"{len(sweep.values)} times up to T" if len(sweep.values) > 1 else "T"
    if sweep.against == STEP:
        return f"{sweep.values[-1]:.4g}..{sweep.values[0]:.4g}"
    return ", ".join(map(number_text, sweep.values))


def _answer(services: Services, question: Answer) -> Answer:
    scenario = services.scenarios.parse(question.get("fields"))
    quantities = offered(scenario.system, scenario.T)
    defaults: Answer = {QUANTITY.key: next(iter(quantities))}
    titles = {
        MEAN: quantities.get(QUANTITY.text_in(question) or defaults[QUANTITY.key], "Your quantity"),
        ERRORS: "Weak error" if AGAINST.text_in(question) == STEP else "Its two errors",
    }
    suggestions = {QUANTITY.key: list(quantities.items())}
    controls = {"suggestions": suggestions, "defaults": defaults, "titles": titles}
    try:
        sweep = read_sweep(scenario, question, services)
        progress, answer = poll(services, question, sweep.plan, sweep.paths, PATHS.key)
    except MissingTable:
        raise
    except InputError as error:  # the list is the way out of a bad quantity
        defaults |= {TICKED.key: [ACCURATE], VALUES.key: "", PATHS.key: ""}
        return refused(error) | controls
    defaults |= {TICKED.key: sweep.schemes, PATHS.key: str(sweep.paths)}
    defaults[VALUES.key] = "" if VALUES.text_in(question) else _values_words(sweep)
    answer["words"] += f" ({', '.join(map(scheme_title, sweep.schemes))})"
    answer |= controls
    if sweep.against not in (TIME, STEP):
        answer["varies"] = f"{AXES[sweep.against].symbol} varies"
    if not has_new_paths(question, progress):
        return answer
    results = partial(_results, services, question, sweep, progress)
    return in_turn(services, question, progress, lambda: answer | results())


def _results(services: Services, question: Answer, sweep: Sweep, progress: Progress) -> Answer:
    def attempt(change: dict[str, str]) -> None:
        changed = _sweep(services, question | {"fields": question["fields"] | change})
        check_forecast(changed.plan, changed.paths, PATHS.key, services.settings)

    first = sweep.points[0].plan.records(sweep.plan.split(progress.results[:2])[0])
    if first["path"][:2].tolist() == [0, 1]:  # an interval needs two paths with their reruns
        return Results(sweep, progress.results).answer(attempt)
    blank = dict.fromkeys((MEAN, ERRORS), "")
    figures = dict.fromkeys(blank, empty("No paths finished yet"))
    return {"figures": figures, "captions": blank, "doubts": blank, "diagnostics": []}


JOB = Job(
    "measure",
    _answer,
    "measure.csv",
    settings=(TICKED, QUANTITY, AGAINST, VALUES, PATHS),
    ignored_fields=("scheme", "compare", "milstein"),
    program=lambda services, question: program(_sweep(services, question)),
)
_TOOLS = [
    csv_button(JOB, "the means and their intervals"),
    button("Python", "copyPython", aria_label="Copy this measurement as Python"),
]
TAB = Tab(
    "measure",
    "Measure",
    [
        [
            Panel(MEAN, "The mean", "a-measured-mean", job=JOB),
            Panel(ERRORS, "Its two errors", "a-measured-mean", job=JOB),
        ]
    ],
    above=[settings_row(JOB, _TOOLS), job_notices(JOB)],
    since=3,
)
