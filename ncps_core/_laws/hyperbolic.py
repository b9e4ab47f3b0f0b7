"""The exact law of the hyperbolic family."""

import numpy as np

from .._kernels.runtime.jit import Floats
from .conditions import bounded, no_drift, uniform_gamma, uniform_sigma
from .laws import Laws, Moment


class HyperbolicLaws(Laws):
    def moments(self) -> list[Moment]:
        model = self.model
        no_drift(model)
        rate = 2 * (uniform_sigma(model) ** 2 + uniform_gamma(model) * (model.d - 1))
        start = np.logaddexp.reduce(2 * model.x0)

        def mean(t: Floats) -> Floats:
            with np.errstate(over="ignore"):
                return bounded(np.exp(start + rate * t))

        return [
            Moment(
                "Σexp(2X)",
                lambda x: np.exp(2 * x).sum(axis=-1),
                mean,
                ("sum(exp(2*x))",),
                heavy_tailed=True,
            )
        ]
