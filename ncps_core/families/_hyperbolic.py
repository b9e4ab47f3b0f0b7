"""A repulsion that does not fade with distance."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from .._kernels.arrays import fill
from .._kernels.bends import find_gaps
from .._kernels.curved import NEEDS_GAPS, answer
from .._kernels.elementary import exponential
from .._kernels.field import WHOLE_FORCE, Field
from .._kernels.gaps import in_use
from .._kernels.jit import Floats, flat, helper
from .._laws.conditions import bounded, no_drift, uniform_gamma, uniform_sigma
from .._laws.laws import Laws, Moment
from ._family import Dynamics, Family

_CURVATURE = -1.0
_NEAR, _FAR = 1e-3, 20.0  # outside these, coth is its series or ±1, to rounding
_CELL = 2 * _FAR
_NEXT_CELL = math.exp(2 * _CELL)


@helper
def _whole_force(field: Field, x: Floats, out: Floats) -> None:
    """For any order. e^{2x} would overflow, so it is measured from the middle of x's own cell."""
    pairs, curve, total, on_lower = field.pairs, field.curve, flat(out), flat(field.sums.on_lower)
    lower, cell, power = flat(x), flat(curve.inner), flat(curve.outer)
    for m in range(lower.size):
        cell[m] = np.rint(lower[m] / _CELL)
        power[m] = exponential(2.0 * (lower[m] - _CELL * cell[m]))
    fill(total, 0.0)
    fill(on_lower, 0.0)
    for k in range(1, pairs.reach + 1):
        upper, upper_cell, upper_power = flat(x[k:]), flat(curve.inner[k:]), flat(curve.outer[k:])
        on_upper, gamma = flat(out[k:]), pairs.weights[pairs.starts[k] :]
        for m in range(upper.size):
            apart = upper[m] - lower[m]
            a = upper_power[m] * (_NEXT_CELL if upper_cell[m] > cell[m] else 1.0)
            b = power[m] * (_NEXT_CELL if upper_cell[m] < cell[m] else 1.0)
            top = 1.0 + apart * apart * (1 / 3) if abs(apart) < _NEAR else a + b
            bottom = apart if abs(apart) < _NEAR else a - b
            push = gamma[m] * (math.copysign(1.0, apart) if abs(apart) > _FAR else top / bottom)
            on_upper[m] += push
            on_lower[m] += push
    for m in range(total.size):
        total[m] -= on_lower[m]


def kernel(request: int, field: Field, given: Floats, h: float, out: Floats) -> None:
    if request == WHOLE_FORCE:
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


class _Laws(Laws):
    def moments(self) -> list[Moment]:
        model = self.model
        no_drift(model)
        rate = 2 * (uniform_sigma(model) ** 2 + uniform_gamma(model) * (model.d - 1))
        start = np.logaddexp.reduce(2 * model.x0)

        def mean(t: Floats) -> Floats:
            with np.errstate(over="ignore"):
                return bounded(np.exp(start + rate * t))

        return [Moment("Σexp(2X)", lambda x: np.exp(2 * x).sum(axis=-1), mean, heavy_tailed=True)]


@dataclass(frozen=True)
class Hyperbolic(Family):
    """dXⁱ = (Σ γᵢⱼ coth(Xⁱ − Xʲ) + b) dt + (σ dW)ⁱ."""

    name = "hyperbolic"
    title = "Hyperbolic"
    about = "The logarithms of the singular values of a growing product of random matrices."
    defaults = MappingProxyType({"family": "hyperbolic", "x0": "even(-1, 1)", "T": "1"})
    _dynamics = Dynamics(
        kernel=kernel,
        pair=lambda x, other: 1 / np.tanh(x - other),
        latex=lambda gamma: rf"\sum_{{j \ne i}} {gamma} \coth(X^i - X^j)",
        laws=_Laws,
    )
