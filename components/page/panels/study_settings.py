"""The settings of the convergence lab, and the study that they ask for."""

from collections.abc import Mapping
from dataclasses import dataclass

from dash import dcc, html

from ncps_core import SCHEMES, InputError, Scenario
from ncps_core._dashboard import (
    StudyPlan,
    positive_number,
    read_number,
    read_steps,
    read_whole_number,
    schemes_of,
    whole_number,
)

from ...server.settings import Settings
from ..elements import Element, button, div, field, scheme_label, text_input
from ..ids import Id
from .polling import check_work, progress_row, read_paths

ALWAYS_COMPARED = ("semi-discrete", "tamed-euler")
_DEFAULT_PATHS = 200
_DEFAULT_SECONDS = 6.0  # of one core
_MIN_DEFAULT_PATHS = 8
_MAX_DTS = 16


@dataclass(frozen=True)
class Request:
    plan: StudyPlan
    paths: int
    schemes: list[str]
    target_error: float


def layout() -> Element:
    options = [{"label": html.Span(scheme_label(name)), "value": name} for name in SCHEMES]
    fields = [
        field(Id.DTS, "Steps Δ", text_input(Id.DTS, placeholder="2^-4..2^-10")),
        field(Id.PATHS, "Paths", text_input(Id.PATHS, True, "200")),
        field(Id.STUDY_SEED, "Seed", text_input(Id.STUDY_SEED, True, "0")),
        button("Twice the paths", "morePaths"),
        progress_row("study"),
    ]
    schemes = div(
        dcc.Checklist(options, [], id=Id.SCHEMES, inline=True), role="group", aria_label="Schemes"
    )
    return div([schemes, div(fields, "row")], "settings")


def read_request(scenario: Scenario, given: Mapping[str, object], settings: Settings) -> Request:
    """A blank field gets what takes a few seconds for this model."""
    text = {key: str(given.get(key) or "").strip()[:1000] for key in Id}
    seed = whole_number(
        Id.STUDY_SEED, read_whole_number(text[Id.STUDY_SEED] or "0", Id.STUDY_SEED), 0, 2**64 - 1
    )
    # A lesson studies only the schemes that it runs.
    defaults = scenario.schemes if given.get(Id.LESSON) else (*ALWAYS_COMPARED, *scenario.schemes)
    ticked = given.get(Id.SCHEMES)
    chosen = ticked if isinstance(ticked, list) and ticked else defaults
    shown = [name for name in SCHEMES if name in chosen] or list(ALWAYS_COMPARED)
    # The reference is most of the work, so we compute all that can run: ticking one is instant.
    # The plan refuses a ticked one that cannot.
    computed = [*schemes_of(scenario.system.family), *shown]

    def plan_for(dts: list[float]) -> StudyPlan:
        return StudyPlan(scenario.system, scenario.T, dts, computed, seed, scenario.milstein)

    if text[Id.DTS]:
        dts = read_steps(text[Id.DTS])
        if len(dts) > _MAX_DTS:
            raise InputError(Id.DTS, f"dts has {len(dts)} steps, past the limit of {_MAX_DTS}.")
        plan = plan_for(dts)
    else:
        for finest in range(10, 3, -1):
            plan = plan_for([scenario.T / 2**k for k in range(min(4, finest - 3), finest + 1)])
            if plan.seconds_a_path * _MIN_DEFAULT_PATHS <= 2 * _DEFAULT_SECONDS:
                break
    if text[Id.PATHS]:
        paths = read_paths(text[Id.PATHS], Id.PATHS, settings)
    else:
        affordable = max(int(_DEFAULT_SECONDS / plan.seconds_a_path) // 4 * 4, _MIN_DEFAULT_PATHS)
        paths = min(_DEFAULT_PATHS, affordable, settings.max_paths)
    check_work(plan, paths, Id.PATHS if text[Id.PATHS] else Id.DTS, settings)
    error = read_number(text[Id.TARGET_ERROR] or "0.05", Id.TARGET_ERROR)
    return Request(plan, paths, shown, positive_number(Id.TARGET_ERROR, error))
