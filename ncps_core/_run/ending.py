"""A drift that soars at a run's end. Every grid falls short there, the check's too."""

import numpy as np

from .._kernels.jit import Floats
from .._model.coefficients import Coefficients
from .grid import Grid

_SHRINK, _STRIDES, _ROUNDS = 0.9, 20, 8  # the time left falls to 5e-8 of a step


def _somewhere(model: Coefficients) -> Floats:
    """Inside every domain, and off the 0 at which a drift often vanishes."""
    return 0.9 * model.x0 + 0.05


def soars_at_end(model: Coefficients, grid: Grid) -> bool:
    if not model.is_timed:
        return False
    x, times = _somewhere(model), [grid.T - grid.dt * left for left in (1, 1 / 2, 1 / 3, 1e-3)]
    with np.errstate(all="ignore"):
        *before, last = (abs(model.drift_values(x, t)) for t in times)
    return bool((last > 3 * np.max(before, axis=0)).any())


def last_step_error(model: Coefficients, grid: Grid, x: Floats) -> float:
    """How far one step of the drift from x is from its flow to T; infinite if that has no end."""
    left, moves = grid.dt, []
    with np.errstate(all="ignore"):
        stepped = x + left * model.drift_values(x, grid.T - left)
        for _ in range(_ROUNDS):
            before = x
            for _ in range(_STRIDES):
                x = x + (1 - _SHRINK) * left * model.drift_values(x, grid.T - left)
                left *= _SHRINK
            moves.append(np.linalg.norm(x - before))
            if left < 1e-12 * grid.T and len(moves) > 1:  # float64 would soon round t to T
                break
        settles = moves[-1] <= max(moves[-2] / 2, 1e-9 * np.linalg.norm(x))
        return float(np.linalg.norm(x - stepped)) if settles else np.inf


def never_settles(model: Coefficients, grid: Grid) -> bool:
    return soars_at_end(model, grid) and last_step_error(model, grid, _somewhere(model)) == np.inf
