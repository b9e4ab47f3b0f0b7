"""Drifts that are linear in x. They only rescale the driftless motion in space and time."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._formula.tree import Node, is_affine
from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from .conditions import NoExactLaw, bounded, start_time

_ARITHMETIC = {"+", "-", "*", "/", "neg"}


@dataclass(frozen=True)
class LinearDrift:
    """The drift −θx, or a bridge's −θx/(end − t)."""

    theta: float
    end: float | None = None
    start: float = 0.0  # the time of x0

    @classmethod
    def of(cls, model: Coefficients) -> LinearDrift:
        if model.confinement is not None:
            return cls(model.confinement, start=start_time(model))
        if bridge := _bridge(model):
            return bridge
        raise NoExactLaw("drift", "the drift 0 or −θx, or a bridge's −x/(1 − t)")

    def on_roots(self) -> LinearDrift:
        """The same drift, as it acts on √x."""
        return replace(self, theta=self.theta / 2)

    def time_change(self, t: float | Floats, since: Floats | None = None) -> tuple[Floats, Floats]:
        """(a, τ): X(t) is the driftless motion from a·X(since), after the time τ."""
        begin = self.start if since is None else since
        theta, span = self.theta, np.asarray(t - begin, float)
        if np.isinf(span).any() and (theta <= 0 or self.end):
            raise NoExactLaw("drift", "the drift −θx with θ above 0, to have an equilibrium")
        with np.errstate(all="ignore"):
            if self.end is None:
                tau = -np.expm1(-2 * theta * span) / (2 * theta) if theta else span
                return np.exp(-theta * span), bounded(tau)
            if np.any(t > self.end):
                raise NoExactLaw("t", f"a time up to the bridge's end at t = {self.end:g}")
            left, power = np.asarray(self.end - t), 2 * theta - 1
            logarithm = np.where(span > 0, np.log1p(-span / (self.end - begin)), 0)
            stretch = -np.expm1(power * logarithm) / power if power else -logarithm
            return np.exp(theta * logarithm), np.where(left > 0, left * stretch, 0)

    def variance(self, t: float) -> float:
        """τ, for a law that needs the particles apart."""
        if not (tau := float(self.time_change(t)[1])):
            raise NoExactLaw("t", "a time at which the particles are not all at one point")
        return tau


def _bridge(model: Coefficients) -> LinearDrift | None:
    """A short formula of plain arithmetic that agrees with a bridge at many times is one."""
    if not model.formulas or not all(map(_is_short_arithmetic, model.formulas)):
        return None

    def drift(t: float) -> Floats:
        return model.drift_values(np.outer([0.0, 1.0], np.ones(model.d)), t)

    end = 1.0
    with np.errstate(all="ignore"):
        now = -1 / drift(0.0)[1, 0]  # end/θ
        for _ in range(2):  # the second pass is on the bridge's own scale
            theta = end / (-1 / drift(-end)[1, 0] - now)
            end = theta * now
    if not (0 < theta < math.inf and 0 < end < math.inf):
        return None
    theta, end = float(f"{theta:.13g}"), float(f"{end:.13g}")
    for t in end * np.linspace(0, 0.99, 32):
        if not np.allclose(drift(t) * (end - t), np.array([[0], [-theta]]), rtol=1e-10, atol=0):
            return None
    return LinearDrift(theta, end)


def _is_short_arithmetic(formula: Node) -> bool:
    def is_arithmetic(node: Node) -> bool:
        if not node.children or not node.variables:
            return True
        return node.kind in _ARITHMETIC and all(map(is_arithmetic, node.children))

    return formula.size < 32 and is_affine(formula) and is_arithmetic(formula)
