"""The laws of the circle, without a drift."""

import numpy as np

from .._kernels.runtime.jit import Floats
from . import ensembles
from .conditions import (
    NoExactLaw,
    equilibrium,
    no_drift,
    noisy_beta,
    start_time,
    uniform_gamma,
    uniform_sigma,
)
from .laws import Laws, Moment, Sampler


class CircularLaws(Laws):
    limit_name = "Uniform"
    has_universal_gaps = True

    def moments(self) -> list[Moment]:
        model = self.model
        no_drift(model)
        noise = uniform_sigma(model) ** 2
        rate = noise + uniform_gamma(model) * (model.d - 1)
        start, stationary = _trace(model.x0), model.d * noise / rate if rate else 0.0

        def decay(t: Floats) -> Floats:
            return rate * (t - start_time(model))

        return [
            Moment(
                "|Σexp(iX)|²",
                lambda x: abs(_trace(x)) ** 2,
                lambda t: abs(start) ** 2 * np.exp(-decay(t)) - stationary * np.expm1(-decay(t)),
                ("sum(cos(x))^2 + sum(sin(x))^2",),
            ),
            Moment(
                "Σexp(iX)",
                _trace,
                lambda t: start * np.exp(-decay(t) / 2),
                ("sum(cos(x))", "sum(sin(x))"),
            ),
        ]

    def sampler(self, t: float) -> Sampler:
        """The angles, wrapped into [−π, π] and sorted."""
        self._check_mixing(t)
        d = self.model.d
        if self.model.is_free:
            return lambda count, rng: np.sort(rng.uniform(-np.pi, np.pi, (count, d)))
        beta = noisy_beta(self.model)
        return lambda count, rng: ensembles.circular(d, beta, count, rng)

    def limit_density(self, t: float, x: Floats) -> Floats:
        self._check_mixing(t)
        return np.where(np.isnan(x), np.nan, 1 / (2 * np.pi))

    def limit_edges(self, t: Floats) -> Floats:
        raise NoExactLaw("family", "a family with edges, which the circle lacks")

    def _check_mixing(self, t: float) -> None:
        no_drift(self.model)
        uniform_gamma(self.model)
        if not (uniform_sigma(self.model) ** 2):
            raise NoExactLaw("sigma", "noise: σ above 0")
        equilibrium(self.model, t)


def _trace(x: Floats) -> Floats:
    return np.asarray(np.exp(1j * x).sum(axis=-1))
