"""Only the repulsion between neighbours is implicit."""

import math

from .._kernels.implicit import solve_all_pairs
from .._kernels.jit import Floats, flat, helper
from .._kernels.neighbours import FREE, TARGET, TOLERANCE, WANTED, neighbour_gaps, store_solution
from .._kernels.pairs import far_stiffness, repulsion
from .._kernels.program import fill
from .._kernels.state import Pairs, State
from ._scheme import Scheme

_STIFFNESS_LIMIT = 4.0
# If second neighbours are at least s apart, k-th neighbours are ⌊k/2⌋·s apart, so a particle's far
# stiffness is at most 4·ζ(2)·γ/s².
_STIFFNESS_BOUND = 4.0 * math.pi**2 / 6.0


@helper
def _mark_safe_lanes(pairs: Pairs, state: State, h: float, safe: Floats) -> int:
    """Mark the lanes whose far pairs may be explicit, and count the others."""
    x = state.x
    d, lanes = x.shape
    lower, upper, crowded = flat(x), flat(x[2:]), False
    least_span = math.sqrt(h * _STIFFNESS_BOUND * pairs.largest / _STIFFNESS_LIMIT)
    for m in range(upper.size):
        crowded |= upper[m] - lower[m] < least_span
    fill(safe, 1.0)
    unsafe = 0
    if crowded:
        stiffness = state.work[FREE]
        far_stiffness(pairs, x, stiffness)
        for i in range(d):
            for lane in range(lanes):
                safe[lane] = 0.0 if h * stiffness[i, lane] > _STIFFNESS_LIMIT else safe[lane]
        for lane in range(lanes):
            unsafe += safe[lane] == 0
    return unsafe


def step(pairs: Pairs, state: State, h: float, elapsed: float) -> None:
    work, wanted = state.work, state.lane_work[WANTED]
    unsafe = _mark_safe_lanes(pairs, state, h, wanted)
    if unsafe < wanted.size:
        repulsion(pairs, state.x, 2, work[TARGET], work[FREE])
        target, x = flat(work[TARGET]), flat(state.x)
        drift, noise = flat(state.drift), flat(state.noise)
        for m in range(x.size):
            target[m] = x[m] + h * (target[m] + drift[m]) + noise[m]
        neighbour_gaps(pairs, state, h, TOLERANCE)
        store_solution(state)
    if unsafe:
        for lane in range(wanted.size):
            wanted[lane] = 1.0 - wanted[lane]
            state.flagged[lane] += int(wanted[lane])
        solve_all_pairs(pairs, state, h)


SCHEME = Scheme(
    name="neighbour-implicit",
    title="Neighbour-implicit",
    formula=(
        r"x' = x + \Delta\, F_{\text{near}}(x') + \Delta\, (F - F_{\text{near}})(x)"
        r" + \Delta\, b(x) + n"
    ),
    source="This project's own variant of Ngo and Taguchi's scheme; it has no published proof.",
    changes=(
        "Only the repulsion between neighbours is implicit, which is enough to keep the order. "
        "Where the other pairs are too stiff to be explicit, that step is semi-implicit."
    ),
    keeps_order=True,
    _step=step,
    _is_implicit=True,
    _least_order=0.5,
    _flag_note=(
        "The particles were too crowded for an explicit far field on {share} of the steps, "
        "so those were taken by semi-implicit, which is slower."
    ),
    _flag_share=0.05,
)
