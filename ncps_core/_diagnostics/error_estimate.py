"""A run's own error: its distance from reference paths, which are stepped on the same noise.

The driver steps them (`_kernels/reference.py`) and sums the distances (`monitors/distance.py`).
Each quarter of the run has its own figures, so that a wide start cannot hide a later error. The
stretch of the gaps needs no scale, so that an outlier or a distant cluster cannot hide it either.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._formula.tree import Node
from .._kernels.monitors import distance
from .._kernels.reference import Reference
from .._kernels.runtime.jit import Floats, Ints
from .._stepping.cost import STEP_OVERHEAD, step_cost
from .._stepping.layout import new_field
from .._stepping.setup import Setup
from .._stepping.starts import is_ordered
from .._stepping.stepper import Stepper
from ..schemes._fitting import fitted
from ..schemes._lookup import IMPLICIT, REFERENCE_SCHEME
from .findings import Findings, examine, met_a_pole
from .jumps import jump_times, missed_jump
from .reference_steps import reference_steps
from .singular_end import is_singular_at_end, missed_at_end

_SOLVER_TOLERANCE = 1e-4  # of a gap: far below what one step of the reference is off by itself
_ROUNDING = 1e-9  # of the positions: no error, even where the particles have no spread
AIM = 0.03  # the error that advice aims at: below what is tolerated, since it is a forecast
_FIRST = np.arange(16)
_IN_FOURS = (64 * np.arange(4)[:, None] + np.arange(4)).ravel()
# For work that does not know yet how many paths there will be.
EVER_CHECKED = np.union1d(_FIRST, _IN_FOURS)


def checked_paths(setup: Setup, paths: int, x0: Floats | None = None) -> Ints:
    """The numbers of the paths, at most 16, whose error is estimated.

    From 64 paths on, they are four in each 64, so that they add little to the time. Paths with
    starts of their own need not be like the first few, so those are taken evenly.
    """
    if x0 is None:
        numbers = _FIRST if paths < 64 else _IN_FOURS
        return numbers[numbers < paths]
    numbers = np.unique(np.linspace(0, paths - 1, _FIRST.size).round()).astype(np.int64)
    return numbers if setup.model.is_free else numbers[is_ordered(setup.model, x0[numbers])]


class Errors(NamedTuple):
    """Of the checked paths together, each in its worst quarter. NaN if there are none."""

    position: float  # √(Σ‖Y − X‖² / Σ‖X − mean(X)‖²), as the root mean square over the paths
    stretch: float  # of a window of gaps, as the mean over the paths; negative if too narrow
    width: float  # the error of a window's mean gap: the stretch, without the gaps' fluctuations
    peak: float  # max‖Y − X‖ / max‖X − mean(X)‖ over the whole run, which sees a brief error
    at_end: float  # the larger of the stretch and the shift of the mean, in the last quarter

    @property
    def estimate(self) -> float:
        return max(self.position, abs(self.stretch))


def errors_of(findings: Findings) -> Errors:
    checked = findings[findings["checked"]]
    if not checked.size:
        return Errors(*[math.nan] * len(Errors._fields))
    # In plain Python, which is quicker than NumPy on so few numbers.
    positions, stretches = checked["position"].T.tolist(), checked["stretch"].tolist()
    last = [path[n] for path, n in zip(stretches, checked["quarter"].tolist(), strict=True)]
    means = map(_mean, checked["stretch"].reshape(checked.size, -1).T.tolist())
    at_end = [*map(_mean, zip(*last, strict=True)), _root_mean_square(checked["shift"].tolist())]
    return Errors(
        position=max(map(_root_mean_square, positions)),
        stretch=max(means, key=abs),
        width=_root_mean_square(checked["width"].tolist()),
        peak=_root_mean_square(checked["peak"].tolist()),
        at_end=max(map(abs, at_end)),
    )


def _mean(values: Sequence[float]) -> float:
    """Of those that are not NaN, as for the paths that reached a quarter."""
    known = [value for value in values if value == value]
    return sum(known) / (len(known) or 1)


def _root_mean_square(values: Sequence[float]) -> float:
    known = [value for value in values if value == value]
    return math.hypot(*known) / math.sqrt(len(known) or 1)


def overall_error(findings: Findings) -> float:
    return errors_of(findings).estimate


def reference_stepper(of: Stepper, seed: int, lanes: Ints) -> Stepper:
    """For these lanes. Steppers that differ only in their scheme can share it."""
    model, grid = of.setup.model, of.setup.grid
    finest = replace(grid, steps=reference_steps(model, grid).pieces * grid.steps)
    scheme = fitted(REFERENCE_SCHEME, model)
    setup = Setup(of.setup.system, scheme, finest, of.setup.milstein, None, _SOLVER_TOLERANCE)
    field = of.block.field if lanes.size == of.paths.size else new_field(model, lanes.size)
    x0 = None if of.x0 is None else of.x0[lanes]
    return Stepper(setup, seed, of.paths[lanes], field, x0, of.is_drawn)


class ErrorEstimator:
    """Measures the error of some lanes of a stepper as it advances. It changes no path."""

    def __init__(self, stepper: Stepper, reference: Stepper, lanes: Ints) -> None:
        self._stepper, self._reference, self._lanes = stepper, reference, lanes
        model, grid = stepper.setup.model, stepper.setup.grid
        steps, own = reference_steps(model, grid), reference.block
        self.distances = distance.new_distances(model.d, lanes.size)
        self._note_first_spread()
        # The reference's longest step, as a multiple of the run's.
        self._step_ratio = 2 if steps.fine_steps < grid.steps else 1 / steps.pieces
        shared = stepper.block.state
        block = own._replace(
            state=own.state._replace(cancel=shared.cancel, implicit_step=shared.implicit_step),
            drift_times=steps.drift_times,
            averaging_end=steps.averaging_end,
        )
        schemes = reference.scheme_address(0), reference.scheme_address(1)
        pieces = np.empty((steps.pieces, model.d, lanes.size))
        record = Reference(block, steps.fine_steps, *schemes, lanes, self.distances, pieces)
        stepper.take_along(record, reference)

    def _note_first_spread(self) -> None:
        x = self._reference.setup.model.position(self._reference.block.state.x)
        centred = x - x.sum(axis=0) / len(x)
        self.distances.peaks[:, 1] = (centred**2).sum(axis=0)

    def step_cost(self) -> float:
        """Roughly the nanoseconds that the reference now adds to a step of the run."""
        setup, own = self._stepper.setup, self._reference.block
        close = math.sqrt(2 * setup.grid.dt * own.field.pairs.largest)
        falls_back = np.any(own.state.x[2:] - own.state.x[:-2] < close)
        one_path = step_cost(setup.system, IMPLICIT if falls_back else REFERENCE_SCHEME)
        return (one_path * self._lanes.size + STEP_OVERHEAD) / self._step_ratio

    def add_to(self, found: Findings) -> None:
        """Fill in the estimator's part of the stepper's findings."""
        setup, checked = self._stepper.setup, found[self._lanes]
        own = examine(self._reference, self._step_ratio * setup.grid.dt)
        lost = (own["diverged_step"] > 0) | (own["stable_halvings"] > 0) | met_a_pole(own)
        checked["checked"], checked["reference_lost"] = True, lost
        checked["reference_step"] = self._step_ratio
        with np.errstate(all="ignore"):
            spreads = self._measure(checked)
            position = checked["position"]
            checked["no_spread"] = np.isinf(position).any(axis=1)
            position[lost | (checked["diverged_step"] > 0), -1] = np.inf
            if setup.model.is_timed or isinstance(setup.model.sigma, Node):
                self._add_unseen(checked, spreads)
        worst = np.fmax(position, abs(checked["stretch"]).max(axis=2))
        checked["error"] = np.fmax.reduce(worst, axis=1, initial=0.0)
        found[self._lanes] = checked

    def _measure(self, checked: Findings) -> Floats:
        """Returns the particles' typical spread in each quarter, of shape (checked, quarters)."""
        model, (figures, peaks, *_) = self._stepper.setup.model, self.distances
        times, squares, spreads, shifts, _, _, widths, rates = figures.transpose(2, 0, 1)
        size = np.fmax(abs(self._reference.positions).max(axis=0), 0.0)[:, None]  # 0 for NaN
        rounding, unreached = (_ROUNDING * size) ** 2, np.where(times > 0, 0.0, np.nan)
        is_off = squares > np.where(spreads == 0, times * rounding, 0.0)
        checked["position"] = np.where(is_off, np.sqrt(squares / spreads), unreached)
        if not model.is_free:  # where the true particles cross, a gap's error means nothing
            checked["stretch"] = figures[..., distance.MOST_STRETCH : distance.LEAST_STRETCH + 1]
        checked["stretch"] += unreached[..., None]
        checked["peak"] = np.where(is_off.any(axis=1), np.sqrt(peaks[:, 0] / peaks[:, 1]), 0.0)
        checked["width"] = widths.max(axis=1)
        checked["quarter"] = (np.arange(distance.QUARTERS) * (times > 0)).max(axis=1)
        last = np.arange(len(times)), checked["quarter"]
        shares = (shifts / np.sqrt(spreads * times / model.d))[last]
        checked["shift"], checked["gap_rate"] = np.where(is_off[last], shares, 0.0), rates[last]
        return np.asarray(np.sqrt(spreads / times))

    def _add_unseen(self, checked: Findings, spreads: Floats) -> None:
        """What the reference misses as the run does: jumps in t, and a drift singular at T."""
        stepper, model, grid = self._stepper, self._stepper.setup.model, self._stepper.setup.grid
        has_singular_end = stepper.step == grid.steps and is_singular_at_end(model, grid)
        if not (has_singular_end or jump_times(model, grid).size):
            return
        for path, x, spread in zip(checked, stepper.positions.T[self._lanes], spreads, strict=True):
            is_going = path["stopped_step"] < 0
            if np.isnan(x[0]):
                continue
            jump = missed_jump(model, grid, x, stepper.step if is_going else path["stopped_step"])
            quarter = (distance.QUARTERS * (jump.step + 1) - 1) // grid.steps
            if (error := jump.missed / spread[quarter]) > np.nanmax([0, *path["position"]]):
                path["position"][quarter] = error
                path["jump"] = jump.time, jump.halvings(AIM * spread[quarter])
            if has_singular_end and is_going:
                error = missed_at_end(model, grid, x) / spread[-1]
                path["singular_end"] = error > np.nanmax([0, *path["position"]])
                path["position"][-1] = np.fmax(path["position"][-1], error)

    def memory(self) -> list[NDArray[Any]]:
        """As `Stepper.memory`. Between two steps, the reference holds half of its increment."""
        half = self._reference.block.diffusion.increments
        return [*self.distances[:-1], half, *self._reference.memory()]

    def reseed(self, seed: int, paths: Ints, x0: Floats | None) -> None:
        self._reference.reseed(seed, paths[self._lanes], None if x0 is None else x0[self._lanes])
        if x0 is not None:
            self._note_first_spread()
