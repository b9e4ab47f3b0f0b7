"""Input that runs, but may not mean what its author meant."""

import math
from collections.abc import Iterator

import numpy as np

from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from .._model.functions import Function
from .._model.grid import Grid
from .diagnostic import Diagnostic, warning

_SAMPLE = 100_000
_TOLERATED_RATIO = 1.1  # of variances
_FALSE_ALARMS = 1e-9


def of_increments(dW: Floats, grid: Grid) -> Iterator[Diagnostic]:
    """Zeros and repeats, as in antithetic paths, are no evidence on the variance."""
    chosen = np.random.default_rng(0).integers(dW.size, size=_SAMPLE) if dW.size > _SAMPLE else ...
    sizes = np.unique(abs(dW.flat[chosen]))
    if not (sizes := sizes[sizes > 0]).size:
        return
    scale = math.hypot(*sizes.tolist()) / math.sqrt(sizes.size * grid.dt)
    log_ratio = 2 * math.log(min(max(scale, 1e-100), 1e100))
    # Chernoff's bound on the chance of this mean square, by the χ² law.
    log_chance = -sizes.size / 2 * (math.expm1(log_ratio) - log_ratio)
    if abs(log_ratio) > math.log(_TOLERATED_RATIO) and log_chance < math.log(_FALSE_ALARMS):
        yield warning("increments-unscaled", size=scale * math.sqrt(grid.dt), dt=grid.dt)


def of_functions(model: Coefficients, grid: Grid) -> Iterator[Diagnostic]:
    for function in model.functions:
        arguments, is_guess, overridden = function.signature
        if overridden:
            data = {"field": function.field, "name": overridden, "is_time": arguments == "xt"}
            yield warning("default-overridden", None, **data)
        elif is_guess and _follows_time_alone(function, model, grid):
            yield warning("positions-ignored", field=function.field)


def _follows_time_alone(function: Function, model: Coefficients, grid: Grid) -> bool:
    """As one does that was written as f(t, x), ignores its t, and is called as f(x, t)."""
    x = model.x0
    moved = (x + 1e-3 * (1 + abs(x)) * model.labels / model.d).clip(*model.family.domain)
    early, late = grid.t0 + 0.37 * grid.duration, grid.t0 + 0.81 * grid.duration
    try:
        here, there, later = function(x, early), function(moved, early), function(x, late)
    except Exception:  # the run itself may never go there
        return False
    return np.array_equal(here, there) and not np.array_equal(here, later)
