"""Only the repulsion between neighbours is implicit."""

import math

from .._kernels.forces.field import FAR_FORCE, FAR_STIFFNESS, Field, ask
from .._kernels.gaps import Chain
from .._kernels.runtime.jit import Floats, flat, helper
from .._kernels.solvers.neighbours import neighbour_gaps, store_solution
from .._kernels.solvers.state import State, step_implicitly
from ._scheme import Method, Scheme

_STIFFNESS_LIMIT = 4.0
# If second neighbours are at least s apart, k-th neighbours are ⌊k/2⌋·s apart, so a particle's far
# stiffness is at most 4·ζ(2)·γ/s².
_STIFFNESS_BOUND = 4.0 * math.pi**2 / 6.0


@helper
def _may_be_stiff(chain: Chain, x: Floats, gamma: float, h: float) -> bool:
    """False where a bound shows, without a pass over the pairs, that every lane is safe."""
    d, lanes = x.shape
    for_walls = 0.25 * _STIFFNESS_LIMIT * chain.low_wall
    least_span = math.sqrt(h * _STIFFNESS_BOUND * gamma / (_STIFFNESS_LIMIT - for_walls))
    lower, upper, stiff = flat(x), flat(x[2:]), False
    for m in range(upper.size):
        stiff |= upper[m] - lower[m] < least_span
    if chain.ring:
        for lane in range(lanes):
            stiff |= chain.span + x[0, lane] - x[d - 2, lane] < least_span
            stiff |= chain.span + x[1, lane] - x[d - 1, lane] < least_span
    # Beyond a wall, the second neighbour is a mirror image.
    if chain.low_wall:
        for lane in range(lanes):
            low, high = x[1, lane], chain.span - x[d - 2, lane]
            stiff |= min(low + x[0, lane], high + chain.span - x[d - 1, lane]) < least_span
            of_low_wall = chain.strength[0, 0] * (1 + 1 / low**2)
            stiff |= h * (of_low_wall + chain.strength[d, 0] * (1 + 1 / high**2)) > for_walls
    return stiff


@helper
def _mark_safe_lanes(field: Field, state: State, h: float) -> int:
    """Clear `wanted` on the lanes whose far force is too stiff to be explicit, and count them."""
    if not _may_be_stiff(field.chain, state.x, field.pairs.largest, h):
        return 0
    stiffness, safe, unsafe = state.scratch.spare, state.wanted, 0
    ask(field, FAR_STIFFNESS, state.x, h, stiffness)
    for i in range(stiffness.shape[0]):
        for lane in range(safe.size):
            safe[lane] = 0.0 if h * stiffness[i, lane] > _STIFFNESS_LIMIT else safe[lane]
    for lane in range(safe.size):
        unsafe += safe[lane] == 0
    return unsafe


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    wanted, unsafe = state.wanted, _mark_safe_lanes(field, state, h)
    if unsafe < wanted.size:
        ask(field, FAR_FORCE, state.x, h, state.scratch.target)
        target, x = flat(state.scratch.target), flat(state.x)
        drift, noise = flat(state.drift), flat(state.noise)
        for m in range(x.size):
            target[m] = x[m] + h * (target[m] + drift[m]) + noise[m]
        neighbour_gaps(field, state, h, state.tolerance)
        store_solution(field, state)
    if unsafe:
        for lane in range(wanted.size):
            wanted[lane] = 1.0 - wanted[lane]
            state.flagged[lane] += int(wanted[lane])
        step_implicitly(field, state, h, elapsed)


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
    _method=Method(
        step,
        is_implicit=True,
        least_order=0.5,
        resolves_gaps_to=0.15,
        flag="fell-back",
    ),
)
