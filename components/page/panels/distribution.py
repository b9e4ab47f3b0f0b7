"""An ensemble at the time T, against the exact laws."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from dash import Dash, Input, Output, html

from ncps_core import SCHEMES, Diagnostic, InputError, Scenario, exact
from ncps_core._dashboard import EnsemblePlan, concern_of, ensemble_plan, laws_of

from ...figures import distribution as figures
from ...figures.distribution import Draws
from ...figures.style import empty
from ...server.services import Services
from ..elements import Element, button, call_js, div, field, panel, plot, text_input
from ..ids import Id
from .notices import for_page, notices
from .polling import Answer, check_work, has_new_paths, poll, progress_row, read_paths, refusal

VIEWS = {
    "positions": "Positions",
    "spacings": "Spacings",
    "gap-ratio": "Gap ratio",
    "largest": "Largest particle",
    "smallest": "Smallest particle",
    "moment": "An exact mean",
}
_RING_TITLES = {"largest": "Largest gap", "smallest": "Smallest gap"}
_OF_GAPS = ("spacings", "gap-ratio")
_DOUBTS = {"spread": "the run may be far off", "gaps": "the step is too large for the gaps"}
_DEFAULT_PATHS = 4000
_DEFAULT_SECONDS = 5.0
_MAX_VALUES = 2_000_000
_EXACT_SECONDS, _MAX_DRAWS = 0.5, 50_000


def _panel(name: str, title: str) -> Element:
    doubt, caption = (html.P(id=f"{name}-{part}", className=part) for part in ("doubt", "caption"))
    return panel(name, title, [doubt, plot(name, title), caption])


def layout() -> list[Element]:
    paths = field(Id.ENSEMBLE, "Paths", text_input(Id.ENSEMBLE, True))
    download = button("CSV", "saveDistributions", aria_label="CSV of the bars and curves")
    panels = [_panel(name, title) for name, title in VIEWS.items()]
    return [
        div(div([paths, download, progress_row("ensemble")], "row"), "settings"),
        notices("ensemble", "ensemble-notes"),
        div(panels, "grid fill"),
    ]


def _paths(text: str, plan: EnsemblePlan, services: Services) -> int:
    settings, most = services.settings, _MAX_VALUES // plan.system.d
    affordable = max(int(_DEFAULT_SECONDS / plan.seconds_a_path) // 10 * 10, 4)
    default = min(_DEFAULT_PATHS, affordable, most, settings.max_paths)
    paths = read_paths(text, Id.ENSEMBLE, settings) if text else default
    if paths > most:
        raise InputError(Id.ENSEMBLE, f"At this d, the limit is {most:,} paths. Ask for fewer.")
    check_work(plan, paths, Id.ENSEMBLE, settings)
    return paths


def exact_draws(scenario: Scenario, cached: Callable[[Callable[[], bytes]], bytes]) -> Draws | str:
    """From the law at T, or else from the equilibrium; or what the model lacks."""
    system, d = scenario.system, scenario.system.d
    try:
        laws_of(system).sampler(T := scenario.T)
    except exact.NoExactLaw as no_law:
        try:
            laws_of(system).sampler(T := math.inf)
        except exact.NoExactLaw:
            return no_law.needs
    seconds_per_draw = 5e-8 * d**2
    if system.family.is_ring or (math.inf > T and system.x0.any()):  # these need full matrices
        seconds_per_draw += 1e-7 * d**2 + 6e-10 * d**3
    if not (count := int(min(_EXACT_SECONDS / seconds_per_draw, _MAX_DRAWS))):
        return "a smaller d, on this page"

    def draw() -> bytes:
        if math.isinf(T):
            return exact.sample_equilibrium(system, count).astype("<f8").tobytes()
        return exact.sample_positions(system, T, count).astype("<f8").tobytes()

    return Draws(np.frombuffer(cached(draw), "<f8").reshape(-1, d), math.isinf(T))


def _doubt(name: str, is_ring: bool, diagnostics: Sequence[Diagnostic]) -> str:
    """The line in a panel that a warning affects. One about single paths affects none."""
    concerns = {concern_of(each) for each in diagnostics if each.level == "warning"}
    if name not in _OF_GAPS and not (is_ring and name in _RING_TITLES):
        concerns.discard("gaps")
    reasons = ", and ".join(words for concern, words in _DOUBTS.items() if concern in concerns)
    return reasons and f"Distrust this histogram: {reasons}."


def _cached(services: Services, name: str, compute: Callable[[], bytes]) -> bytes:
    if not (data := services.store.get(name)):
        services.store.set(name, data := compute())
    return data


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
        if diverged := len(positions) - len(usable):
            answer["words"] += f". {diverged:,} diverged, and are not in the histograms"
        if not has_new_paths(question, progress):
            return answer
        diagnostics, is_ring = plan.diagnostics(progress.results), scenario.system.family.is_ring
        answer["diagnostics"] = [for_page(each, scenario, attempt) for each in diagnostics]
        if len(usable):
            draws = exact_draws(scenario, partial(_cached, services, f"exact:{plan.key(range(0))}"))
            views = figures.views(scenario, usable, draws)
        else:
            words = "Every path diverged" if diverged else "No paths finished yet"
            views = dict.fromkeys(VIEWS, (empty(words), ""))
        answer["figures"] = {name: figure for name, (figure, _) in views.items()}
        answer["titles"] = VIEWS | _RING_TITLES if is_ring else VIEWS
        answer["captions"] = {name: caption for name, (_, caption) in views.items()}
        answer["doubts"] = {
            name: _doubt(name, is_ring, diagnostics) if figure["data"] else ""
            for name, (figure, _) in views.items()
        }
        return answer

    call_js(app, "ensembleAnswered", Input(Id.ENSEMBLE_ANSWER, "data"))
