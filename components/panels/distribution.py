"""An ensemble at the time T, against the exact laws."""

import numpy as np
from dash import Dash, Input, Output, html
from numpy.typing import NDArray

from ncps_core import SCHEMES, InputError, Scenario, exact
from ncps_core.frontend import EnsemblePlan, ensemble_plan

from ..controls.lab import check_work, progress_row, read_paths
from ..figures import distribution as figures
from ..figures.style import empty
from ..ids import Id
from ..parts import Element, div, element, field, panel, plot, text_input, to_script
from ..server.services import Services
from .accuracy import notices, ways_out
from .polling import Answer, is_news, poll, refusal

VIEWS = {
    "positions": "Positions",
    "spacings": "Spacings",
    "gap-ratio": "Gap ratio",
    "largest": "Largest particle",
}
_DEFAULT_PATHS = 4000
_DEFAULT_SECONDS = 5.0
_MOST_VALUES = 2_000_000
_EXACT_SECONDS = 0.3


def layout() -> list[Element]:
    paths = field(Id.ENSEMBLE, "Paths", text_input(Id.ENSEMBLE, True))
    panels = [
        panel(
            name, title, [plot(name, title), element(html.P, None, "caption", id=f"{name}-caption")]
        )
        for name, title in VIEWS.items()
    ]
    return [
        div(div([paths, progress_row("ensemble")], "row"), "settings"),
        notices("ensemble", "ensemble-notes"),
        div(panels, "grid fill"),
    ]


def _paths(text: str, plan: EnsemblePlan, services: Services) -> int:
    settings, most = services.settings, _MOST_VALUES // plan.system.d
    affordable = max(int(_DEFAULT_SECONDS / plan.seconds_a_path) // 10 * 10, 4)
    default = min(_DEFAULT_PATHS, affordable, most, settings.most_paths)
    paths = read_paths(text, Id.ENSEMBLE, settings) if text else default
    if paths > most:
        raise InputError(Id.ENSEMBLE, f"At this d, the limit is {most:,} paths. Ask for fewer.")
    check_work(plan, paths, Id.ENSEMBLE, settings)
    return paths


def _exact_sample(scenario: Scenario, name: str, services: Services) -> NDArray[np.float64] | str:
    """Draws from the exact law, or what the model lacks."""
    system, d = scenario.system, scenario.system.d
    if data := services.store.get(name):
        return np.frombuffer(data, "<f8").reshape(-1, d)
    seconds_a_draw = 5e-8 * d**2 + (5e-8 * d**2 + 4e-10 * d**3) * bool(np.ptp(system.x0))
    try:
        draws = int(np.clip(_EXACT_SECONDS / seconds_a_draw, 1, 100_000))
        sample = exact.sample_positions(system, scenario.T, draws)
    except exact.NoExactLaw as lack:
        return lack.needs
    services.store.set(name, sample.astype("<f8").tobytes())
    return sample


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output(Id.ENSEMBLE_ANSWER, "data"),
        Input(Id.ENSEMBLE_QUESTION, "data"),
        prevent_initial_call=True,
    )
    def answer_ensemble(question: Answer) -> Answer:
        asked = str(question.get(Id.ENSEMBLE) or "").strip()

        def attempt(change: dict[str, str]) -> None:
            changed = services.scenarios.parse(question["fields"] | change)
            _paths(asked, ensemble_plan(changed), services)

        try:
            scenario = services.scenarios.parse(question.get("fields"))
            plan = ensemble_plan(scenario)
            paths = _paths(asked, plan, services)
            progress, answer = poll(services, question, plan, paths)
        except InputError as error:
            return refusal(question, error)
        positions = plan.positions(progress.results)
        # Beyond this, a histogram's arithmetic would overflow.
        usable = positions[(abs(positions) < 1e100).all(axis=1)]
        answer["words"] += f" ({SCHEMES[scenario.scheme].title}, at T = {scenario.T:g})"
        if lost := len(positions) - len(usable):
            answer["words"] += f". {lost:,} diverged, and are not in the histograms"
        if not is_news(question, progress):
            return answer
        accuracy = plan.accuracy(progress.results)
        answer["notice"] = {"note": accuracy.note, "ways": ways_out(accuracy, scenario, attempt)}
        answer["remarks"] = plan.notes(progress.results)
        if len(usable):
            sample = _exact_sample(scenario, f"exact:{plan.key(range(0))}", services)
            views = figures.views(scenario, np.sort(usable, axis=1), sample)
        else:
            views = [(empty("Every path diverged" if lost else "No paths finished yet"), "")] * len(
                VIEWS
            )
        answer["figures"] = {name: view[0] for name, view in zip(VIEWS, views, strict=True)}
        answer["captions"] = {name: view[1] for name, view in zip(VIEWS, views, strict=True)}
        return answer

    to_script(app, "ensembleAnswered", Input(Id.ENSEMBLE_ANSWER, "data"))
