"""Laws that only Dyson's family has."""

import math

import numpy as np
from numpy.typing import ArrayLike
lazy from scipy.special import roots_hermite

from .._errors import positive_number
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._laws.conditions import NoExactLaw, constant_sigma, repulsion, uniform_sigma
from .._laws.densities import radius_density
from .._model.system import ParticleSystem
from .._theory.collisions import variances
from ._arguments import laws_of, times


def second_moment(system: ParticleSystem, t: ArrayLike) -> Floats:
    """E‖X(t)‖² in Dyson's family, for any γ and any constant σ.

    By Itô's formula it is a²‖x₀‖² + (Σ_{i≠j} γᵢⱼ + ‖σ‖²_F)·τ. Without a drift, a = 1 and τ = t;
    `help(exact)` has them for the other drifts.

    Args:
        system: of Dyson's family, with a linear drift.
        t: a time or an array of times, 0 or more.

    Returns:
        The mean of Σᵢ Xⁱ(t)², in the shape of `t`.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> print(exact.second_moment(ParticleSystem([-1, 0, 1]), [0, 1, 2]))  # 2 + (6 + 3)·t
        [ 2. 11. 20.]
    """
    return laws_of(system).gaussian().moments()[0].mean(times(t))[()]


def hermite_paths(system: ParticleSystem, t: ArrayLike) -> Floats:
    """The paths that the model would take with σ = 0.

    They are a·x₀ plus √(2γτ) times the zeros of the Hermite polynomial H_d. Without a drift, a = 1
    and τ = t; `help(exact)` has them for the other drifts.

    Args:
        system: of Dyson's family, with one γ, a linear drift and a start at one point.
        t: a time or an array of times, 0 or more.

    Returns:
        The positions, of shape (*t.shape, d).

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> print(exact.hermite_paths(ParticleSystem([0, 0]), [1, 4]).round(6))  # ±√t
        [[-1.  1.]
         [-2.  2.]]
    """
    return laws_of(system).gaussian().spread(times(t), np.sqrt(2) * roots_hermite(system.d)[0])


def semicircle_edges(system: ParticleSystem, t: ArrayLike) -> Floats:
    """Both ends of the semicircle that the particles' density tends to for large d.

    They are a·x₀ ± 2√(γdτ). Without a drift, a = 1 and τ = t; `help(exact)` has them for the other
    drifts.

    Args:
        system: of Dyson's family, with one γ, one σ, a linear drift and a start at one point.
        t: a time or an array of times, 0 or more.

    Returns:
        The lower and the upper end, of shape (*t.shape, 2).

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> print(exact.semicircle_edges(ParticleSystem([0] * 100), 1.0))
        [-20.  20.]
    """
    laws = laws_of(system).gaussian()
    uniform_sigma(laws.model)
    return laws.spread(times(t), 2 * np.sqrt(system.d) * np.array([-1, 1]))


def semicircle_density(system: ParticleSystem, t: float, x: ArrayLike) -> Floats:
    """The semicircle that the particles' density tends to for large d, with total mass 1.

    It is 2√(R² − (x − c)²)/(πR²) between the ends c ± R that `semicircle_edges` gives.

    Args:
        system: of Dyson's family, with one γ, one σ, a linear drift and a start at one point.
        t: one time, above 0.
        x: a position or an array of positions.

    Returns:
        The density, in the shape of `x`.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> system = ParticleSystem([0] * 100, gamma="1/d", sigma=0.1)  # R = 2, and the peak is 1/π
        >>> print(exact.semicircle_density(system, 1.0, [0, 1, 3]).round(4))
        [0.3183 0.2757 0.    ]
    """
    laws_of(system).gaussian().drift.variance(t := positive_number("t", t))
    (low, high), x = semicircle_edges(system, t), real_array("x", x)
    return np.asarray(
        8 / np.pi * np.sqrt(np.maximum((x - low) * (high - x), 0)) / (high - low) ** 2
    )


def gap_density(system: ParticleSystem, t: float, gap: ArrayLike) -> Floats:
    """The density of the gap g = X² − X¹ between two particles, which is a Bessel process.

    If c² is the variance of the gap's noise in a unit of time, g²/(c²τ) is non-central χ² with
    1 + 4γ/c² degrees of freedom. For one σ, c² = 2σ². Without a drift τ = t; `help(exact)` has it
    for the other drifts.

    Args:
        system: of Dyson's family, with d = 2, γ above 0, any constant σ and a linear drift.
        t: one time, above 0.
        gap: a value of g, or an array of them.

    Returns:
        The density, in the shape of `gap`.

    Example:
        From a tie at β = 2 and c²τ = 1, this is Maxwell's density √(2/π)·g²·exp(−g²/2).

        >>> from ncps_core import ParticleSystem, exact
        >>> print(exact.gap_density(ParticleSystem([0, 0]), 0.5, [1, 2]).round(4))
        [0.4839 0.4319]
    """
    laws, t = laws_of(system).gaussian(), positive_number("t", t)
    if system.d != 2:
        raise NoExactLaw("x0", "d = 2")
    noise, gamma = float(variances(constant_sigma(laws.model), 2)[1][0]), repulsion(laws.model)
    spread = math.sqrt(noise) * math.sqrt(laws.drift.variance(t))
    start = float(np.ptp(laws.model.x0) * laws.drift.time_change(t)[0])
    dimension = 1 + 4 * gamma / noise if noise else math.inf
    return radius_density(dimension, start, spread, real_array("gap", gap))
