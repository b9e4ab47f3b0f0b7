"""Laws for one γ, the drift −θx, and all particles starting at one point."""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import positive_number
from .._kernels.jit import Floats
from .._model.arrays import real_array
from .._model.system import ParticleSystem, coefficients
from ._conditions import centre, classical_beta, clock, uniform_gamma, uniform_sigma


def _spread(system: ParticleSystem, t: ArrayLike, pattern: ArrayLike) -> Floats:
    """The centre plus √(γτ) times the pattern, with the shape (*t.shape, pattern)."""
    scale = np.sqrt(uniform_gamma(system) * clock(system, t))
    return np.asarray(centre(system, t)[..., None] + np.multiply.outer(scale, pattern))


def hermite_paths(system: ParticleSystem, t: ArrayLike) -> Floats:
    """The paths that the model would take with σ = 0: √(2γτ) times the zeros of H_d."""
    from scipy.special import roots_hermite  # SciPy is slow to import

    return _spread(system, t, np.sqrt(2) * roots_hermite(coefficients(system).d)[0])


def semicircle_edges(system: ParticleSystem, t: ArrayLike) -> Floats:
    """Both ends of the semicircle, of radius 2√(γdτ), that the density tends to for large d."""
    uniform_sigma(system)
    return _spread(system, t, 2 * np.sqrt(system.d) * np.array([-1, 1]))


def semicircle_density(system: ParticleSystem, t: float, x: ArrayLike) -> Floats:
    """That semicircle at `x`, with total mass 1."""
    low, high = semicircle_edges(system, positive_number("t", t))
    x = real_array("x", x)
    return np.asarray(
        8 / np.pi * np.sqrt(np.maximum((x - low) * (high - x), 0)) / (high - low) ** 2
    )


def edge_scaled(system: ParticleSystem, t: float, largest: ArrayLike) -> Floats:
    """d^{1/6}(X^d/√(γτ) − 2√d), which tends to Tracy–Widom's law for large d, at β = 1 and 2."""
    classical_beta(system, (1, 2))
    low, high = semicircle_edges(system, positive_number("t", t))
    unit = (high - low) / (4 * np.sqrt(system.d))
    return np.asarray(system.d ** (1 / 6) * (real_array("largest", largest) - high) / unit)
