"""The far force of pairs that repel with γ·ct(distance); `cotangent_gaps` defines ct.

The addition formula ct(a + b) = (ct a·ct b − λ)/(ct a + ct b) leads from one diagonal of pairs to
the next. So a pair costs one division, nothing overflows, and a tight cluster keeps its precision.
"""

from ..runtime.arrays import copy, fill
from ..runtime.jit import Floats, flat, helper, inline
from .cotangent_gaps import add_across, add_gap_product, correct_gaps, set_diagonal
from .field import FAR_FORCE, FAR_PRODUCT, FAR_STIFFNESS, LINEARISE, Field

NEEDS_GAPS = (FAR_FORCE, FAR_STIFFNESS, LINEARISE)


@inline
def _added(first: float, second: float, curvature: float) -> float:
    return (first * second - curvature) / (first + second)


@helper
def _diagonals(field: Field) -> range:
    """The values of j − i for pairs that are not neighbours. Also starts the recurrence."""
    copy(flat(field.sums.distance), flat(field.curve.cotangent[1:]))
    return range(2, min(field.pairs.reach + 1, field.sums.distance.shape[0] - field.chain.ring))


@helper
def _correct_neighbours(field: Field, curvature: float) -> None:
    chain, curve = field.chain, field.curve
    correct_gaps(chain, curve, curvature)
    # Two particles on a ring have two gaps, but only one force. The shorter gap carries it.
    if chain.ring and len(curve.x) == 2:
        for lane in range(curve.gaps.shape[1]):
            row = 1 + (curve.gaps[2, lane] > curve.gaps[1, lane])
            curve.push[row, lane] = -chain.strength[row, lane] / curve.gaps[row, lane]
            curve.coupling[row, lane] = curve.push[row, lane] / curve.gaps[row, lane]
    if chain.ring:
        copy(curve.push[0], curve.push[-1])
        copy(curve.coupling[0], curve.coupling[-1])


@helper
def _add_force(field: Field, curvature: float, scale: float, out: Floats) -> None:
    pairs, total = field.pairs, flat(out)
    cotangent, on_lower = flat(field.sums.distance), flat(field.sums.on_lower)
    fill(on_lower, 0.0)
    for k in _diagonals(field):
        on_upper, gamma = flat(out[k:]), pairs.weights[pairs.starts[k] :]
        of_gap = flat(field.curve.cotangent[k:])
        for m in range(on_upper.size):
            apart = cotangent[m] = _added(cotangent[m], of_gap[m], curvature)
            push = scale * gamma[m] * apart
            on_upper[m] += push
            on_lower[m] += push
    for m in range(total.size):
        total[m] -= on_lower[m]
    add_across(field.curve.push, scale, -scale, out)


@helper
def _stiffness(field: Field, curvature: float, out: Floats) -> None:
    pairs, total = field.pairs, flat(out)
    cotangent, on_lower = flat(field.sums.distance), flat(field.sums.on_lower)
    fill(on_lower, 0.0)
    fill(total, 0.0)
    for k in _diagonals(field):
        on_upper, gamma = flat(out[k:]), pairs.weights[pairs.starts[k] :]
        of_gap = flat(field.curve.cotangent[k:])
        for m in range(on_upper.size):
            apart = cotangent[m] = _added(cotangent[m], of_gap[m], curvature)
            stiffness = gamma[m] * (apart * apart + curvature)
            on_upper[m] += stiffness
            on_lower[m] += stiffness
    for m in range(total.size):
        total[m] += on_lower[m]
    add_across(field.curve.coupling, 1.0, 1.0, out)


@helper
def _add_product(field: Field, curvature: float, move: Floats, h: float, out: Floats) -> None:
    pairs, total, lower = field.pairs, flat(out), flat(move)
    cotangent, on_lower = flat(field.sums.distance), flat(field.sums.on_lower)
    for k in _diagonals(field):
        on_upper, gamma = flat(out[k:]), pairs.weights[pairs.starts[k] :]
        of_gap, upper = flat(field.curve.cotangent[k:]), flat(move[k:])
        for m in range(upper.size):
            apart = cotangent[m] = _added(cotangent[m], of_gap[m], curvature)
            pull = h * gamma[m] * (apart * apart + curvature) * (upper[m] - lower[m])
            on_upper[m] += pull
            on_lower[m] += pull
    for m in range(total.size):
        total[m] -= on_lower[m]
    add_gap_product(field.chain, field.curve, move, h, out)


@helper
def answer(
    request: int, field: Field, curvature: float, given: Floats, h: float, out: Floats
) -> None:
    """Any request but WHOLE_FORCE. Those in NEEDS_GAPS come after `curve.cotangent` is filled."""
    if request == FAR_PRODUCT:
        _add_product(field, curvature, given, h, out)
        return
    if request != LINEARISE:
        fill(flat(out), 0.0)
    if request in NEEDS_GAPS:
        _correct_neighbours(field, curvature)
    if request in (FAR_FORCE, LINEARISE):
        _add_force(field, curvature, h if request == LINEARISE else 1.0, out)
    if request in (FAR_STIFFNESS, LINEARISE):
        _stiffness(field, curvature, field.curve.inner if request == LINEARISE else out)
    if request == LINEARISE:
        set_diagonal(flat(field.curve.inner), h, flat(field.sums.diagonal))
