"""A model as the engine, the verdict and the laws read it: each part in its plainest form."""

import hashlib
import math
import uuid
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._formula.algebra import substitute
from .._formula.tree import Node, is_affine, value_of
from .._kernels.runtime.jit import Floats
from ..families import Family
from ..families._family import Chart, dynamics_of, parameters
from .functions import Function


def sigma_values(formula: Node, x: Floats, t: Any) -> Floats:
    """The diagonal, in the shape of x; or with j, the matrix, along one more axis."""
    d = x.shape[-1]
    i = j = np.arange(1.0, d + 1)
    if "j" in formula.variables:
        x, i = x[..., None] + np.zeros(d), i[:, None]
    return np.asarray(np.zeros_like(x) + value_of(formula, x=x, i=i, j=j, d=d, t=t))


@dataclass(frozen=True, eq=False)
class Coefficients:
    x0: Floats  # only a stand-in if `starts_in_equilibrium`
    gamma: float | Floats  # a number wherever all pairs are equal
    sigma: float | Floats | Node | Function  # a formula only if it varies; a matrix only if full
    formulas: tuple[Node, ...]  # the drift: one for all, one for each, or none beside a function
    function: Function | None
    family: Family
    is_signed: bool = False  # a y past a wall means an x past it, and not its mirror image
    starts_in_equilibrium: bool = False  # each path, from a draw of its own

    @property
    def d(self) -> int:
        return self.x0.size

    @property
    def labels(self) -> Floats:
        return np.arange(1.0, self.d + 1)

    @property
    def neighbour_gamma(self) -> Floats:
        gamma = self.gamma
        return np.full(self.d - 1, gamma) if isinstance(gamma, float) else gamma.diagonal(1)

    @property
    def is_free(self) -> bool:
        """Whether γ = 0."""
        return isinstance(self.gamma, float) and not self.gamma

    @property
    def has_noise(self) -> bool:
        return not isinstance(self.sigma, float) or self.sigma != 0

    @property
    def wall_strengths(self) -> list[float]:
        """k(m) = γ(m − d + 1) − σ²/2, for each of the family's parameters."""
        strengths = []
        for m in parameters(self.family).values():
            gamma, sigma = np.asarray(self.gamma).item(), np.asarray(self.sigma).item()
            k = gamma * (m - self.d + 1) - sigma**2 / 2
            strengths.append(0.0 if abs(k) <= 1e-12 * gamma * abs(m) else k)
        return strengths

    @cached_property
    def strengths(self) -> Floats:
        """Each gap's repulsion: below each particle, then above the last. 0 where there is none."""
        low, high = (*self.wall_strengths, 0.0, 0.0)[:2]
        if self.family.is_ring:
            high = self.gamma if isinstance(self.gamma, float) else self.gamma[0, -1]
        return np.concatenate([[low], self.neighbour_gamma, [high]])

    def gaps(self, y: Floats) -> Floats:
        """The same d + 1 gaps, along the last axis. Infinite where the family has none."""
        first, span = y[..., :1], dynamics_of(self.family).span
        ends = np.empty_like(y, float, shape=(*y.shape[:-1], self.d + 2))  # in y's memory order
        ends[..., 0] = 0.0 if math.isfinite(self.family.domain[0]) else -math.inf
        ends[..., 1:-1], ends[..., -1:] = y, span + first * self.family.is_ring
        return ends[..., 1:] - ends[..., :-1]

    @property
    def has_tie(self) -> bool:
        """Whether two particles start at one point."""
        return bool(np.any(self.gaps(self.x0)[1 : self.d + self.family.is_ring] <= 0))

    @cached_property
    def chart(self) -> Chart | None:
        dynamics = dynamics_of(self.family)
        if dynamics.chart and self.is_signed:
            return dynamics.chart.continued(self.family.domain, dynamics.span)
        return dynamics.chart

    def coordinate(self, x: Floats) -> Floats:
        """The y that the schemes step."""
        return self.chart.coordinate(x) if self.chart else x

    def position(self, y: Floats) -> Floats:
        return np.asarray(value_of(self.chart.position, x=y)) if self.chart else y

    def stepped_drift(self, y: Floats, t: Any) -> Floats:
        """The drift of y."""
        chart, drift = self.chart, self.drift_values(self.position(y), t)
        return np.asarray(drift / value_of(chart.stretch, x=y)) if chart else drift

    @cached_property
    def sigma_columns(self) -> Floats:
        return np.array(np.asarray(self.sigma).T, order="C")

    @cached_property
    def formula_size(self) -> float:
        """The operations in the formulas, for each particle."""
        drift = sum(formula.size for formula in self.formulas) / max(len(self.formulas), 1)
        if not isinstance(self.sigma, Node):
            return drift
        return drift + self.sigma.size * (self.d if "j" in self.sigma.variables else 1)

    @property
    def functions(self) -> list[Function]:
        return [part for part in (self.function, self.sigma) if isinstance(part, Function)]

    @property
    def has_python(self) -> bool:
        return bool(self.functions)

    @property
    def is_timed(self) -> bool:
        """Whether the drift may depend on t."""
        if self.function:
            return self.function.is_timed
        return any("t" in formula.variables for formula in self.formulas)

    @property
    def has_milstein_term(self) -> bool | None:
        """None if it is unknown: it needs a diagonal σ whose formula can be differentiated."""
        if isinstance(self.sigma, Node) and "x" in self.sigma.variables:
            return None if "j" in self.sigma.variables else True
        return None if isinstance(self.sigma, Function) else False

    def singular_formulas(self, n: int) -> list[Node]:
        """What may have a pole: the nth drift formula, and then σ's diagonal."""
        sigmas = [self.sigma] if isinstance(self.sigma, Node) else []
        return [*self.formulas[n : n + 1], *(substitute(s, {"j": Node("i")}) for s in sigmas)]

    def drift_values(self, x: Floats, t: Any) -> Floats:
        """b at positions of shape (…, d), outside the compiled loop."""
        if self.function:
            return self.function(x, t)
        out = np.empty(x.shape)
        for n, formula in enumerate(self.formulas):
            own = slice(None) if len(self.formulas) == 1 else slice(n, n + 1)
            out[..., own] = value_of(formula, x=x[..., own], i=self.labels[own], d=self.d, t=t)
        return out

    @cached_property
    def confinement(self) -> float | None:
        """θ, if the drift is −θx for every particle and at all times."""
        formulas = self.formulas
        if not formulas or any("t" in f.variables or not is_affine(f) for f in formulas):
            return None
        at_zero, at_one = self.drift_values(np.outer([0.0, 1.0], np.ones(self.d)), 0.0)
        return None if at_zero.any() or np.ptp(at_one) else 0.0 - float(at_one[0])

    @property
    def fingerprint(self) -> str:
        """Equal for equal models. What a Python function reads can change, so it never repeats."""
        return uuid.uuid4().hex if self.has_python else self._digest

    @cached_property
    def _digest(self) -> str:
        digest = hashlib.sha256()
        start = "equilibrium" if self.starts_in_equilibrium else self.x0
        for part in (start, self.gamma, self.sigma, self.formulas, self.family):
            if isinstance(part, np.ndarray):
                digest.update(repr(part.shape).encode() + part.tobytes())
            else:
                digest.update(f"<{part!r}>".encode())
        return digest.hexdigest()
