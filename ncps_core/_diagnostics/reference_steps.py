"""The steps that the reference paths take. They depend on the model and the grid alone."""

import math
from typing import NamedTuple

import numpy as np

from .._kernels.runtime.jit import Floats
from .._model.cache import cached_by_model
from .._model.coefficients import Coefficients
from .._model.grid import Grid
from .singular_end import is_singular_at_end

_FIRST_STEPS, _LAST_STEPS, _LEAST_PIECES = 8, 8, 4
_MOST_STEPS_IN_SMALLER_PIECES, _MOST_VALUES_IN_SMALLER_PIECES = 256, 2**16
_OWN_ERROR = 0.02  # that the drift may give the reference: much more would flag a run that is right
_DRIFT_TIMES = 8


class ReferenceSteps(NamedTuple):
    fine_steps: int  # the run's first steps, which are cut into pieces; the rest go in pairs
    pieces: int
    drift_times: int  # b is the mean of its values at this many times in a step
    averaging_end: float  # from this time on it is not: close to a pole, a mean would overshoot


def reference_steps(model: Coefficients, grid: Grid) -> ReferenceSteps:
    """Every block and chunk asks, and with a formula for each particle that is slow to answer."""
    if model.function:  # what that reads may have changed
        return _plan_steps(model, grid)
    return _cached_steps(model, grid)


def _plan_steps(model: Coefficients, grid: Grid) -> ReferenceSteps:
    error, pieces = _drift_error(model, grid), _LEAST_PIECES
    most = max(_MOST_STEPS_IN_SMALLER_PIECES, _MOST_VALUES_IN_SMALLER_PIECES // model.d)
    while error > pieces * _OWN_ERROR and 2 * pieces * grid.steps <= most:
        pieces *= 2
    fine_steps = grid.steps if 2 * error > _OWN_ERROR else min(grid.steps, _FIRST_STEPS)
    averaging_end = grid.T - _LAST_STEPS * grid.dt if is_singular_at_end(model, grid) else grid.T
    return ReferenceSteps(fine_steps, pieces, _DRIFT_TIMES if model.is_timed else 1, averaging_end)


_cached_steps = cached_by_model(_plan_steps)


def _drift_error(model: Coefficients, grid: Grid) -> float:
    """The largest relative error of Euler's steps, for the drift's slopes at the start's x."""
    if not (model.function or any("x" in formula.variables for formula in model.formulas)):
        return 0.0
    x, looks = model.x0, _DRIFT_TIMES if model.is_timed else 1
    near = (x + 1e-6 * (1 + abs(x))).clip(*model.family.domain)
    nudged = np.array([near, (near + x.mean()) / 2])  # the second gives the slope on the way in
    times = [grid.t0 + grid.duration * n / looks for n in range(looks)]
    with np.errstate(all="ignore"):
        rises = [
            [model.drift_values(to, t) - model.drift_values(x, t) for to in nudged] for t in times
        ]
        slopes = np.nan_to_num(rises / (nudged - x))
        # Under a push the error keeps growing. Under a pull it does while the spread shrinks.
        time_constants = np.where(slopes < 0, _contraction(model, abs(slopes)), np.inf)
        growth = np.minimum(abs(slopes) * grid.duration, time_constants)
        return float(np.max(abs(slopes) * grid.dt / 2 * growth))


def _contraction(model: Coefficients, pull: Floats) -> Floats:
    """The time constants in which this pull shrinks the start to where the repulsion holds it."""
    if model.starts_in_equilibrium:
        return np.full_like(pull, 1 / math.e)
    held = np.mean(model.gamma) * model.d / (2 * pull)  # the particles' variance there
    return np.asarray(np.fmax(np.log(model.x0.var() / held) / 2, 1 / math.e))
