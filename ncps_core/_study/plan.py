"""A study cut into short, deterministic batches of paths."""

import math
import threading
import uuid
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._diagnostics.findings import met_a_pole
from .._errors import InputError, quoted, whole_number
from .._io.arrays import real_array
from .._kernels.noise.brownian import LARGEST_SEED
from .._kernels.runtime.jit import Floats
from .._model.grid import MOST_STEPS, Grid, nested_grids
from .._model.system import ParticleSystem, coefficients
from .._run.batches import batch_key, cut
from .._stepping.layout import new_field
from .._stepping.stepper import Stepper, lanes_for, step_cost
from ..schemes import SCHEMES
from ..schemes._fitting import check_milstein, fitted
from ..schemes._lookup import find_scheme
from ..schemes._scheme import Scheme, method_of

REFERENCE = "semi-implicit"
REFINEMENT = 16
# What a batch holds for each path and run. The error is NaN where only the reference diverged.
ERROR, CROSSED, SQUARED_NORM, MARTINGALE, SECONDS, UNSTABLE, POLE = _FIGURES = range(7)

_MOST_DTS = 40
_WINDOW_NANOSECONDS = 1e8
_WINDOW_VALUES = 2**16


class StudyPlan:
    """Everything about a study but its number of paths. The arguments are `convergence_study`'s."""

    def __init__(
        self,
        system: ParticleSystem,
        T: float,
        dts: ArrayLike,
        schemes: Sequence[str | Scheme],
        seed: int = 0,
        milstein: bool = False,
    ) -> None:
        model = coefficients(system)
        self.system, self.milstein = system, bool(milstein)
        self.seed = whole_number("seed", seed, 0, LARGEST_SEED)
        self._methods = {
            name: fitted(scheme, model, "schemes") for name, scheme in _by_name(schemes).items()
        }
        self.schemes = tuple(self._methods)
        check_milstein(model, milstein)
        self._asked_dts = _checked_dts(dts)
        self._grids = list(dict.fromkeys(nested_grids(T, self._asked_dts)))
        self.T = self._grids[0].T
        self._finest = Grid(self.T, max(grid.steps for grid in self._grids))
        self._reference = Grid(self.T, self._finest.steps * REFINEMENT)
        if self._reference.steps > MOST_STEPS:
            raise InputError(
                "dts", f"dts goes down to {min(self._asked_dts):g}, too fine. Use larger steps."
            )
        # The reference, then the same scheme 4 and 16 times coarser, to estimate its own error.
        reference = fitted(SCHEMES[REFERENCE], model)
        self._runs = [
            *((reference, Grid(self.T, self._reference.steps // n), True) for n in (1, 4, 16)),
            *((s, grid, self.milstein) for s in self._methods.values() for grid in self._grids),
        ]
        self._path_cost = sum(
            step_cost(system, scheme) * grid.steps for scheme, grid, _ in self._runs
        )

    @property
    def dts(self) -> Floats:
        return np.array([grid.dt for grid in self._grids])

    @property
    def seconds_a_path(self) -> float:
        """A rough forecast for one core, from a count of the operations."""
        return self._path_cost / 1e9

    def batches(self, paths: int) -> list[range]:
        """The path numbers of each batch. More paths extend the same list."""
        return cut(paths, self.system.d, self._path_cost, lanes_for(self.system))

    def key(self, batch: range) -> str:
        """A name for the batch's result, which changes with the model and with our code."""
        runs = [(scheme.name, grid, milstein) for scheme, grid, milstein in self._runs]
        return batch_key(self.system, runs, self.seed, batch, has_python(self) and uuid.uuid4())

    @property
    def bytes_a_path(self) -> int:
        return 8 * len(_FIGURES) * len(self._runs)

    def run(
        self,
        batch: range,
        stop: threading.Event | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> bytes | None:
        """Compute a batch, or return None once `stop` is set.

        All runs move through time together, window by window, so memory does not grow with the
        number of steps. `progress` gets each window's share of the batch.
        """
        system, lanes = self.system, len(batch)
        model = coefficients(system)
        field = new_field(model, lanes)
        steppers = [
            Stepper(system, scheme, grid, self.seed, batch, milstein, field)
            for scheme, grid, milstein in self._runs
        ]
        for stepper in steppers:
            stepper.timed = True
        steppers[0].follow_martingale(model.confinement or 0.0)
        fine = self._finest.steps
        affordable = _WINDOW_NANOSECONDS * fine / (self._path_cost * lanes)
        window = math.ceil(min(affordable, _WINDOW_VALUES / (system.d * lanes)))
        worst = np.zeros((len(steppers), lanes))
        for first in range(0, fine, window):
            if stop is not None and stop.is_set():
                return None
            marks = np.arange(first + 1, min(first + window, fine) + 1)
            truth = steppers[0].advance(int(marks[-1]) * REFINEMENT, marks * REFINEMENT).x
            # Backwards, so that a scheme's long runs have warmed the caches for its short ones.
            for stepper, largest in zip(steppers[:0:-1], worst[:0:-1], strict=True):
                steps = stepper.grid.steps
                shared = marks % max(fine // steps, 1) == 0
                if shared.any():
                    own = marks[shared] // max(fine // steps, 1) * max(steps // fine, 1)
                    x = stepper.advance(int(own[-1]), own).x
                    np.maximum(largest, _squared_norms(x, truth[shared]).max(axis=0), out=largest)
            if progress:
                progress(marks.size / fine)
        return _record(steppers, worst).tobytes()

    def _arguments(self) -> dict[str, object]:
        return {
            "T": self.T,
            "dts": self._asked_dts,
            "schemes": [
                s if method_of(s).users_step else name for name, s in self._methods.items()
            ],
            "seed": self.seed,
            "milstein": self.milstein,
        }


def has_python(plan: StudyPlan) -> bool:
    """Such a plan stays on one thread of this process, and no cache can know its results."""
    is_users = any(method_of(scheme).users_step for scheme in plan._methods.values())
    return is_users or coefficients(plan.system).has_python


class Measurements(NamedTuple):
    """A plan's finished batches, as its statistics need them."""

    asked_dts: list[float]
    reference_grid: Grid
    reference: Floats  # (paths, 3, figures): the reference, then 4 and 16 times coarser
    schemes: dict[str, Floats]  # each (paths, dts, figures)
    keeps_order: dict[str, bool]


def measurements(plan: StudyPlan, batches: Sequence[bytes]) -> Measurements:
    table = np.frombuffer(b"".join(batches), "<f8").reshape(-1, len(plan._runs), len(_FIGURES))
    by_scheme = np.split(table[:, 3:], len(plan.schemes), axis=1)
    schemes = dict(zip(plan.schemes, by_scheme, strict=True))
    keeps_order = {name: scheme.keeps_order for name, scheme in plan._methods.items()}
    return Measurements(plan._asked_dts, plan._reference, table[:, :3], schemes, keeps_order)


def _squared_norms(x: Floats, origin: Floats | float = 0.0) -> Floats:
    """Over the particles of (…, d, lanes), added in one order for any number of lanes."""
    with np.errstate(all="ignore"):
        return np.cumsum(np.square(x - origin), axis=-2)[..., -1, :]


def _record(steppers: Sequence[Stepper], worst: Floats) -> Floats:
    lanes = worst.shape[1]
    table = np.zeros((lanes, len(steppers), len(_FIGURES)), "<f8")
    for n, stepper in enumerate(steppers):
        found = stepper.findings()
        table[:, n, ERROR] = np.where(found["stop_step"], np.inf, np.sqrt(worst[n]))
        table[:, n, CROSSED] = found["crossings"] > 0
        table[:, n, UNSTABLE], table[:, n, POLE] = found["stable_halvings"] > 0, met_a_pole(found)
        table[:, n, SQUARED_NORM] = _squared_norms(stepper.positions)
        table[:, n, SECONDS] = stepper.seconds / lanes
    table[:, 0, MARTINGALE] = steppers[0].block.martingale
    return table


def _by_name(schemes: Sequence[str | Scheme]) -> dict[str, Scheme]:
    given = [schemes] if isinstance(schemes, str) or not np.iterable(schemes) else list(schemes)
    if not given:
        raise InputError("schemes", f"schemes is empty. Name one or more of {', '.join(SCHEMES)}.")
    found: dict[str, Scheme] = {}
    for scheme in (find_scheme(each, "schemes") for each in given):
        if found.setdefault(scheme.name, scheme) != scheme:
            raise InputError(
                "schemes",
                f"schemes has two that are called {quoted(scheme.name)}. Give yours another name: "
                'Scheme.of(step, name="mine").',
            )
    return found


def _checked_dts(dts: ArrayLike) -> list[float]:
    values = real_array("dts", dts)
    if values.ndim != 1 or not 1 <= values.size <= _MOST_DTS:
        raise InputError(
            "dts", f"dts = {quoted(dts)} must list 1 to {_MOST_DTS} steps, such as [2**-4, 2**-6]."
        )
    return [float(value) for value in values]
