"""The laws of Wishart's system, with a drift that is linear in x."""

import math
from functools import cached_property

import numpy as np
from numpy.random import Generator

from .._kernels.runtime.jit import Floats
from .._memory import check_room_for_matrices
from .._model.coefficients import Coefficients
from .._progress import may_pause
from . import ensembles
from .conditions import NoExactLaw, classical_beta, noisy_beta, repulsion, uniform_sigma
from .densities import marchenko_pastur, marchenko_pastur_edges, square_density
from .laws import Laws, Moment, Sampler, SoftEdge
from .linear_drift import LinearDrift


class LaguerreLaws(Laws):
    limit_name = "Marchenko–Pastur"
    has_universal_gaps = True

    def __init__(self, model: Coefficients, m: float) -> None:
        super().__init__(model)
        self._m, self._gamma, self._sigma = m, repulsion(model), uniform_sigma(model)
        self._columns = max(m, model.d)  # m may be just below d, which the large-d limit ignores

    @cached_property
    def _drift(self) -> LinearDrift:
        """The drift as it acts on the entries of G."""
        return LinearDrift.of(self.model).on_roots()

    def moments(self) -> list[Moment]:
        drift, start, noise = self._drift, float(self.model.x0.sum()), self._sigma**2
        growth = 2 * self._gamma * self._m * self.model.d

        def mean(t: Floats) -> Floats:
            shrink, tau = drift.time_change(t)
            return np.asarray(shrink**2 * start + growth * tau)

        def density(t: float, value: Floats) -> Floats:
            dimension, shrink = (
                growth / noise if noise else math.inf,
                float(drift.time_change(t)[0]),
            )
            return square_density(dimension, shrink**2 * start, noise * drift.variance(t), value)

        return [Moment("ΣX", lambda x: np.sum(x, axis=-1), mean, ("sum(x)",), density)]

    def limit_density(self, t: float, x: Floats) -> Floats:
        self._drift.variance(t)
        mean = self._unit(t) * self._columns
        with np.errstate(over="ignore"):
            return marchenko_pastur(self.model.d / self._columns, x / mean) / mean

    def limit_edges(self, t: Floats) -> Floats:
        edges = marchenko_pastur_edges(self.model.d / self._columns)
        return np.asarray(np.multiply.outer(self._unit(t) * self._columns, edges))

    def soft_edge(self, t: float) -> SoftEdge:
        """Johnstone's scaling, which Ramírez, Rider and Virág proved for any β."""
        noisy_beta(self.model), self._drift.variance(t)
        unit, (a, b) = float(self._unit(t)), np.sqrt([self._m, self.model.d])
        return SoftEdge(unit * (a + b) ** 2, unit * (a + b) * (1 / a + 1 / b) ** (1 / 3))

    def sampler(self, t: float) -> Sampler:
        (shrink, tau), d = self._drift.time_change(t), self.model.d
        if not (start := self.model.x0 * shrink**2).any():
            sizes = (d, self._m, self._gamma, self._sigma)
            return lambda count, rng: tau * ensembles.laguerre(*sizes, count, rng)
        try:
            self._matrix_beta()
        except NoExactLaw as error:
            raise NoExactLaw("x0", f"all particles to start at 0, or {error.needs}") from None
        return lambda count, rng: self._evolved(np.tile(start, (count, 1)), float(tau), rng)

    def matrix_path(self, t: Floats, generator: Generator) -> Floats:
        self._matrix_beta(), self._drift.time_change(t)
        x, path = self.model.x0, np.empty((t.size, self.model.d))
        for n, (shrink, tau) in enumerate(
            zip(*self._drift.time_change(t, np.r_[self._drift.start, t][:-1]), strict=True)
        ):
            x = path[n] = self._evolved(shrink**2 * x[None], tau, generator)[0]
            may_pause()
        return path

    def _unit(self, t: float | Floats) -> Floats:
        """2γτ, for a law that needs the start 0."""
        shrink, tau = self._drift.time_change(t)
        if self.model.x0.any() and shrink.any():
            raise NoExactLaw("x0", "all particles to start at 0")
        return 2 * self._gamma * tau

    def _matrix_beta(self) -> int:
        beta = classical_beta(self.model, (1, 2))
        if not self._m.is_integer():
            raise NoExactLaw("family", "a whole m")
        return beta

    def _evolved(self, x: Floats, tau: float, generator: Generator) -> Floats:
        """GG*'s eigenvalues, when G = (diag √x, 0) has gained noise for the time τ.

        Bartlett's decomposition replaces the last m − d columns, so a large m costs no more.
        """
        (count, d), beta = x.shape, self._matrix_beta()
        check_room_for_matrices(d, 3 * beta)
        extra = self._m - d
        n, k = np.arange(d), np.arange(int(min(extra, d)))
        G = ensembles.normal_entries((count, d, d + k.size), beta, generator)
        G[..., d:] = np.tril(G[..., d:])
        G[:, k, d + k] = np.sqrt(generator.chisquare(beta * (extra - k), (count, k.size)))
        G *= self._sigma * math.sqrt(tau)
        G[:, n, n] += np.sqrt(x)
        return np.asarray(np.maximum(np.linalg.eigvalsh(G @ G.conj().swapaxes(1, 2)), 0))
