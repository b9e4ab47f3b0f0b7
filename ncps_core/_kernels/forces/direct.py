"""The 1/r force, Σ γᵢⱼ/(xⁱ − xʲ), by direct summation over the pairs.

They go diagonal by diagonal: all pairs (i, i + k) of all lanes are one flat loop, which vectorises
for one path as well as for many. In Newton's system, distances are sums of gaps, not differences of
positions: they keep their relative precision in a tight cluster far from the origin.
"""

from ..runtime.arrays import copy, fill
from ..runtime.jit import Floats, flat, helper
from .field import FAR_FORCE, FAR_PRODUCT, FAR_STIFFNESS, LINEARISE, WHOLE_FORCE, Field, Pairs, Sums


@helper
def repulsion(pairs: Pairs, x: Floats, nearest: int, out: Floats, spare: Floats) -> None:
    """out[i] = Σ γᵢⱼ/(xⁱ − xʲ), over |i − j| ≥ nearest."""
    lower, on_lower = flat(x), flat(spare)
    total = flat(out)
    fill(total, 0.0)
    fill(on_lower, 0.0)
    for k in range(nearest, pairs.reach + 1):
        upper, on_upper, gamma = flat(x[k:]), flat(out[k:]), pairs.weights[pairs.starts[k] :]
        for m in range(upper.size):
            push = gamma[m] / (upper[m] - lower[m])
            on_upper[m] += push
            on_lower[m] += push
    for m in range(total.size):
        total[m] -= on_lower[m]


@helper
def _far_stiffness(pairs: Pairs, x: Floats, out: Floats) -> None:
    lower, total = flat(x), flat(out)
    fill(total, 0.0)
    for k in range(2, pairs.reach + 1):
        upper, gamma = flat(x[k:]), pairs.weights[pairs.starts[k] :]
        for side in (flat(out[k:]), total):
            for m in range(upper.size):
                side[m] += gamma[m] / (upper[m] - lower[m]) ** 2


@helper
def _imbalance(pairs: Pairs, x: Floats, out: Floats) -> None:
    """βᵢ = Σ (γᵢₖ − γᵢ₊₁,ₖ)/(xⁱ⁺¹ − xᵏ), over k ∉ {i, i + 1}."""
    d, lanes = x.shape
    total = flat(out)
    fill(total, 0.0)
    for k in range(1, min(pairs.reach, d - 2) + 1):
        near, far = pairs.weights[pairs.starts[k] :], pairs.weights[pairs.starts[k + 1] :]
        # The partner k places below the gap, then the one k places above it.
        upper, lower, target = flat(x[k + 1 :]), flat(x), flat(out[k:])
        for m in range(upper.size):
            target[m] += (near[m] - far[m]) / (upper[m] - lower[m])
        lower, near = flat(x[1:]), near[lanes:]
        for m in range(upper.size):
            total[m] += (near[m] - far[m]) / (upper[m] - lower[m])


@helper
def _linearise(pairs: Pairs, sums: Sums, gaps: Floats, h: float, out: Floats) -> None:
    """Add h times the far force to `out`, and h times its stiffness to `sums.diagonal`."""
    distance, push_on_lower = flat(sums.distance), flat(sums.on_lower)
    push, stiffness, stiffness_lower = flat(sums.first), flat(sums.second), flat(sums.third)
    total, diagonal = flat(out), flat(sums.diagonal)
    copy(distance, flat(gaps[1:]))
    fill(push_on_lower, 0.0)
    fill(stiffness_lower, 0.0)
    for k in range(2, pairs.reach + 1):
        push_on_upper, stiffness_upper = flat(out[k:]), flat(sums.diagonal[k:])
        gap, gamma = flat(gaps[k:]), pairs.weights[pairs.starts[k] :]
        # Three loops: with all these arrays in one, LLVM gives up on proving them distinct.
        for m in range(push_on_upper.size):
            distance[m] += gap[m]
            inverse = 1.0 / distance[m]
            push[m] = h * gamma[m] * inverse
            stiffness[m] = push[m] * inverse
        for m in range(push_on_upper.size):
            push_on_upper[m] += push[m]
            push_on_lower[m] += push[m]
        for m in range(push_on_upper.size):
            stiffness_upper[m] += stiffness[m]
            stiffness_lower[m] += stiffness[m]
    for m in range(total.size):
        total[m] -= push_on_lower[m]
        diagonal[m] += stiffness_lower[m]


@helper
def _far_product(
    pairs: Pairs, sums: Sums, gaps: Floats, move: Floats, h: float, out: Floats
) -> None:
    lower, distance, on_lower = flat(move), flat(sums.distance), flat(sums.on_lower)
    copy(distance, flat(gaps[1:]))
    for k in range(2, pairs.reach + 1):
        upper, on_upper = flat(move[k:]), flat(out[k:])
        gap, gamma = flat(gaps[k:]), pairs.weights[pairs.starts[k] :]
        for m in range(upper.size):
            apart = distance[m] + gap[m]
            pull = h * gamma[m] * (upper[m] - lower[m]) / (apart * apart)
            distance[m] = apart
            on_upper[m] += pull
            on_lower[m] += pull
    total = flat(out)
    for m in range(total.size):
        total[m] -= on_lower[m]


def kernel(request: int, field: Field, given: Floats, h: float, out: Floats) -> None:
    pairs, sums = field.pairs, field.sums
    if request in (WHOLE_FORCE, FAR_FORCE):
        repulsion(pairs, given, 1 + (request == FAR_FORCE), out, sums.on_lower)
    elif request == FAR_STIFFNESS:
        _far_stiffness(pairs, given, out)
    elif request == LINEARISE:
        copy(flat(sums.linearised), flat(given))
        _linearise(pairs, sums, given, h, out)
    elif request == FAR_PRODUCT:
        _far_product(pairs, sums, sums.linearised, given, h, out)
    else:
        _imbalance(pairs, given, out)
