"""The error where the drift is singular at T. No grid resolves that, nor does the reference."""

import numpy as np

from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from .._model.grid import Grid

_SHRINK, _STRIDES, _ROUNDS = 0.9, 20, 6  # the time left falls to 3e-6 of a step
# A round's move over that of the round before, were the move left a power p of the time left.
_SLOW, _ENDLESS = (_SHRINK ** (_STRIDES * p) for p in (0.9, 0.005))


def typical_start(model: Coefficients) -> Floats:
    """Inside every domain, and off the 0 at which a drift often vanishes."""
    return 0.9 * model.x0 + 0.05


def is_singular_at_end(model: Coefficients, grid: Grid) -> bool:
    if not model.is_timed:
        return False
    x, times = typical_start(model), [grid.T - grid.dt * left for left in (1, 1 / 2, 1 / 3, 1e-3)]
    with np.errstate(all="ignore"):
        *before, last = (abs(model.drift_values(x, t)) for t in times)
    return bool((last > 3 * np.max(before, axis=0)).any())


def missed_at_end(model: Coefficients, grid: Grid, x: Floats) -> float:
    """How far a path that ends at x is from where the drift's flow would take it by T."""
    left, flowed, moves = grid.dt, x, []
    with np.errstate(all="ignore"):
        for _ in range(_ROUNDS):
            before = flowed
            for _ in range(_STRIDES):
                flowed = flowed + (1 - _SHRINK) * left * model.drift_values(flowed, grid.T - left)
                left *= _SHRINK
            moves.append(flowed - before)
            if left < 1e-11 * grid.T and len(moves) > 1:  # float64 would soon round t to T
                break
        earlier, last = (float(np.linalg.norm(move)) for move in moves[-2:])
        if last <= max(_SLOW * earlier, 1e-12 * np.linalg.norm(flowed)):  # a step can follow it
            stepped = x + grid.dt * model.drift_values(x, grid.T - grid.dt)
            return float(np.linalg.norm(flowed - stepped))
        if not last < _ENDLESS * earlier:
            return np.inf
        return float(np.linalg.norm(flowed + moves[-1] * last / (earlier - last) - x))
