"""An ensemble at the time T, against the exact laws."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from ncps_core import SCHEMES, Diagnostic, InputError, Scenario, exact
from ncps_core._dashboard import EnsemblePlan, Levels, concern_of, ensemble_plan, laws_of

from ...figures import distribution as figures
from ...figures.distribution import Draws
from ...figures.spectra import hole_doubts
from ...figures.style import Figure, empty
from ...server.jobs import Progress
from ...server.scenarios import MissingTable
from ...server.services import Services
from . import own_levels
from .declaration import Answer, Job, Panel, Setting, Tab
from .notices import for_page
from .polling import (
    check_forecast,
    csv_button,
    has_new_paths,
    in_turn,
    job_notices,
    poll,
    read_paths,
    settings_row,
)

_PATHS = Setting("ensemble", "Paths")
_RING_TITLES = {"largest": "Largest gap", "smallest": "Smallest gap"}
_OF_GAPS = ("spacings", "gap-ratio", "number-variance")
_DOUBTS = {"spread": "the run may be far off", "gaps": "the step is too large for the gaps"}
_DEFAULT_PATHS = 4000
_DEFAULT_SECONDS = 5.0
_MAX_VALUES = 2_000_000
_EXACT_SECONDS, _MAX_DRAWS = 0.5, 50_000


def _paths(text: str, plan: EnsemblePlan, services: Services) -> int:
    settings, most = services.settings, _MAX_VALUES // plan.system.d
    affordable = max(int(_DEFAULT_SECONDS / plan.seconds_a_path) // 10 * 10, 4)
    default = min(_DEFAULT_PATHS, affordable, most, settings.max_paths)
    paths = read_paths(text, _PATHS.key, settings) if text else default
    if paths > most:
        raise InputError(_PATHS.key, f"At this d, the limit is {most:,} paths. Ask for fewer.")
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
    has_start = isinstance(system.x0, np.ndarray) and system.x0.any()
    if system.family.is_ring or (math.inf > T and has_start):  # these need full matrices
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
    what = "these points" if name == "number-variance" else "this histogram"
    return reasons and f"Distrust {what}: {reasons}."


def _cached(services: Services, name: str, compute: Callable[[], bytes]) -> bytes:
    if not (data := services.store.get(name)):
        services.store.set(name, data := compute())
    return data


def _quantity(view: Figure) -> str:
    x, y = (view["layout"][key]["title"]["text"] for key in ("xaxis", "yaxis"))
    return str(x) if y == "density" else f"{y} against {x}"


def _csv(views: Iterable[Figure]) -> str:
    """Every bar's centre and every curve's points, as shown. Empty while there are none."""
    rows = "".join(
        f'"{_quantity(view)}","{curve["name"]}",{x},{"" if y is None else y}\r\n'
        for view in views
        for curve in view["data"]
        for x, y in zip(curve["x"], curve["y"], strict=True)
    )
    # Without the byte order mark, Excel misreads the names' symbols.
    return rows and f"\ufeffquantity,curve,value,density\r\n{rows}"


def _answer(services: Services, question: Answer) -> Answer:
    scenario = services.scenarios.parse(question.get("fields"))
    plan = ensemble_plan(scenario)
    paths = _paths(_PATHS.text_in(question), plan, services)
    progress, answer = poll(services, question, plan, paths, _PATHS.key)
    answer["defaults"] = {_PATHS.key: str(paths)}
    try:
        if levels := own_levels.text_in(question):
            own_levels.values_of(services.scenarios, services.settings.limits, levels)
    except MissingTable:
        raise  # the page may still have the file
    except InputError as error:
        answer["problems"] = {own_levels.SETTING.key: str(error)}
        levels = ""
    results = partial(_with_results, services, question, plan, progress, levels, answer)
    return in_turn(services, question, progress, results)


def _with_results(
    services: Services,
    question: Answer,
    plan: EnsemblePlan,
    progress: Progress,
    levels: str,
    answer: Answer,
) -> Answer:
    def attempt(change: dict[str, str]) -> None:
        changed = ensemble_plan(services.scenarios.parse(question["fields"] | change))
        paths = _paths(_PATHS.text_in(question), changed, services)
        check_forecast(changed, paths, _PATHS.key, services.settings)

    scenario = services.scenarios.parse(question["fields"])
    positions = plan.positions(progress.results)
    # Beyond this, a histogram's arithmetic would overflow.
    usable = positions[(abs(positions) < 1e100).all(axis=1)]
    answer["words"] += f" ({SCHEMES[scenario.scheme].title}, at T = {scenario.T:g})"
    if diverged := len(positions) - len(usable):
        verb = "is" if diverged == 1 else "are"
        answer["words"] += f". {diverged:,} diverged, and {verb} not in the histograms"
    if not has_new_paths(question, progress):
        return answer
    diagnostics, is_ring = plan.diagnostics(progress.results), scenario.system.family.is_ring
    answer["diagnostics"] = [for_page(each, scenario, attempt) for each in diagnostics]
    own, holes = None, {}
    if levels and progress.results:  # without results, this is not in the queue
        own = own_levels.analysed(services.scenarios, services.settings.limits, levels)
    answer["contents"] = own_levels.summary(own)
    if len(usable):
        draws = exact_draws(scenario, partial(_cached, services, f"exact:{plan.key(range(0))}"))
        views = figures.views(
            scenario, usable, draws, is_final=answer["state"] == "finished", own=own
        )
        holes = hole_doubts((Levels.on_ring if is_ring else Levels.on_line)(usable))
    else:
        words = "Every path diverged" if diverged else "No paths finished yet"
        views = dict.fromkeys(VIEWS, (empty(words), ""))
    answer["figures"] = {name: figure for name, (figure, _) in views.items()}
    answer["csv"] = _csv(answer["figures"].values())
    answer["titles"] = VIEWS | _RING_TITLES if is_ring else VIEWS
    answer["captions"] = {name: caption for name, (_, caption) in views.items()}
    answer["doubts"] = dict.fromkeys(views, "") | {
        name: f"{_doubt(name, is_ring, diagnostics)} {holes.get(name, '')}".strip()
        for name, (figure, _) in views.items()
        if figure["data"]
    }
    return answer


JOB = Job(
    "ensemble",
    _answer,
    "distributions.csv",
    settings=(_PATHS,),
    display_settings=(own_levels.SETTING,),
)
PANELS = [
    Panel("positions", "Positions", "positions", job=JOB),
    Panel("spacings", "Spacings", "gaps", job=JOB),
    Panel("gap-ratio", "Gap ratio", "gaps", job=JOB),
    Panel("number-variance", "Number variance", "number-variance", job=JOB, since=3),
    Panel("largest", "Largest particle", "positions", job=JOB),
    Panel("smallest", "Smallest particle", "positions", job=JOB),
    Panel("moment", "An exact mean", "an-exact-mean", job=JOB),
]
VIEWS = {panel.name: panel.title for panel in PANELS}
TAB = Tab(
    "distribution",
    "Distributions",
    [PANELS],
    above=[
        settings_row(JOB, [csv_button(JOB, "the bars and curves")], after=own_levels.layout()),
        job_notices(JOB),
    ],
)
