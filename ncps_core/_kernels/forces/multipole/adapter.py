"""The 1/r force for a uniform γ and a large d. Hands each lane to `summation`, sorted and scaled.

A lane falls back on the direct sum if it has a tie or a gap too small beside the particles' spread,
or if its far force is wanted and its particles are out of order.
"""

import math

import numpy as np

from ...runtime.arrays import copy, fill
from ...runtime.jit import Floats, Ints, flat, helper, inline_by_numba, not_constant
from ..field import FAR_PRODUCT, FAR_STIFFNESS, LINEARISE, WHOLE_FORCE, Field, ask_direct_sum
from . import summation
from .boxes import HIGH, LOW, SUM, WEIGHT, Boxes

# As shares of the particles' spread. Below the first, a product of eight distances could underflow.
# Below the second, HIGH and LOW would not hold a sum of gaps to its own relative precision.
_LEAST_DISTANCE, _LEAST_GAP = 2.0**-120, 2.0**-52


@inline_by_numba
def _sort(x: Floats, order: Ints, spare: Ints) -> None:
    """A merge sort. The number of passes is even, so that the result ends up in `order`."""
    d, run = order.size, 1
    for i in range(d):
        order[i] = i
    while run < d:
        for _ in range(2):
            for first in range(0, d, 2 * run):
                middle, stop = min(first + run, d), min(first + 2 * run, d)
                left, right = first, middle
                for slot in range(first, stop):
                    from_left = right == stop or (
                        left < middle and x[order[left]] <= x[order[right]]
                    )
                    spare[slot] = order[left if from_left else right]
                    left, right = left + from_left, right + 1 - from_left
            order, spare, run = spare, order, 2 * run


@helper
def _copy_lane(values: Floats, lane: int, out: Floats) -> None:
    if values.shape[1] == 1:
        copy(out, flat(values))
        return
    for i in range(out.size):
        out[i] = values[i, lane]


@helper
def _scale(points: Floats, d: int, size: float) -> float:
    """By a power of 2, which rounds nothing. The last leaf is filled with its last particle."""
    if not 2.0**-1000 < size < 2.0**1000:
        return 0.0
    exponent = np.float64(size).view(np.int64) >> 52
    scale = np.int64((2045 - exponent) << 52).view(np.float64)
    for row in range(2):
        values = points[row]
        fill(values[d:], values[d - 1])
        for i in range(values.size):
            values[i] *= scale
    return scale


@helper
def _is_spaced(x: Floats) -> bool:
    upper, least, is_spaced = x[1:], _LEAST_DISTANCE * max(abs(x[0]), abs(x[-1])), True
    for i in range(upper.size):
        is_spaced &= upper[i] - x[i] > least
    return is_spaced


@inline_by_numba
def _load_positions(boxes: Boxes, x: Floats, lane: int, may_sort: bool) -> float:
    """Returns the lane's entry of `Boxes.scales`, negated if it had to be sorted."""
    points, d, sign, is_finite = boxes.points[lane], boxes.d, 1.0, True
    high, spare = points[HIGH][:d], points[LOW]
    _copy_lane(x, lane, high)
    for i in range(d):
        is_finite &= abs(high[i]) < math.inf
    if not is_finite:
        return math.nan
    if not _is_spaced(high):
        if not may_sort:
            return 0.0
        _sort(high, boxes.order[0], boxes.order[1])
        for i in range(d):
            high[i] = x[boxes.order[0, i], lane]
        sign = -1.0 * _is_spaced(high)
    fill(spare, 0.0)
    return sign * _scale(points, d, max(abs(high[0]), abs(high[-1])))


@inline_by_numba
def _load_gaps(boxes: Boxes, gaps: Floats, lane: int) -> float:
    """Positions by compensated summation of the gaps (Knuth's two-sum). Returns the scale."""
    points, total, lost, least = boxes.points[lane], 0.0, 0.0, math.inf
    points[HIGH, 0] = points[LOW, 0] = 0.0
    for i in range(1, boxes.d):
        gap, before = gaps[i, lane], total
        total += gap
        added = total - before
        lost += (before - (total - added)) + (gap - added)
        points[HIGH, i] = high = total + lost
        points[LOW, i] = lost - (high - total)
        least = min(least, gap)
    if not abs(total) < math.inf:
        return math.nan
    return _scale(points, boxes.d, total) if least > _LEAST_GAP * total else 0.0


@helper
def _sum_lane(
    boxes: Boxes, task: int, lane: int, strength: float, base: Floats, out: Floats
) -> None:
    """out = base + strength·sum, on this lane. `base` may be empty."""
    sums, scale = boxes.columns[SUM], abs(boxes.scales[lane])
    if scale > 0:
        summation.run_task(boxes, task, lane)
    again = scale if task >= summation.STIFFNESS else 1.0
    if boxes.scales[lane] < 0:
        for i in range(boxes.d):
            out[boxes.order[0, i], lane] = sums[i] * scale * strength
        return
    for i in range(boxes.d):
        out[i, lane] = sums[i] * scale * strength * again + (base[i, lane] if base.size else 0.0)


def kernel(request: int, field: Field, given: Floats, h: float, out: Floats) -> None:
    boxes, diagonal, (d, lanes) = field.boxes, field.sums.diagonal, out.shape
    scales, weights = boxes.scales, boxes.columns[WEIGHT][:d]
    base, base_diagonal, strength = boxes.kept[0][:0], boxes.kept[1], field.pairs.largest
    task = not_constant(summation.STIFFNESS if request == FAR_STIFFNESS else summation.FAR_FORCES)
    task = not_constant(summation.ALL_FORCES) if request == WHOLE_FORCE else task
    if request >= LINEARISE:
        task = not_constant(summation.PRECISE_FORCES if request == LINEARISE else summation.PRODUCT)
        base, strength = boxes.kept[0], h * strength
        kept, total, on_lower = flat(base), flat(out), flat(field.sums.on_lower)
        for m in range(kept.size):
            kept[m] = total[m] - (on_lower[m] if request == FAR_PRODUCT else 0.0)
    if request == LINEARISE:
        copy(flat(base_diagonal), flat(diagonal))
    # The direct sum writes to every lane, so after it the loop starts again for the others.
    has_direct_sum, lane = False, not_constant(0)
    while lane < lanes:
        if request == LINEARISE:
            scales[lane] = _load_gaps(boxes, given, lane)
        elif request != FAR_PRODUCT:
            scales[lane] = _load_positions(boxes, given, lane, request == WHOLE_FORCE)
        if scales[lane] == 0 and not has_direct_sum:
            ask_direct_sum(field, request, given, h, out)
            has_direct_sum, lane = True, 0
            continue
        if scales[lane] != 0:
            if request == FAR_PRODUCT:
                _copy_lane(given, lane, weights)
            else:
                fill(weights, 1.0)
            if abs(scales[lane]) > 0:
                summation.run_task(boxes, not_constant(summation.UPWARD_PASS), lane)
            _sum_lane(boxes, task, lane, strength, base, out)
            if request == LINEARISE:
                _sum_lane(
                    boxes,
                    not_constant(summation.STIFFNESS),
                    lane,
                    strength,
                    base_diagonal,
                    diagonal,
                )
        lane += 1
