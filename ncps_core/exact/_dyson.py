"""Laws that only Dyson's family has."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import positive_number
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._laws.conditions import NoExactLaw, constant_sigma, repulsion, uniform_sigma
from .._laws.densities import radius_density
from .._model.system import ParticleSystem
from .._theory.collisions import variances
from ._asking import laws_of, times


def second_moment(system: ParticleSystem, t: ArrayLike) -> Floats:
    """E‖X(t)‖², for any γ and any constant σ."""
    return laws_of(system).gaussian().moments()[0].mean(times(t))[()]


def hermite_paths(system: ParticleSystem, t: ArrayLike) -> Floats:
    """The paths that the model would take with σ = 0: √(2γτ) times the zeros of H_d."""
    from scipy.special import roots_hermite  # SciPy is slow to import

    return laws_of(system).gaussian().spread(times(t), np.sqrt(2) * roots_hermite(system.d)[0])


def semicircle_edges(system: ParticleSystem, t: ArrayLike) -> Floats:
    """Both ends of the semicircle, of radius 2√(γdτ), that the density tends to for large d."""
    laws = laws_of(system).gaussian()
    uniform_sigma(laws.model)
    return laws.spread(times(t), 2 * np.sqrt(system.d) * np.array([-1, 1]))


def semicircle_density(system: ParticleSystem, t: float, x: ArrayLike) -> Floats:
    """That semicircle at `x`, with total mass 1."""
    laws_of(system).gaussian().pull.variance(t := positive_number("t", t))
    (low, high), x = semicircle_edges(system, t), real_array("x", x)
    return np.asarray(
        8 / np.pi * np.sqrt(np.maximum((x - low) * (high - x), 0)) / (high - low) ** 2
    )


def gap_density(system: ParticleSystem, t: float, gap: ArrayLike) -> Floats:
    """For d = 2, the Bessel law: g²/(c²τ) is non-central χ² with 1 + 4γ/c² degrees of freedom."""
    laws, t = laws_of(system).gaussian(), positive_number("t", t)
    if system.d != 2:
        raise NoExactLaw("x0", "d = 2")
    noise, gamma = float(variances(constant_sigma(laws.model), 2)[1][0]), repulsion(laws.model)
    spread = math.sqrt(noise) * math.sqrt(laws.pull.variance(t))
    start = float(np.ptp(system.x0) * laws.pull.clock(t)[0])
    dimension = 1 + 4 * gamma / noise if noise else math.inf
    return radius_density(dimension, start, spread, real_array("gap", gap))
