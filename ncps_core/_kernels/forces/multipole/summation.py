"""Sums of 1/r and 1/r² over sorted points in O(d): a fast multipole method, by interpolation.

Runs of particles form a binary tree of boxes. Seen from afar, a box is a few weighted Chebyshev
nodes, and the field of distant boxes inside it is the polynomial through its nodes. The upward
pass finds the weights. The downward pass finds the polynomials, and sums near leaves directly.
Every particle's sum has one fixed order, whichever thread takes which piece.
"""

import numpy as np

from ...runtime import work_queue
from ...runtime.arrays import fill
from ...runtime.jit import Floats, entry, helper, inline, inline_by_numba, not_constant
from ...runtime.simd import Vector, broadcast, horizontal_sum, loader, store
from .boxes import CENTRE, DISTANT_STIFFNESS, HIGH, LEAF, LOW, NODES, RADIUS, SUM, WEIGHT, Boxes

# The tasks. All but the first put a sum into SUM, for the lane that the queue names.
UPWARD_PASS = 0  # the boxes' weights, from WEIGHT; before any other task
ALL_FORCES = 1  # Σ 1/r
FAR_FORCES = 2  # the same without the neighbours, like the rest
PRECISE_FORCES = 3  # the same with LOW, like the rest
STIFFNESS = 4  # Σ 1/r²
PRODUCT = 5  # Σ (wᵢ − wⱼ)/r², after STIFFNESS with weights of 1

# Beyond this many radii from a box's centre, each node divides the error by 4.16.
_DISTANT = 2.2
_PIECE_LEVEL = 5
_WIDTH = 8
_ANGLES = np.pi * (np.arange(NODES) + 0.5) / NODES
_NODES = np.cos(_ANGLES)
# Values at the nodes, times this, are the coefficients of their Chebyshev series.
_TO_SERIES = np.cos(np.outer(_ANGLES, np.arange(NODES))) * np.r_[1, [2] * (NODES - 1)] / NODES
_TO_WEIGHTS = _TO_SERIES.T.copy()
# Entry 17 + i − j says whether j acts on i, with neighbours and without. The first 8 are 0.
_MASK = np.array(
    [[e > 7 and abs(e - 17) > skipped for e in range(32)] for skipped in (0, 1)], float
)

_load_nodes, _load = loader(NODES), loader(_WIDTH)


@inline
def _weights_at_nodes(places: Vector, weights: Vector) -> Vector:
    """Of points at these places in [−1, 1]. It is the transpose of interpolation."""
    before, term, doubled = weights * places, weights, places + places
    total = broadcast(places, 0.0)
    for k in range(NODES):
        total += horizontal_sum(term) * _load_nodes(_TO_WEIGHTS, k * NODES)
        before, term = term, doubled * term - before
    return total


@inline
def _series_at(series: Floats, places: Vector) -> Vector:
    """By Clenshaw's recurrence."""
    last, before, doubled = broadcast(places, 0.0), broadcast(places, 0.0), places + places
    for k in range(NODES - 1, 0, -1):
        last, before = doubled * last + (series[k] - before), last
    return places * last + (series[0] - before)


@inline
def _particles_in(box: Floats, points: Floats, first: int) -> Vector:
    high, low = _load_nodes(points[HIGH], first), _load_nodes(points[LOW], first)
    return (high - box[CENTRE] + low) * (1.0 / box[RADIUS])


@inline
def _nodes_in(box: Floats, half: Floats) -> Vector:
    return (half[CENTRE] - box[CENTRE] + _load_nodes(half, 0)) * (1.0 / box[RADIUS])


@inline
def _exists(boxes: Boxes, number: int, level: int) -> bool:
    return ((number << level) - (1 << boxes.depth)) * LEAF < boxes.d


@helper
def _upward_pass(boxes: Boxes, points: Floats, level: int, first_leaf: int, stop_leaf: int) -> None:
    """Find the extent and the weights of this level's boxes over these leaves."""
    tree, leaves = boxes.tree, 1 << boxes.depth
    for number in range((leaves + first_leaf) >> level, ((leaves + stop_leaf - 1) >> level) + 1):
        box, first, halves = tree[number], ((number << level) - leaves) * LEAF, 2
        low, high = points[HIGH, first], points[HIGH, min(first + (LEAF << level), boxes.d) - 1]
        centre = 0.5 * (low + high)
        radius = 0.5 * (high - low) + 2.0**-51 * abs(centre) + 2.0**-122  # with room for LOW
        if level:
            halves = 1 + _exists(boxes, 2 * number + 1, level - 1)
            for n in range(2 * number, 2 * number + halves):
                radius = max(radius, abs(tree[n, CENTRE] - centre) + tree[n, RADIUS])
        box[CENTRE], box[RADIUS] = centre, radius
        store(box, 0, radius * _load_nodes(_NODES, 0))
        total = broadcast(_load_nodes(box, 0), 0.0)
        for n in range(halves):
            if level:
                half = tree[2 * number + n]
                places, weights = _nodes_in(box, half), _load_nodes(half, NODES)
            else:
                places = _particles_in(box, points, first + n * NODES)
                weights = _load_nodes(boxes.columns[WEIGHT], first + n * NODES)
            total += _weights_at_nodes(places, weights)
        store(box, NODES, total)


@inline
def _over_one_denominator(
    a: tuple[Vector, Vector],
    b: tuple[Vector, Vector],
    c: tuple[Vector, Vector],
    d: tuple[Vector, Vector],
) -> Vector:
    """The sum of four fractions, for one division."""
    left, right = a[1] * b[1], c[1] * d[1]
    top = (a[0] * b[1] + b[0] * a[1]) * right + (c[0] * d[1] + d[0] * c[1]) * left
    return top / (left * right)


@inline
def _of_node(source: Floats, k: int, x: Vector, squared: bool) -> tuple[float, Vector]:
    apart = x - source[k]
    return source[NODES + k], apart * apart if squared else apart


@inline
def _add_box(target: Floats, source: Floats, squared: bool, values: Floats) -> None:
    for m in range(0, NODES, _WIDTH):
        x, total = target[CENTRE] - source[CENTRE] + _load(target, m), _load(values, m)
        for k in range(0, NODES, 4):
            total += _over_one_denominator(
                _of_node(source, k, x, squared),
                _of_node(source, k + 1, x, squared),
                _of_node(source, k + 2, x, squared),
                _of_node(source, k + 3, x, squared),
            )
        store(values, m, total)


@inline_by_numba
def _local_expansion(boxes: Boxes, thread: int, task: int, number: int, level: int) -> None:
    """From the parent's series and near boxes to this box's. Adjacent boxes are always near."""
    tree, near, series = boxes.tree, boxes.near[thread], boxes.series[thread]
    box, values, counts = tree[number], series[-1], near[tree.shape[0] :]
    store(values, 0, _series_at(series[level + 1], _nodes_in(tree[number >> 1], box)))
    own, count = 1 << (boxes.depth - level), 0
    for n in range(2 * counts[level + 1]):
        other = 2 * near[(own >> 1) + (n >> 1)] + (n & 1)
        if not _exists(boxes, other, level):
            continue
        source = tree[other]
        small, large = min(box[RADIUS], source[RADIUS]), max(box[RADIUS], source[RADIUS])
        if abs(other - number) < 2 or abs(box[CENTRE] - source[CENTRE]) < _DISTANT * large + small:
            near[own + count] = other
            count += 1
        elif task >= STIFFNESS:
            _add_box(box, source, True, values)
        else:
            _add_box(box, source, False, values)
    counts[level] = count
    total = broadcast(_load_nodes(values, 0), 0.0)
    for k in range(NODES):
        total += values[k] * _load_nodes(_TO_SERIES, k * NODES)
    store(series[level], 0, total)


@inline
def _of_particle(
    boxes: Boxes, points: Floats, task: int, i: int, j: int, is_masked: bool
) -> tuple[Vector, Vector]:
    """The fraction that particle j adds to each of those from i on."""
    source = np.uint64(j)  # a signed index would be checked for counting from the end
    apart = _load(points[HIGH], i) - points[HIGH, source]
    top = broadcast(apart, 1.0)
    if task >= PRECISE_FORCES:
        apart += _load(points[LOW], i) - points[LOW, source]
    if task >= STIFFNESS:
        apart *= apart
    if task == PRODUCT:
        top = _load(boxes.columns[WEIGHT], i) - boxes.columns[WEIGHT, source]
    if is_masked:
        start = 17 + min(max(i - j, -9), 2) if j < boxes.d else 0
        mask = _load(_MASK, start + 32 * (task != ALL_FORCES))
        top, apart = top * mask, apart * mask + (1.0 - mask)
    return top, apart


@inline
def _of_four(boxes: Boxes, points: Floats, task: int, i: int, j: int, is_masked: bool) -> Vector:
    return _over_one_denominator(
        _of_particle(boxes, points, task, i, j, is_masked),
        _of_particle(boxes, points, task, i, j + 1, is_masked),
        _of_particle(boxes, points, task, i, j + 2, is_masked),
        _of_particle(boxes, points, task, i, j + 3, is_masked),
    )


@inline
def _add_leaf(boxes: Boxes, points: Floats, task: int, target: int, source: int) -> None:
    """The leaves are given by their first particles."""
    sums, d = boxes.columns[SUM], boxes.d
    for i in range(target, min(target + LEAF, d), _WIDTH):
        total = _load(sums, i)
        for j in range(source, min(source + LEAF, d), 4):
            if not -4 <= j - i <= _WIDTH and j + 4 <= d:
                total += _of_four(boxes, points, task, i, j, False)
            else:
                total += _of_four(boxes, points, task, i, j, True)
        store(sums, i, total)


@inline_by_numba
def _sum_in_leaf(boxes: Boxes, points: Floats, thread: int, task: int, leaf: int) -> None:
    leaves, near, first = 1 << boxes.depth, boxes.near[thread], leaf * LEAF
    for i in range(first, first + LEAF, NODES):
        places = _particles_in(boxes.tree[leaves + leaf], points, i)
        distant = _series_at(boxes.series[thread, 0], places)
        if task == STIFFNESS:
            store(points[DISTANT_STIFFNESS], i, distant)
        if task == PRODUCT:
            own = _load_nodes(boxes.columns[WEIGHT], i)
            distant = own * _load_nodes(points[DISTANT_STIFFNESS], i) - distant
        store(boxes.columns[SUM], i, distant)
    for n in range(near[2 * leaves]):
        source = (near[leaves + n] - leaves) * LEAF
        # In each branch the compiler knows enough of the task to leave no choice in the loop.
        if task < PRECISE_FORCES or task < PRODUCT:
            _add_leaf(boxes, points, task, first, source)
        else:
            _add_leaf(boxes, points, PRODUCT, first, source)


@inline_by_numba
def _downward_pass(
    boxes: Boxes, points: Floats, thread: int, task: int, first: int, stop: int
) -> None:
    """Over these leaves. Of a leaf's ancestors, only those that the last one lacked are new."""
    near, depth = boxes.near[thread], boxes.depth
    near[1] = near[(2 << depth) + depth] = 1
    fill(boxes.series[thread, depth], 0.0)
    for leaf in range(first, stop):
        for level in range(depth - 1, -1, -1):
            if leaf == first or leaf & ((1 << level) - 1) == 0:
                _local_expansion(boxes, thread, task, ((1 << depth) + leaf) >> level, level)
        _sum_in_leaf(boxes, points, thread, task, leaf)


@helper
def _take_pieces(boxes: Boxes, thread: int) -> None:
    queue, leaves = boxes.queue, boxes.columns.shape[1] // LEAF
    while True:
        piece = work_queue.claim(queue)
        if piece < 0:
            return
        task, points = queue[work_queue.TASK], boxes.points[queue[work_queue.LANE]]
        first, stop = piece << _PIECE_LEVEL, min((piece + 1) << _PIECE_LEVEL, leaves)
        if task == UPWARD_PASS:
            for level in range(min(_PIECE_LEVEL, boxes.depth) + 1):
                _upward_pass(boxes, points, level, first, stop)
        else:
            _downward_pass(boxes, points, thread, task, first, stop)
        work_queue.finish(queue)


@inline
def run_task(boxes: Boxes, task: int, lane: int) -> None:
    leaves, zero = boxes.columns.shape[1] // LEAF, not_constant(0)
    boxes.queue[work_queue.LANE] = lane
    work_queue.post(boxes.queue, task, ((leaves - 1) >> _PIECE_LEVEL) + 1)
    _take_pieces(boxes, zero)
    work_queue.wait_for_the_rest(boxes.queue)
    if task == UPWARD_PASS:
        for level in range(_PIECE_LEVEL + 1, boxes.depth + 1):
            _upward_pass(boxes, boxes.points[lane], level, zero, leaves)


@entry
def assist(boxes: Boxes, thread: int) -> None:
    """A helper thread's loop: take pieces from the work queue until dismissed."""
    while work_queue.keep_helping(boxes.queue):
        _take_pieces(boxes, thread)
