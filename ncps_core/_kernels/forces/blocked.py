"""The 1/r force for a uniform γ and a moderate d, in SIMD: four pairs share one division.

The direct sum waits for the divider, while the multipliers idle. Here the particles are laid out
twice in a row, so that the k-th partner of every particle of every lane is one flat slice.
"""

from ..runtime.jit import Floats, flat, inline
from ..runtime.simd import Vector, broadcast, loader, store
from .field import FAR_STIFFNESS, WHOLE_FORCE, Field, ask_direct_sum

# Between these sizes, and at 0, no product of eight differences leaves float64's range.
_SMALLEST, _LARGEST = 2.0**-70, 2.0**120
_WIDTH = 8
_load = loader(_WIDTH)


@inline
def _is_extreme(x: float) -> bool:
    return (abs(x) > _LARGEST) | ((abs(x) < _SMALLEST) & (x != 0))


@inline
def _apart(x: Vector, twice: Floats, m: int, squared: bool) -> Vector:
    distance = x - _load(twice, m)
    return distance * distance if squared else distance


@inline
def _add_up(twice: Floats, size: int, lanes: int, skipped: int, squared: bool, out: Floats) -> None:
    """Over all partners but the `skipped` nearest on each side, counted round the ends."""
    for m in range(0, size, _WIDTH):
        x, k, stop = _load(twice, m), m + (1 + skipped) * lanes, m + size - skipped * lanes
        total = broadcast(x, 0.0)
        while k + 3 * lanes < stop:
            a, b = _apart(x, twice, k, squared), _apart(x, twice, k + lanes, squared)
            top, bottom = a + b, a * b
            k += 2 * lanes
            a, b = _apart(x, twice, k, squared), _apart(x, twice, k + lanes, squared)
            total += (top * (a * b) + (a + b) * bottom) / (bottom * (a * b))
            k += 2 * lanes
        while k < stop:
            total += 1.0 / _apart(x, twice, k, squared)
            k += lanes
        store(out, m, total)


def kernel(request: int, field: Field, given: Floats, h: float, out: Floats) -> None:
    if request > FAR_STIFFNESS:
        ask_direct_sum(field, request, given, h, out)
        return
    (d, lanes), x, total, gamma = given.shape, flat(given), flat(out), field.pairs.largest
    twice, sums = field.sums.twice, field.sums.twice[2 * x.size + _WIDTH :]
    again, any_extreme = twice[x.size :], False
    for m in range(x.size):
        twice[m] = again[m] = x[m]
        any_extreme |= _is_extreme(x[m])
    if request == FAR_STIFFNESS:
        _add_up(twice, x.size, lanes, 1, True, sums)
    else:
        _add_up(twice, x.size, lanes, int(request != WHOLE_FORCE), False, sums)
    if request != WHOLE_FORCE:  # the two ends are no neighbours
        for lane in range(lanes):
            push = 1.0 / (given[d - 1, lane] - given[0, lane])
            sums[lane] += push * push if request == FAR_STIFFNESS else -push
            sums[x.size - lanes + lane] += push * push if request == FAR_STIFFNESS else push
    if not any_extreme:
        for m in range(x.size):
            total[m] = gamma * sums[m]
        return
    ask_direct_sum(field, request, given, h, out)
    for lane in range(lanes):
        is_extreme = False
        for i in range(d):
            is_extreme |= _is_extreme(given[i, lane])
        if not is_extreme:
            for i in range(d):
                out[i, lane] = gamma * sums[i * lanes + lane]
