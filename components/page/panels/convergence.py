"""The convergence panel beside the live run, and the lab. Both show the same study."""

from typing import Any

from dash import Dash, Input, Output, html, no_update

from ncps_core import InputError, Study
from ncps_core._dashboard import COLUMNS, advice_words, labelled, order_words, summarise, table_rows

from ...figures import study as figures
from ...figures.style import empty
from ...pictures.caption import captioned
from ...server.services import Services
from ..elements import Element, button, call_js, div, field, panel, plot, scheme_label, text_input
from ..ids import Id
from .polling import Answer, has_new_paths, poll, refusal
from .study_settings import read_request

VIEWS = {
    "lab-error": "Strong error against Δ",
    "lab-time": "Error against computing time",
    "lab-crossed": "Paths that crossed",
    "lab-bias": "Bias of E‖X(T)‖²",
}


def summary() -> Element:
    caption = html.P(id="convergence-status", className="caption")
    errors = plot(Id.CONVERGENCE, "Strong error against the step")
    return panel(Id.CONVERGENCE, "Convergence", [errors, caption])


def lab() -> list[Element]:
    target = field(
        Id.TARGET_ERROR, "For a strong error of", text_input(Id.TARGET_ERROR, True, "0.05")
    )
    advice = panel("advice", "Which Δ do I need?", [target, div(id=Id.STUDY_ADVICE)], saves=False)
    notes = panel("caveats", "How far to trust it", [html.Ul(id=Id.STUDY_NOTES)], saves=False)
    table = div(None, "scroll", id=Id.STUDY_TABLE, tabIndex=0, role="group", aria_label="Table")
    download = button("CSV", "saveStudy", css="quiet", aria_label="CSV of the results")
    plots = [panel(name, title, [plot(name, title)]) for name, title in VIEWS.items()]
    return [
        div([*plots, advice, notes], "grid"),
        panel("results", "Results", [table], [download], saves=False),
    ]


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
        f"The error is (E maxₙ ‖Yₙ − X(tₙ)‖²)^½ on {study.paths:,} paths, with X semi-implicit at "
        f"Δ = {study.reference_dt:.3g} on the same noise. Bars are 95% intervals. An open "
        "marker is near the reference's own error, or rests on a few paths."
    )
    return [html.Li(note) for note in (*map(labelled, study.diagnostics), method)]


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output(Id.STUDY_ANSWER, "data"),
        Output(Id.STUDY_NOTES, "children"),
        Output(Id.STUDY_ADVICE, "children"),
        Output(Id.STUDY_TABLE, "children"),
        Input(Id.STUDY_QUESTION, "data"),
        prevent_initial_call=True,
    )
    def answer_study(question: Answer) -> tuple[Any, ...]:
        unchanged = [no_update] * 3
        try:
            scenario = services.scenarios.parse(question.get("fields"))
            request = read_request(scenario, question, services.settings)
            progress, answer = poll(services, question, request.plan, request.paths)
        except InputError as error:
            return refusal(question, error), *unchanged
        dts = request.plan.dts
        answer |= {"schemes": request.schemes, "dts": f"{dts.max():.4g}..{dts.min():.4g}"}
        if not has_new_paths(question, progress):
            return answer, *unchanged
        if not progress.results:
            answer["figures"] = dict.fromkeys(
                [Id.CONVERGENCE, *VIEWS], empty("No paths finished yet")
            )
            return answer, None, None, None
        study = summarise(request.plan, progress.results, request.schemes)
        errors = captioned(study, "errors", figures.errors(study, scenario.T / scenario.steps))
        answer |= {
            "figures": {Id.CONVERGENCE: errors},
            "csv": study.to_csv(),
            "notes": len(study.notes),
        }
        if not question.get("whole"):  # the lab is out of sight
            return answer, None, None, None
        views = (
            errors,
            captioned(study, "times", figures.times(study)),
            captioned(study, "crossings", figures.crossings(study)),
            captioned(study, "bias", figures.bias(study)),
        )
        answer["figures"] |= dict(zip(VIEWS, views, strict=True))
        finished = progress.paths == request.paths or question.get("cancelled")
        advice = (
            advice_table(study, request.target_error)
            if finished
            else "When the study has finished."
        )
        return answer, _notes(study), advice, results_table(study)

    call_js(app, "studyAnswered", Input(Id.STUDY_ANSWER, "data"))
