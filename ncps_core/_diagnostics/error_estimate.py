"""A run's own error: its distance from reference paths, which are stepped on the same noise.

The driver steps and compares them, in `_kernels/reference.py`.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
from .reference_steps import reference_steps
from .singular_end import is_singular_at_end, missed_at_end

_SOLVER_TOLERANCE = 1e-4  # of a gap: far below what one step of the reference is off by itself
_ROUNDING = 1e-9  # of the positions: no error, even where the particles have no spread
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


def overall_error(findings: Findings) -> float:
    """The root mean square over the checked paths; NaN if there are none."""
    errors = findings["error"][findings["checked"]]
    return math.hypot(*errors) / math.sqrt(errors.size) if errors.size else math.nan


def reference_stepper(of: Stepper, seed: int, lanes: Ints) -> Stepper:
    """For these lanes. Steppers that differ only in their scheme can share it."""
    model, grid = of.setup.model, of.setup.grid
    finest = replace(grid, steps=reference_steps(model, grid).pieces * grid.steps)
    scheme = fitted(REFERENCE_SCHEME, model)
    setup = Setup(of.setup.system, scheme, finest, of.setup.milstein, None, _SOLVER_TOLERANCE)
    field = of.block.field if lanes.size == of.paths.size else new_field(model, lanes.size)
    return Stepper(setup, seed, of.paths[lanes], field, None if of.x0 is None else of.x0[lanes])


class ErrorEstimator:
    """Measures the error of some lanes of a stepper as it advances. It changes no path."""

    def __init__(self, stepper: Stepper, reference: Stepper, lanes: Ints) -> None:
        self._stepper, self._reference, self._lanes = stepper, reference, lanes
        model, grid = stepper.setup.model, stepper.setup.grid
        steps, own = reference_steps(model, grid), reference.block
        x = model.position(own.state.x)
        self.distance = np.zeros(lanes.size)  # the largest ‖Y − X‖² so far
        self.spread = ((x - x.sum(axis=0) / model.d) ** 2).sum(axis=0)  # and ‖X − mean(X)‖²
        # The reference's longest step, as a multiple of the run's.
        self._step_ratio = 2 if steps.fine_steps < grid.steps else 1 / steps.pieces
        block = own._replace(
            state=own.state._replace(cancel=stepper.block.state.cancel),
            drift_times=steps.drift_times,
            averaging_end=steps.averaging_end,
        )
        schemes = reference.scheme_address(0), reference.scheme_address(1)
        pieces = np.empty((steps.pieces, model.d, lanes.size))
        record = Reference(
            block, steps.fine_steps, *schemes, lanes, self.distance, self.spread, pieces
        )
        stepper.take_along(record, reference)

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
        with np.errstate(all="ignore"):
            size = np.fmax(abs(self._reference.positions).max(axis=0), 0.0)  # 0 for NaN
            is_off = self.distance > np.where(self.spread == 0, (_ROUNDING * size) ** 2, 0.0)
            error = np.where(is_off, np.sqrt(self.distance / self.spread), 0.0)
        checked["no_spread"] = np.isinf(error)
        error[lost | (checked["diverged_step"] > 0)] = np.inf
        if self._stepper.step == setup.grid.steps and is_singular_at_end(setup.model, setup.grid):
            at_end = self._errors_at_end()
            checked["singular_end"], error = at_end > error, np.fmax(error, at_end)
        checked["checked"], checked["error"], checked["reference_lost"] = True, error, lost
        checked["reference_step"] = self._step_ratio
        found[self._lanes] = checked

    def _errors_at_end(self) -> Floats:
        """NaN for a path that has stopped."""
        model, grid = self._stepper.setup.model, self._stepper.setup.grid
        ends = model.position(self._stepper.block.state.x).T[self._lanes]
        errors = [math.nan if np.isnan(x[0]) else missed_at_end(model, grid, x) for x in ends]
        with np.errstate(all="ignore"):
            return np.asarray(errors / np.sqrt(self.spread))

    def memory(self) -> list[NDArray[Any]]:
        """As `Stepper.memory`. Between two steps, the reference holds half of its increment."""
        half = self._reference.block.diffusion.increments
        return [self.distance, self.spread, half, *self._reference.memory()]

    def reseed(self, seed: int, paths: Ints) -> None:
        self._reference.reseed(seed, paths[self._lanes])
