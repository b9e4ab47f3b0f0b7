"""The laws of Dyson's equation, with a drift that is linear in x."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from .._kernels.runtime.jit import Floats
from .._memory import check_room_for_matrices
from .._model.coefficients import Coefficients
from .._progress import may_pause
from . import ensembles
from .bessel import bessel_mean, chance_to_reach_zero
from .conditions import (
    NoExactLaw,
    classical_beta,
    constant_sigma,
    noisy_beta,
    repulsion,
    uniform_gamma,
    uniform_sigma,
)
from .densities import square_density
from .free_convolution import free_density, free_edges
from .laws import Laws, Moment, Sampler, SoftEdge
from .linear_drift import LinearDrift


class GaussianLaws(Laws):
    has_universal_gaps = True

    def __init__(self, model: Coefficients) -> None:
        super().__init__(model)
        if model.is_free:
            self.limit_name = "Independent particles"
        elif model.starts_in_equilibrium or not np.ptp(model.x0):
            self.limit_name = "Semicircle"

    def gaussian(self) -> GaussianLaws:
        return self

    @cached_property
    def drift(self) -> LinearDrift:
        return LinearDrift.of(self.model)

    def spread(self, t: float | Floats, pattern: ArrayLike) -> Floats:
        """From one point: its image plus √(γτ) times the pattern, as (*t.shape, pattern)."""
        gamma, (shrink, tau) = repulsion(self.model), self.drift.time_change(t)
        if np.ptp(self.model.x0) and shrink.any():
            raise NoExactLaw("x0", "all particles to start at one point")
        centre = self.model.x0[0] * shrink[..., None]
        return np.asarray(centre + np.multiply.outer(np.sqrt(gamma * tau), pattern))

    def moments(self) -> list[Moment]:
        model, drift = self.model, self.drift
        d, gamma, sigma, start = model.d, model.gamma, constant_sigma(model), np.sum(model.x0**2)
        pair_sum = gamma * d * (d - 1) if isinstance(gamma, float) else gamma.sum()
        growth = pair_sum + (d * sigma**2 if isinstance(sigma, float) else np.sum(sigma**2))

        def mean(t: Floats) -> Floats:
            shrink, tau = drift.time_change(t)
            return np.asarray(shrink**2 * start + growth * tau)

        def density(t: float, value: Floats) -> Floats:
            noise, shrink = uniform_sigma(model) ** 2, float(drift.time_change(t)[0])
            dimension = growth / noise if noise else math.inf
            return square_density(
                dimension, shrink**2 * start, noise * self.drift.variance(t), value
            )

        return [Moment("‖X‖²", lambda x: np.sum(x**2, axis=-1), mean, ("sum(x^2)",), density)]

    def mean_of(self, quantity: str, t: Floats) -> Floats:
        """The repulsion cancels in the sum, and a lone gap is a Bessel process."""
        model, (shrink, tau) = self.model, self.drift.time_change(t)
        sigma, total = np.asarray(constant_sigma(model)), shrink * model.x0.sum()
        if quantity == "sum(x)":
            return np.asarray(total)
        side = {"min(x)": -1, "x[1]": -1, "max(x)": 1, "x[2]": 1}.get(quantity)
        if model.d > 2 or not (side or quantity in ("min_gap", "touched")):
            return super().mean_of(quantity, t)
        noise = float(np.sum(np.diff(sigma if sigma.ndim == 2 else sigma * np.eye(2), axis=0) ** 2))
        if not noise or (quantity == "touched" and model.starts_in_equilibrium):
            return super().mean_of(quantity, t)
        gap = (1 + 4 * uniform_gamma(model) / noise, shrink * np.ptp(model.x0), noise * tau)
        if quantity == "touched":
            return np.where(t > 0, chance_to_reach_zero(*gap), 0.0)
        repulsion(model)
        return np.asarray((total + side * bessel_mean(*gap)) / 2 if side else bessel_mean(*gap))

    def limit_density(self, t: float, x: Floats) -> Floats:
        model = self.model
        sigma, gamma, root = (
            uniform_sigma(model),
            uniform_gamma(model),
            math.sqrt(self.drift.variance(t)),
        )
        start = model.x0 * self.drift.time_change(t)[0]
        if gamma:
            return free_density(start, math.sqrt(gamma * model.d) * root, x)
        if not (spread := sigma * root):
            raise NoExactLaw("sigma", "noise or repulsion")
        with np.errstate(over="ignore"):
            mixture = sum(
                count * np.exp(-(((x - atom) / spread) ** 2) / 2)
                for atom, count in zip(*np.unique(start, return_counts=True), strict=True)
            )
        return np.asarray(mixture / (model.d * spread * math.sqrt(2 * math.pi)))

    def limit_edges(self, t: Floats) -> Floats:
        model = self.model
        uniform_sigma(model)
        gamma, (shrink, tau) = repulsion(model), self.drift.time_change(t)
        return free_edges(model.x0, shrink, math.sqrt(gamma * model.d) * np.sqrt(tau))

    def soft_edge(self, t: float) -> SoftEdge:
        d = self.model.d
        noisy_beta(self.model)
        (edge,) = self.spread(t, [2 * math.sqrt(d)])
        return SoftEdge(
            edge, math.sqrt(repulsion(self.model) * self.drift.variance(t)) / d ** (1 / 6)
        )

    def sampler(self, t: float) -> Sampler:
        model = self.model
        d, gamma, sigma = model.d, uniform_gamma(model), uniform_sigma(model)
        shrink, tau = self.drift.time_change(t)
        start, root = model.x0 * shrink, math.sqrt(tau)
        if not gamma:
            return lambda count, rng: start + sigma * root * rng.standard_normal((count, d))
        if not np.ptp(start):
            return lambda count, rng: start + root * ensembles.hermite(d, gamma, sigma, count, rng)
        try:
            classical_beta(model, (1, 2))
        except NoExactLaw:
            raise NoExactLaw("x0", "all particles to start at one point, or β = 1 or 2") from None
        self._check_room()
        return lambda count, rng: np.linalg.eigvalsh(
            np.diag(start) + self._noise((count, d, d), root, rng)
        )

    def matrix_path(self, t: Floats, generator: Generator) -> Floats:
        self.drift.time_change(t)
        self._check_room()
        matrix, path = np.diag(self.model.x0), np.empty((t.size, self.model.d))
        for n, (shrink, tau) in enumerate(
            zip(*self.drift.time_change(t, np.r_[self.drift.start, t][:-1]), strict=True)
        ):
            matrix = shrink * matrix + self._noise(matrix.shape, math.sqrt(tau), generator)
            path[n] = np.linalg.eigvalsh(matrix)
            may_pause()
        return path

    def _check_room(self) -> None:
        check_room_for_matrices(self.model.d, 3 * classical_beta(self.model, (1, 2)))

    def _noise(self, shape: tuple[int, ...], root: float, generator: Generator) -> NDArray[Any]:
        """What the matrix gains in the time root²: σ²τ on the diagonal, E|Hᵢⱼ|² = γτ off it."""
        entries = ensembles.normal_entries(shape, classical_beta(self.model, (1, 2)), generator)
        hermitian = (entries + entries.conj().swapaxes(-1, -2)) / 2
        return np.asarray(uniform_sigma(self.model) * root * hermitian)
