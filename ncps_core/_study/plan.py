"""A study cut into short, deterministic batches of paths."""

import contextlib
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
from .._kernels.runtime.jit import Floats
from .._memory import check_room
from .._model.grid import MOST_STEPS, Grid, nested_grids
from .._model.seed import checked_seed
from .._model.start import check_start
from .._model.system import ParticleSystem, coefficients
from .._run.batches import MOST_BATCHED_PATHS, batch_key, cut
from .._run.loop import PathBlock
from .._stepping.cost import lanes_for, start_cost, step_cost
from .._stepping.setup import Setup
from ..exact import NoExactLaw, second_moment
from ..schemes import SCHEMES
from ..schemes._fitting import check_milstein, fitted
from ..schemes._lookup import find_scheme
from ..schemes._scheme import Scheme, method_of

REFERENCE = "semi-implicit"
REFINEMENT = 16
# What a batch holds for each path and run. The error is NaN where only the reference diverged.
ERROR, CROSSED, SQUARED_NORM, MARTINGALE, SECONDS, UNSTABLE, POLE = _FIGURES = range(7)

_MOST_DTS = 40
_SLICE_VALUES = 2**16
_SLICE_NANOSECONDS = 5e7  # long, since each slice costs every one of the runs a call


class StudyPlan:
    """Everything about a study but its number of paths.

    `system`, `T`, `dts`, `schemes`, `seed` and `milstein` are as in `convergence_study`.

    Example:
        >>> from ncps_core import ParticleSystem
        >>> from ncps_core.frontend import StudyPlan
        >>> StudyPlan(ParticleSystem([0, 1]), 1.0, [0.25, 0.0625], ["euler"]).dts.tolist()
        [0.25, 0.0625]
    """

    def __init__(
        self,
        system: ParticleSystem,
        T: float,
        dts: ArrayLike,
        schemes: Sequence[str | Scheme],
        seed: int | None = 0,
        milstein: bool = False,
    ) -> None:
        model = coefficients(system)
        self.system, self.milstein = system, bool(milstein)
        self.seed = checked_seed(seed)
        self._methods = {
            name: fitted(scheme, model, "schemes") for name, scheme in _by_name(schemes).items()
        }
        self.schemes = tuple(self._methods)
        check_milstein(model, milstein)
        check_start(model)
        self._asked_dts = _checked_dts(dts)
        self._grids = list(dict.fromkeys(nested_grids(T, self._asked_dts)))
        self.T = self._grids[0].T
        self._reference = Grid(self.T, max(grid.steps for grid in self._grids) * REFINEMENT)
        if self._reference.steps > MOST_STEPS:
            raise InputError(
                "dts", f"dts goes down to {min(self._asked_dts):g}, too fine. Use larger steps."
            )
        # The reference, then the same scheme 4 and 16 times coarser, to estimate its own error.
        reference = fitted(SCHEMES[REFERENCE], model)
        self._runs = [
            Setup(system, reference, Grid(self.T, self._reference.steps // n), milstein=True)
            for n in (1, 4, 16)
        ] + [
            Setup(system, scheme, grid, self.milstein)
            for scheme in self._methods.values()
            for grid in self._grids
        ]
        self._path_cost = sum(step_cost(system, run.scheme) * run.grid.steps for run in self._runs)
        self._path_cost += start_cost(system)

    @property
    def dts(self) -> Floats:
        """The steps, once moved to nested grids."""
        return np.array([grid.dt for grid in self._grids])

    @property
    def seconds_a_path(self) -> float:
        """A rough forecast for one core, from a count of the operations."""
        return self._path_cost / 1e9

    def batches(self, paths: int) -> list[range]:
        """The path numbers of each batch. More `paths` extend the same list."""
        paths = whole_number("paths", paths, 1, MOST_BATCHED_PATHS)
        size = 2 * paths * self.bytes_a_path  # as batches, and joined
        check_room("paths", f"A study of {paths:,} paths", size, "Ask for fewer paths or steps.")
        return cut(paths, self.system.d, self._path_cost, lanes_for(self.system))

    def key(self, batch: range) -> str:
        """A name for the result of `batch`, which changes with the model and with our code."""
        runs = [(run.scheme.name, run.grid, run.milstein) for run in self._runs]
        return batch_key(self.system, runs, self.seed, batch, has_python(self) and uuid.uuid4())

    @property
    def bytes_a_path(self) -> int:
        """The size of a batch's result, for each of its paths."""
        return 8 * len(_FIGURES) * len(self._runs)

    def run(
        self,
        batch: range,
        stop: threading.Event | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> bytes | None:
        """Compute `batch`, or return None once `stop` is set.

        All runs move through time together, slice by slice, so memory does not grow with the
        number of steps. `progress` gets each slice's share of the batch.
        """
        # Backwards, so that a scheme's long runs have warmed the caches for its short ones.
        order = [0, *range(len(self._runs) - 1, 0, -1)]
        block = PathBlock([self._runs[n] for n in order], self.seed, np.array(batch, np.int64))
        for stepper in block.steppers:
            stepper.is_timed = True
        theta = coefficients(self.system).confinement or 0.0
        block.steppers[0].follow_martingale(theta, _excess_at_start(self.system, block))
        steps, worst = self._reference.steps, np.zeros((len(order), len(batch)))
        most_frames = math.ceil(_SLICE_VALUES / (self.system.d * len(batch)))
        saved = range(0, steps + 1, REFINEMENT)
        for piece in block.slices(saved, None, _SLICE_NANOSECONDS, most_frames):
            for n in range(1, len(order)):
                frames, stride = piece.frames[n], steps // block.steppers[n].setup.grid.steps
                truth = piece.frames[0].x[piece.saved % stride == 0]
                worst[n] = np.maximum(worst[n], _squared_norms(frames.x, truth).max(0, initial=0))
            if progress:
                progress(piece.steps / steps)
            if stop is not None and stop.is_set():
                return None
        return _record(block, worst)[:, np.argsort(order)].tobytes()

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
    return any(run.has_python for run in plan._runs)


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


def _excess_at_start(system: ParticleSystem, block: PathBlock) -> Floats:
    """‖X(0)‖² less its mean. It fades as the martingale's terms do, so it is the first of them."""
    if coefficients(system).starts_in_equilibrium:
        with contextlib.suppress(NoExactLaw):
            return _squared_norms(block.steppers[0].positions) - second_moment(system, 0)
    return np.zeros(block.paths.size)


def _record(block: PathBlock, worst: Floats) -> Floats:
    steppers, lanes = block.steppers, block.paths.size
    table = np.zeros((lanes, len(steppers), len(_FIGURES)), "<f8")
    for n, (stepper, found) in enumerate(zip(steppers, block.findings(), strict=True)):
        table[:, n, ERROR] = np.where(found["diverged_step"], np.inf, np.sqrt(worst[n]))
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
