"""A repulsion that does not fade with distance."""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from .._kernels.forces.cotangent import NEEDS_GAPS, answer
from .._kernels.forces.cotangent_gaps import add_across, find_gaps
from .._kernels.forces.field import FAR_FORCE, WHOLE_FORCE, Field, ask
from .._kernels.gaps import in_use
from .._kernels.monitors.order import crossed_pair
from .._kernels.runtime.arrays import fill
from .._kernels.runtime.elementary import doubled, exponential, split_exponential
from .._kernels.runtime.jit import Floats, flat, helper, inline, inline_by_numba
from ._family import Dynamics, Family

_CURVATURE = -1.0
_NEAR, _FAR = 1e-3, 20.0  # outside these, coth is its series or ±1, to rounding
_LARGE = 300.0  # below this, e^{2x} cannot overflow
_MOST_DOUBLINGS = 64.0  # between two powers, beyond which the smaller one does not count
_SORTED_FROM = 128  # particles, from which sorting costs little beside the pairs


@inline
def _coth(upper_power: float, lower_power: float) -> tuple[float, bool]:
    """From e^{2x} of each, and whether they are too near for that."""
    value = (upper_power + lower_power) / (upper_power - lower_power)
    return value, abs(value) > 1 / _NEAR


@helper
def _whole_force(field: Field, x: Floats, out: Floats) -> None:
    """For any order. Where e^{2x} may overflow, its power of 2 is kept apart: the same bits."""
    pairs, curve, total, on_lower = field.pairs, field.curve, flat(out), flat(field.sums.on_lower)
    lower, doublings, power, is_large = flat(x), flat(curve.inner), flat(curve.outer), False
    for m in range(lower.size):
        power[m], doublings[m] = split_exponential(2.0 * lower[m])
        is_large |= not abs(lower[m]) < _LARGE
    if not is_large:
        for m in range(lower.size):
            power[m] = doubled(power[m], doublings[m])
    fill(total, 0.0)
    fill(on_lower, 0.0)
    for k in range(1, pairs.reach + 1):
        upper, on_upper, gamma = flat(x[k:]), flat(out[k:]), pairs.weights[pairs.starts[k] :]
        upper_doublings, upper_power = flat(curve.inner[k:]), flat(curve.outer[k:])
        if is_large:
            own, upper_power = upper_power, flat(field.sums.first)
            for m in range(upper.size):
                more = upper_doublings[m] - doublings[m]
                more = more if more < _MOST_DOUBLINGS else _MOST_DOUBLINGS
                more = more if more > -_MOST_DOUBLINGS else -_MOST_DOUBLINGS
                upper_power[m] = doubled(own[m], more)
        near_pairs = 0
        for m in range(upper.size):
            coth, is_near = _coth(upper_power[m], power[m])
            near_pairs += is_near
            push = gamma[m] * (0.0 if is_near else coth)
            on_upper[m] += push
            on_lower[m] += push
        if near_pairs:
            for m in range(upper.size):
                is_near, apart = _coth(upper_power[m], power[m])[1], upper[m] - lower[m]
                push = gamma[m] * ((1.0 + apart * apart / 3) / apart if is_near else 0.0)
                on_upper[m] += push
                on_lower[m] += push
    for m in range(total.size):
        total[m] -= on_lower[m]


@inline_by_numba
def _sorted_force(field: Field, x: Floats, out: Floats) -> None:
    """With one γ the labels do not matter, and the force on sorted particles cannot overflow."""
    curve, (d, lanes), gamma = field.curve, x.shape, field.pairs.largest
    for lane in range(lanes):
        column, ranking = flat(curve.inner)[:d], curve.ranking[lane]
        for i in range(d):
            column[i] = x[i, lane]
        crossed_pair(column, ranking)
        for rank in range(d):
            curve.x[rank, lane] = column[ranking[rank]]
    ask(field, FAR_FORCE, curve.x, 0.0, curve.outer)
    gaps, pushes = in_use(field.chain, curve.gaps), in_use(field.chain, curve.push)
    for m in range(gaps.size):
        pushes[m] = gamma / gaps[m]
    add_across(curve.push, 1.0, -1.0, curve.outer)
    for lane in range(lanes):
        for rank in range(d):
            out[curve.ranking[lane, rank], lane] = curve.outer[rank, lane]


def kernel(request: int, field: Field, given: Floats, h: float, out: Floats) -> None:
    if request == WHOLE_FORCE:
        if field.pairs.uniform and len(given) >= _SORTED_FROM:
            _sorted_force(field, given, out)
        else:
            _whole_force(field, given, out)
        return
    if request in NEEDS_GAPS:
        find_gaps(request, field, given)
        gaps = in_use(field.chain, field.curve.gaps)
        cotangents = in_use(field.chain, field.curve.cotangent)
        for m in range(gaps.size):
            decay = exponential(-2.0 * min(gaps[m], _FAR))
            cotangents[m] = (1.0 + decay) / (1.0 - decay)
    answer(request, field, _CURVATURE, given, h, out)


@dataclass(frozen=True)
class Hyperbolic(Family):
    """Particles on a line whose repulsion does not fade with distance. It has no parameters.

        dXⁱ = (Σ_{j≠i} γᵢⱼ coth(Xⁱ − Xʲ) + b) dt + (σ dW)ⁱ

    They are the logarithms of the singular values of a growing product of random matrices, and
    spread in proportion to t.

    Example:
        >>> from ncps_core import ParticleSystem, families
        >>> system = ParticleSystem([-10, 10], family=families.Hyperbolic())
        >>> system.velocity(system.x0, 0).round(3).tolist()
        [-1.0, 1.0]
    """

    name = "hyperbolic"
    title = "Hyperbolic"
    about = "The logarithms of the singular values of a growing product of random matrices."
    defaults = MappingProxyType({"family": "hyperbolic", "x0": "even(-1, 1)", "T": "1"})
    _dynamics = Dynamics(
        kernel=kernel,
        pair=lambda x, other: 1 / np.tanh(x - other),
        latex=lambda gamma: rf"\sum_{{j \ne i}} {gamma} \coth(X^i - X^j)",
    )
