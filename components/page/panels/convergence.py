"""The convergence panel beside the live run, and the lab. Both show the same study."""

from functools import partial

from dash import html

from ncps_core import InputError, Scenario, Study
from ncps_core._dashboard import (
    COLUMNS,
    advice_words,
    counted,
    labelled,
    order_words,
    summarise,
    table_rows,
)

from ...figures import study as figures
from ...figures.style import Figure, empty
from ...pictures.caption import captioned
from ...server.jobs import Progress
from ...server.services import Services
from ..elements import Element, button, div, element, plot, scheme_label
from ..ids import Id
from .declaration import Answer, Job, Panel, Tab
from .polling import csv_button, has_new_paths, in_turn, poll, setting_field, settings_row
from .study_settings import (
    DTS,
    PATHS,
    SEED,
    TARGET_ERROR,
    Request,
    read_request,
    read_target_error,
    scheme_list,
)


def results_table(study: Study) -> Element:
    head = html.Thead(html.Tr([html.Th(title or "marks") for title in COLUMNS]))
    bodies = [
        html.Tbody(
            [
                html.Tr(
                    html.Th([*scheme_label(name), f": {order_words(result)}"], colSpan=len(COLUMNS))
                ),
                *(html.Tr([html.Td(cell) for cell in row]) for row in table_rows(result)),
            ]
        )
        for name, result in study.items()
    ]
    return html.Table([head, *bodies])


def advice_table(study: Study, error: float) -> Element:
    rows = [
        html.Tr([html.Th(scheme_label(name)), html.Td(advice_words(result, error))])
        for name, result in study.items()
    ]
    return html.Table(html.Tbody(rows))


def _notes(study: Study) -> list[Element]:
    method = (
        f"The error is (E maxₙ ‖Yₙ − X(tₙ)‖²)^½ on {counted(study.paths, 'path')}, with X "
        f"semi-implicit at Δ = {study.reference_dt:.3g} on the same noise. "
        "Bars are 95% intervals. An open marker is near the reference's own error, or rests on a "
        "few paths."
    )
    return [html.Li(note) for note in (*map(labelled, study.diagnostics), method)]


def _legend_words(study: Study, errors: Figure) -> str:
    """What follows the number of paths, under the panel beside the live run."""
    bars = [bar for trace in errors["data"] for bar in trace["error_y"]["array"]]
    words = ", with 95% intervals." if any(bars) else "."
    if errors["data"] and study.dts.size > 1:
        words += " Dotted: guide slopes."
    if notes := len(study.notes):
        words += f" The lab has {counted(notes, 'note')}."
    return words


def _answer(services: Services, question: Answer) -> Answer:
    scenario = services.scenarios.parse(question.get("fields"))
    request = read_request(scenario, question, services.settings)
    progress, answer = poll(services, question, request.plan, request.paths, request.costly_key)
    dts = request.plan.dts
    answer["defaults"] = {
        Id.SCHEMES: request.schemes,
        DTS.key: f"{dts.max():.4g}..{dts.min():.4g}",
        PATHS.key: str(request.paths),
    }
    try:
        target_error = read_target_error(question)
    except InputError as error:  # only the advice needs it
        target_error, answer["problems"] = None, {TARGET_ERROR.key: str(error)}
    if not has_new_paths(question, progress):
        return answer
    results = partial(_results, scenario, request, question, progress, target_error)
    return in_turn(services, question, progress, lambda: answer | results())


def _results(
    scenario: Scenario,
    request: Request,
    question: Answer,
    progress: Progress,
    target_error: float | None,
) -> Answer:
    answer: Answer = {"contents": dict.fromkeys(("study-notes", "study-advice", "study-table"))}
    answer["captions"] = {SUMMARY.name: ""}
    if not progress.results:
        names = [panel.name for panel in (SUMMARY, *_PLOTS)]
        return answer | {"figures": dict.fromkeys(names, empty("No paths finished yet"))}
    study = summarise(request.plan, progress.results, request.schemes)
    errors = captioned(study, "errors", figures.errors(study, scenario.T / scenario.steps))
    answer |= {"figures": {SUMMARY.name: errors}, "csv": study.to_csv()}
    if progress.paths == request.paths:
        answer["captions"][SUMMARY.name] = _legend_words(study, errors)
    if question.get("tab") != LAB.name:
        return answer
    views = (
        errors,
        captioned(study, "times", figures.times(study)),
        captioned(study, "crossings", figures.crossings(study)),
        captioned(study, "bias", figures.bias(study)),
    )
    answer["figures"] |= {panel.name: view for panel, view in zip(_PLOTS, views, strict=True)}
    advice: Element = "When the study has finished."
    if target_error is None:
        advice = None
    elif progress.paths == request.paths or question.get("cancelled"):
        advice = advice_table(study, target_error)
    answer["contents"] = {
        "study-notes": _notes(study),
        "study-advice": advice,
        "study-table": results_table(study),
    }
    return answer


JOB = Job(
    "study",
    _answer,
    "convergence.csv",
    settings=(DTS, PATHS, SEED),
    display_settings=(TARGET_ERROR,),
    view_keys=(Id.SCHEMES, Id.LESSON),
    ignored_fields=("dt", "seed", "scheme", "compare"),
)

_status = [
    element(html.Span, data_status=JOB.name),
    element(html.Span, css="result", id="convergence-caption"),
]
SUMMARY = Panel(
    "convergence",
    "Convergence",
    "errors",
    [
        plot("convergence", "Strong error against the step"),
        html.P(_status, id="convergence-status", className="caption"),
    ],
    job=JOB,
)

_PLOTS = [
    Panel("lab-error", "Strong error against Δ", "errors", job=JOB),
    Panel("lab-time", "Error against computing time", "errors", job=JOB),
    Panel("lab-crossed", "Paths that crossed", "crossings-and-bias", job=JOB),
    Panel("lab-bias", "Bias of E‖X(T)‖²", "crossings-and-bias", job=JOB),
]
_ADVICE = Panel(
    "advice",
    "Which Δ do I need?",
    "errors",
    [setting_field(TARGET_ERROR), div(css="result", id="study-advice")],
    saves=False,
    job=JOB,
)
_CAVEATS = Panel(
    "caveats",
    "How far to trust it",
    "errors",
    [html.Ul(id="study-notes", className="result")],
    saves=False,
    job=JOB,
)
_RESULTS = Panel(
    "results",
    "Results",
    "crossings-and-bias",
    [div(None, "scroll result", id="study-table", tabIndex=0, role="group", aria_label="Table")],
    [csv_button(JOB, "the results", "quiet")],
    saves=False,
    job=JOB,
)
LAB = Tab(
    "lab",
    "Convergence lab",
    [[*_PLOTS, _ADVICE, _CAVEATS], [_RESULTS]],
    "scrolling",
    above=[settings_row(JOB, [button("Twice the paths", "morePaths")], before=scheme_list())],
)
