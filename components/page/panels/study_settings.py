"""The settings of the convergence lab, and the study that they ask for."""

from collections.abc import Mapping
from dataclasses import dataclass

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
from ..elements import Element, checklist, div, scheme_label
from ..ids import Id
from .declaration import Setting
from .polling import read_paths

DTS = Setting("dts", "Steps Δ", "2^-4..2^-10")
PATHS = Setting("paths", "Paths", "200")
SEED = Setting("study_seed", "Seed", "0")
TARGET_ERROR = Setting("error", "For a strong error of", "0.05")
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
    costly_key: str  # the setting at which too much work is refused


def scheme_list() -> Element:
    options = {name: scheme_label(name) for name in SCHEMES}
    return div(checklist(Id.SCHEMES, options), role="group", aria_label="Schemes")


def read_request(scenario: Scenario, given: Mapping[str, object], settings: Settings) -> Request:
    """A blank field gets what takes a few seconds for this model."""
    dts_text, paths_text, seed_text = (each.text_in(given) for each in (DTS, PATHS, SEED))
    seed = whole_number(SEED.key, read_whole_number(seed_text or "0", SEED.key), 0, 2**64 - 1)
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

    if dts_text:
        dts = read_steps(dts_text)
        if len(dts) > _MAX_DTS:
            raise InputError(DTS.key, f"dts has {len(dts)} steps, past the limit of {_MAX_DTS}.")
        plan = plan_for(dts)
    else:
        for finest in range(10, 3, -1):
            plan = plan_for([scenario.T / 2**k for k in range(min(4, finest - 3), finest + 1)])
            if plan.seconds_a_path * _MIN_DEFAULT_PATHS <= 2 * _DEFAULT_SECONDS:
                break
    if paths_text:
        paths = read_paths(paths_text, PATHS.key, settings)
    else:
        affordable = max(int(_DEFAULT_SECONDS / plan.seconds_a_path) // 4 * 4, _MIN_DEFAULT_PATHS)
        paths = min(_DEFAULT_PATHS, affordable, settings.max_paths)
    return Request(plan, paths, shown, PATHS.key if paths_text else DTS.key)


def read_target_error(given: Mapping[str, object]) -> float:
    key = TARGET_ERROR.key
    return positive_number(key, read_number(TARGET_ERROR.text_in(given) or "0.05", key))
