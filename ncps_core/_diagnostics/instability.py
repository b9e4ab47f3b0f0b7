"""Steps that are unstable for the drift. The kernel keeps the suspects, and they are tried here."""

import math

import numpy as np
from numpy.typing import NDArray

from .._kernels.monitors.hazards import LARGE_OVERSHOOT, OVERSHOOTS_IN_A_ROW
from .._kernels.runtime.jit import Floats, Ints
from .._model.coefficients import Coefficients
from .._stepping.stepper import Stepper

_MOST_HALVINGS = 400


def stable_halvings(
    stepper: Stepper, h: float, diverged: NDArray[np.bool_], met_a_pole: NDArray[np.bool_]
) -> Ints:
    """For each path, how often to halve the step h to make it stable; 0 if it is."""
    model, seen, start = stepper.setup.model, stepper.block.overshoots, stepper.start
    needed = np.zeros(diverged.size, np.int64)
    if not seen.last_x.size:
        return needed
    lanes = np.flatnonzero(((seen.in_a_row >= OVERSHOOTS_IN_A_ROW) | diverged) & ~met_a_pole)
    if lanes.size:
        for x, t in ((seen.during_x, seen.during_t), (seen.before_x, seen.before_t)):
            times = np.fmax(t[lanes], stepper.setup.grid.t0)  # 0 where no step was kept
            halvings = _halvings(model, x.T[lanes], times, h)
            needed[lanes[halvings > 0]] = halvings[halvings > 0]
    # An implicit scheme hides a first step that reverses the particles' order: it sorts them again.
    width = np.ptp(start, axis=1, keepdims=True)
    least_kick = np.where(width > 0, LARGE_OVERSHOOT * width, np.inf)
    at_start = _halvings(model, start, np.full(len(start), stepper.setup.grid.t0), h, least_kick)
    return np.where(at_start, at_start, needed)


def usual_halvings(halvings: Ints) -> int:
    """Enough for half of the unstable paths, or 0 if there are none.

    The worst path is no guide: it was thrown far out, where a finer step would not take it.
    """
    unstable = np.sort(halvings[halvings > 0])
    return int(unstable[unstable.size // 2]) if unstable.size else 0


def _halvings(
    model: Coefficients, x: Floats, t: Floats, h: float, least_kick: Floats | float = 0.0
) -> NDArray[np.int64]:
    """0 where the drift's own Euler step from x is stable; else halvings that make it amply so."""

    def drift(at: Floats) -> Floats:
        if model.function:
            return np.array(
                [model.stepped_drift(*pair) for pair in zip(at, t.tolist(), strict=True)]
            )
        return model.stepped_drift(at, t[:, None])

    def overshoots(step: float, limit: float, least: Floats | float = 0.0) -> NDArray[np.bool_]:
        change = start - drift(x + step * start)
        return np.asarray(((change / start > limit) & (step * abs(change) > least)).any(axis=1))

    with np.errstate(all="ignore"):
        start = drift(x)
        start = np.where(np.isfinite(start), start, 0.0)
        halvings, unstable = np.zeros(len(x), np.int64), overshoots(h, 2.0, least_kick)
        for count in range(1, _MOST_HALVINGS):
            if not unstable.any():
                break
            halvings[unstable] = count
            unstable &= overshoots(math.ldexp(h, -count), 0.5)
    return halvings * ~unstable  # at a jump, no step is small enough
