"""Laws of the gaps."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import positive_number
from .._formula.tree import Node
from .._kernels.jit import Floats
from .._laws.bessel import bessel_density
from .._model.arrays import real_array
from .._model.collisions import variances
from .._model.system import ParticleSystem, coefficients
from ._conditions import NoExactLaw, classical_beta, clock, confinement, uniform_gamma

# Atas, Bogomolny, Giraud and Roux (2013), from large random matrices.
_MEAN_GAP_RATIO = {1: 0.5307, 2: 0.5996, 4: 0.6744}
# The largest (gap/its spread)². The density loses about that many units in its last place.
_SHARPEST = 1e10


def gap_density(system: ParticleSystem, t: float, gap: ArrayLike) -> Floats:
    """For d = 2, the Bessel law: g²/(c²τ) is non-central χ² with 1 + 4γ/c² degrees of freedom."""
    model, t = coefficients(system), positive_number("t", t)
    if model.d != 2:
        raise NoExactLaw("x0", "d = 2")
    if isinstance(model.sigma, Node):
        raise NoExactLaw("sigma", "a σ that does not depend on x")
    noise, gamma = float(variances(model.sigma, 2)[1][0]), uniform_gamma(system)
    spread = math.sqrt(noise) * math.sqrt(clock(system, t))
    start = float(np.ptp(system.x0)) * math.exp(-confinement(system) * t)
    if noise * _SHARPEST < 4 * gamma or spread * math.sqrt(_SHARPEST) <= start:
        raise NoExactLaw("sigma", "more noise on the gap")
    with np.errstate(over="ignore"):
        end = real_array("gap", gap) / spread
    density, inside = np.where(np.isnan(end), np.nan, 0.0), (end > 1e-300) & (end < 1e100)
    density[inside] = bessel_density(2 * gamma / noise - 0.5, start / spread, end[inside]) / spread
    return density


def mean_gap_ratio(system: ParticleSystem) -> float:
    """The mean ratio of the smaller to the larger of two adjacent gaps, for large d.

    It holds once the particles have forgotten their start. Independent points give 2·ln 2 − 1.
    """
    return _MEAN_GAP_RATIO[classical_beta(system, (1, 2, 4))]
