"""The settings of the Measure tab, and the measurements that they ask for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ncps_core import SCHEMES, InputError, Scenario
from ncps_core._dashboard import (
    CombinedPlan,
    Grid,
    MeasurePlan,
    Quantity,
    exact_mean,
    number_text,
    overlaid,
    quoted,
    read_numbers,
    read_quantity,
    read_steps,
)

from ...server.scenarios import MissingTable
from ...server.services import Services
from .declaration import Setting
from .measure_quantities import offered
from .polling import read_paths


class Axis(NamedTuple):
    """What a quantity is seen against. Its key in `AXES` is the field that each value replaces."""

    words: str
    symbol: str
    defaults: Sequence[float] = ()


TIME, STEP = "t", "dt"
AXES = {
    TIME: Axis("time", "t"),
    "beta": Axis("β = 2γ/σ²", "β", (0.2, 0.4, 0.6, 0.8, 1, 1.5, 2, 3, 4)),
    "gamma": Axis("repulsion γ", "γ", (0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4)),
    "sigma": Axis("noise σ", "σ", (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2)),
    "d": Axis("particles d", "d", (2, 3, 4, 6, 8, 12, 16)),
    STEP: Axis("step Δ", "Δ"),
}
QUANTITY = Setting("quantity", "Quantity", since=3, kind="suggested")
AGAINST = Setting(
    "against",
    "Plot against",
    since=3,
    kind="one of",
    options={key: axis.words for key, axis in AXES.items()},
    clears="values",
)
VALUES = Setting("values", "Values", since=3)
PATHS = Setting("measure_paths", "Paths", since=3)
TICKED = Setting(
    "measure_schemes",
    "Schemes",
    since=3,
    kind="schemes",
    options={name: each.title for name, each in SCHEMES.items()},
)

ACCURATE = "neighbour-implicit"
_REFERENCE_HALVINGS = 2
_DEFAULT_TIMES, _DEFAULT_HALVINGS = 50, range(3, 9)
_MAX_TIMES, _MAX_VALUES = 200, 24
_DEFAULT_PATHS, _MIN_DEFAULT_PATHS = 4000, 4
_DEFAULT_SECONDS = 1.0  # by the plan's forecast; the true time is a few times that
_MAX_NUMBERS = 1_000_000  # paths times points


class Point(NamedTuple):
    """One measurement: at one value, or at all the times."""

    value: float | None
    scheme: str
    plan: MeasurePlan


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario  # the form's
    quantity: str
    against: str
    values: list[float]
    schemes: list[str]
    points: list[Point]  # by value and then by scheme; last the reference, if there is one
    has_reference: bool  # against Δ, where no exact mean is known
    plan: CombinedPlan
    paths: int
    left_out: str  # why some default values are missing


def read_sweep(scenario: Scenario, question: Mapping[str, object], services: Services) -> Sweep:
    """A blank field gets what suits this model."""
    quantity = QUANTITY.text_in(question) or next(iter(offered(scenario.system, scenario.T)))
    if (against := AGAINST.text_in(question) or TIME) not in AXES:
        raise InputError(
            AGAINST.key, f"against = {quoted(against)} must be one of {', '.join(AXES)}."
        )
    # Against d, it need not suit the form's d: x[12] may be what is wanted.
    most = services.settings.limits.d if against == "d" else scenario.system.d
    read = Quantity(quantity, quantity, read_quantity(quantity, most, QUANTITY.key))
    schemes = _schemes(question, against == STEP and "touched" not in read.variables)
    typed = VALUES.text_in(question)
    values = _read_values(typed, against) if typed else _default_values(scenario, against)
    reader = _PointReader(scenario, question, services, quantity, against)
    if against == TIME:
        points, left_out = [reader.at_times(values, name) for name in schemes], ""
    else:
        points, left_out = reader.at_values(values, schemes, may_skip=not typed)
        values = sorted({point.value for point in points if point.value is not None})
    end = np.array([scenario.T])
    has_reference = against == STEP and exact_mean(points[0].plan, read.formula, end) is None
    if has_reference:
        points += reader.at_value(points[0].plan.setup.grid.dt / 2**_REFERENCE_HALVINGS, [ACCURATE])
    plan = CombinedPlan([point.plan for point in points])
    paths = _paths(PATHS.text_in(question), plan, len(values) * len(schemes), services)
    return Sweep(
        scenario, quantity, against, values, schemes, points, has_reference, plan, paths, left_out
    )


def _schemes(question: Mapping[str, object], compares: bool) -> list[str]:
    """The form's scheme is no default: the paper's is biased, and cannot see a collision."""
    ticked = question.get(TICKED.key)
    chosen = [name for name in SCHEMES if isinstance(ticked, list) and name in ticked]
    return chosen or (["semi-discrete", ACCURATE] if compares else [ACCURATE])


def _default_values(scenario: Scenario, against: str) -> list[float]:
    if against == TIME:
        grid = Grid(scenario.T, scenario.steps)
        return list(grid.times(grid.frame_steps(_DEFAULT_TIMES + 1)[1:]).tolist())
    if against == STEP:
        return [scenario.T / 2**k for k in reversed(_DEFAULT_HALVINGS)]
    return list(AXES[against].defaults)


def _read_values(text: str, against: str) -> list[float]:
    is_halvings = against == STEP and ":" not in text
    given = read_steps(text, VALUES.key) if is_halvings else read_numbers(text, VALUES.key, 1000)
    if not is_halvings:  # 0.1:0.1:1 is to hold 0.3, and not 0.30000000000000004
        given = [float(f"{value:.15g}") for value in given]
    if len(given) > (most := _MAX_TIMES if against == TIME else _MAX_VALUES):
        raise InputError(
            VALUES.key, f"values has {len(given):,} numbers, past the limit of {most}."
        )
    return sorted(set(given))


def _paths(text: str, plan: CombinedPlan, points: int, services: Services) -> int:
    most = _MAX_NUMBERS // points
    if not text:
        affordable = max(float(f"{_DEFAULT_SECONDS / plan.seconds_a_path:.1g}"), _MIN_DEFAULT_PATHS)
        return max(int(min(_DEFAULT_PATHS, affordable, most, services.settings.max_paths)), 2)
    paths = read_paths(text, PATHS.key, services.settings, least=2)
    if paths > most:
        raise InputError(
            PATHS.key, f"For {points:,} points, the limit is {most:,} paths. Ask for fewer."
        )
    return paths


@dataclass
class _PointReader:
    scenario: Scenario
    question: Mapping[str, object]
    services: Services
    quantity: str
    against: str

    def at_times(self, times: list[float], scheme: str) -> Point:
        return Point(None, scheme, self._plan(self.scenario, times, scheme, ""))

    def at_values(
        self, values: list[float], schemes: list[str], may_skip: bool
    ) -> tuple[list[Point], str]:
        points: list[Point] = []
        refused: dict[float, InputError] = {}
        room = 4 * self.services.settings.limits.d**2
        for value in values:
            try:
                points += self.at_value(value, schemes)
            except InputError as error:
                if not may_skip or isinstance(error, MissingTable) or error.field == TICKED.key:
                    raise
                refused[value] = error
                continue
            system = points[-1].plan.system
            room -= sum(
                each.size for each in (system.gamma, system.sigma) if isinstance(each, np.ndarray)
            )
            if room < 0:
                raise InputError(
                    VALUES.key, "So many large matrices are past the limit. Use fewer values."
                )
        first = next(iter(refused.values()), None)
        if first and not points:
            raise first
        listed = ", ".join(map(number_text, refused))
        return points, f"Left out: {AXES[self.against].symbol} = {listed}. {first}" if first else ""

    def at_value(self, value: float, schemes: list[str]) -> list[Point]:
        """All the form's texts are read again, so a formula in d follows d."""
        fields, where = self.question["fields"], f"At {AXES[self.against].symbol} = {value:.6g}: "
        assert isinstance(fields, dict)
        changes = {self.against: number_text(value), "scheme": ACCURATE, "compare": "none"}
        try:
            scenario = self.services.scenarios.parse(overlaid(fields, changes))
        except MissingTable:
            raise
        except InputError as error:
            raise InputError(VALUES.key, f"{where}{error}") from None
        return [Point(value, name, self._plan(scenario, None, name, where)) for name in schemes]

    def _plan(
        self, scenario: Scenario, times: list[float] | None, scheme: str, where: str
    ) -> MeasurePlan:
        """A refusal names the page's field, and not the argument of `measure`."""
        system, T = scenario.system, scenario.T
        try:
            return MeasurePlan(system, self.quantity, T, times, scenario.dt, scheme, scenario.seed)
        except InputError as error:
            key = {"quantities": QUANTITY.key, "scheme": TICKED.key}.get(error.field, VALUES.key)
            words = str(error)
            if key != TICKED.key:
                words = where + words.replace(error.field, key, int(words.startswith(error.field)))
            raise InputError(key, words) from None
