"""The laws of Jacobi's system, without a drift."""

import numpy as np

from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from . import ensembles
from .conditions import equilibrium, no_drift, repulsion, start_time, uniform_sigma
from .densities import wachter, wachter_edges
from .laws import Laws, Moment, Sampler


class JacobiLaws(Laws):
    limit_name = "Wachter"
    has_universal_gaps = True

    def __init__(self, model: Coefficients, p: float, q: float) -> None:
        super().__init__(model)
        self._p, self._q = p, q
        # p and q may be just below d, which the large-d limit ignores.
        self._ratios = max(p / model.d, 1), max(q / model.d, 1)

    def moments(self) -> list[Moment]:
        model, size = self.model, self._p + self._q
        no_drift(model)
        rate, stationary = 2 * repulsion(model) * size, model.d * self._p / size

        def mean(t: Floats) -> Floats:
            t = t - start_time(model)
            return np.asarray(model.x0.sum() * np.exp(-rate * t) - stationary * np.expm1(-rate * t))

        return [Moment("ΣX", lambda x: np.sum(x, axis=-1), mean, ("sum(x)",))]

    def sampler(self, t: float) -> Sampler:
        model = self.model
        no_drift(model)
        equilibrium(self.model, t)
        sizes = (model.d, self._p, self._q, repulsion(model), uniform_sigma(model))
        return lambda count, rng: ensembles.jacobi(*sizes, count, rng)

    def limit_density(self, t: float, x: Floats) -> Floats:
        no_drift(self.model)
        equilibrium(self.model, t)
        return wachter(*self._ratios, x)

    def limit_edges(self, t: Floats) -> Floats:
        no_drift(self.model)
        equilibrium(self.model, t)
        return np.tile(wachter_edges(*self._ratios), (*t.shape, 1))
