"""The second moment, from Itô's formula for ‖X‖²."""

import numpy as np
from numpy.typing import ArrayLike

from .._formula.tree import Node
from .._kernels.jit import Floats
from .._model.system import ParticleSystem, coefficients
from ._conditions import NoExactLaw, clock, confinement, times


def second_moment(system: ParticleSystem, t: ArrayLike) -> Floats:
    """E‖X(t)‖², for any γ, any constant σ, and the drift −θx."""
    model = coefficients(system)
    d, gamma, sigma = system.d, model.gamma, model.sigma
    if isinstance(sigma, Node):
        raise NoExactLaw("sigma", "a σ that does not depend on x")
    repulsion = gamma * d * (d - 1) if isinstance(gamma, float) else gamma.sum()
    noise = d * sigma**2 if isinstance(sigma, float) else np.sum(sigma**2)
    growth = (repulsion + noise) * clock(system, t)
    return np.exp(-2 * confinement(system) * times(t)) * np.sum(system.x0**2) + growth
