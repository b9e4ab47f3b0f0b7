"""Sums over pairs of particles.

They go diagonal by diagonal: all pairs (i, i + k) of all lanes are one flat loop, which vectorises
for one path as well as for many. The lower and the upper partner add into separate arrays, so
that no iteration waits for another.
"""

from .jit import Floats, flat, helper
from .program import fill
from .state import Pairs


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
def far_stiffness(pairs: Pairs, x: Floats, out: Floats) -> None:
    """out[i] = Σ γᵢⱼ/(xⁱ − xʲ)², over |i − j| ≥ 2."""
    lower, total = flat(x), flat(out)
    fill(total, 0.0)
    for k in range(2, pairs.reach + 1):
        upper, gamma = flat(x[k:]), pairs.weights[pairs.starts[k] :]
        for side in (flat(out[k:]), total):
            for m in range(upper.size):
                side[m] += gamma[m] / (upper[m] - lower[m]) ** 2


@helper
def imbalance(pairs: Pairs, x: Floats, out: Floats) -> None:
    """The semi-discrete βᵢ = Σ (γᵢₖ − γᵢ₊₁,ₖ)/(xⁱ⁺¹ − xᵏ), over k ∉ {i, i + 1}."""
    d, lanes = x.shape
    total = flat(out)
    fill(total, 0.0)
    if pairs.uniform:
        return
    for k in range(1, min(pairs.reach, d - 2) + 1):
        near, far = pairs.weights[pairs.starts[k] :], pairs.weights[pairs.starts[k + 1] :]
        # The partner k places below the gap, then the one k places above it.
        upper, lower, target = flat(x[k + 1 :]), flat(x), flat(out[k:])
        for m in range(upper.size):
            target[m] += (near[m] - far[m]) / (upper[m] - lower[m])
        lower, near = flat(x[1:]), near[lanes:]
        for m in range(upper.size):
            total[m] += (near[m] - far[m]) / (upper[m] - lower[m])
