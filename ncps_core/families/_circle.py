"""Angles on a circle."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from .._kernels.forces.cotangent import NEEDS_GAPS, answer
from .._kernels.forces.cotangent_gaps import find_gaps
from .._kernels.forces.field import WHOLE_FORCE, Field
from .._kernels.gaps import in_use
from .._kernels.runtime.arrays import fill
from .._kernels.runtime.elementary import sine_and_cosine
from .._kernels.runtime.jit import Floats, flat, helper
from ._family import Dynamics, Family

_CURVATURE = 0.25


@helper
def _whole_force(field: Field, x: Floats, out: Floats) -> None:
    """For any order and winding, from the tangent of each half angle."""
    pairs, angles, lower = field.pairs, flat(x), flat(field.curve.x)
    total, on_lower = flat(out), flat(field.sums.on_lower)
    for m in range(angles.size):
        sine, cosine = sine_and_cosine(0.5 * angles[m])
        lower[m] = sine / cosine
    fill(total, 0.0)
    fill(on_lower, 0.0)
    for k in range(1, pairs.reach + 1):
        upper, on_upper = flat(field.curve.x[k:]), flat(out[k:])
        gamma = pairs.weights[pairs.starts[k] :]
        for m in range(upper.size):
            push = gamma[m] * (1.0 + upper[m] * lower[m]) / (upper[m] - lower[m])
            on_upper[m] += push
            on_lower[m] += push
    for m in range(total.size):
        total[m] = 0.5 * (total[m] - on_lower[m])


def kernel(request: int, field: Field, given: Floats, h: float, out: Floats) -> None:
    if request == WHOLE_FORCE:
        _whole_force(field, given, out)
        return
    if request in NEEDS_GAPS:
        find_gaps(request, field, given)
        gaps = in_use(field.chain, field.curve.gaps)
        cotangents = in_use(field.chain, field.curve.cotangent)
        for m in range(gaps.size):
            sine, cosine = sine_and_cosine(0.5 * gaps[m])
            cotangents[m] = 0.5 * cosine / sine
    answer(request, field, _CURVATURE, given, h, out)


@dataclass(frozen=True)
class Circle(Family):
    """Angles on a circle, such as a random unitary matrix's eigenangles. It has no parameters.

        dXⁱ = (Σ_{j≠i} ½γᵢⱼ cot((Xⁱ − Xʲ)/2) + b) dt + (σ dW)ⁱ

    The start must span at most 2π. The angles are not wrapped, and b and σ see them unwrapped, so
    give those the period 2π unless the winding is meant to matter.

    Example:
        >>> from ncps_core import ParticleSystem, families
        >>> system = ParticleSystem([-1, 1], family=families.Circle())
        >>> system.velocity(system.x0, 0).round(3).tolist()
        [-0.321, 0.321]
    """

    name = "circle"
    title = "Circle"
    about = "The angles of the eigenvalues of a unitary matrix that moves at random."
    defaults = MappingProxyType({"family": "circle", "x0": "even(-1, 1)", "T": "1"})
    is_ring = True
    _dynamics = Dynamics(
        kernel=kernel,
        pair=lambda x, other: 0.5 / np.tan((x - other) / 2),
        latex=lambda gamma: rf"\sum_{{j \ne i}} \frac{{{gamma}}}{{2}} \cot\frac{{X^i - X^j}}{{2}}",
        span=2 * math.pi,
    )
