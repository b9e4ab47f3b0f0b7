"""Laws of the gaps."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import positive_number
from .._formula.tree import Node
from .._kernels.jit import Floats
from .._model.arrays import real_array
from .._model.system import ParticleSystem, coefficients
from .._model.verdict import variances
from ._conditions import NoExactLaw, classical_beta, clock, confinement, uniform_gamma

# Atas, Bogomolny, Giraud and Roux (2013), from large random matrices.
_MEAN_GAP_RATIO = {1: 0.5307, 2: 0.5996, 4: 0.6744}


def gap_density(system: ParticleSystem, t: float, gap: ArrayLike) -> Floats:
    """For d = 2, the Bessel law: g²/(c²τ) is non-central χ² with 1 + 4γ/c² degrees of freedom."""
    from scipy.stats import ncx2  # SciPy is slow to import

    if system.d != 2:
        raise NoExactLaw("x0", "d = 2")
    model = coefficients(system)
    if isinstance(model.sigma, Node):
        raise NoExactLaw("sigma", "a σ that does not depend on x")
    noise = float(variances(model.sigma, 2)[1][0])
    scale = noise * clock(system, positive_number("t", t))
    start = np.ptp(system.x0) * math.exp(-confinement(system) * t)
    if noise * 1e9 < 4 * uniform_gamma(system) or scale * 1e9 < start**2:
        raise NoExactLaw("sigma", "more noise on the gap")
    law = ncx2(1 + 4 * uniform_gamma(system) / noise, start**2 / scale)
    gap = real_array("gap", gap)
    positive = np.where(gap > 0, gap, 1.0)
    return np.where(gap > 0, 2 * positive / scale * law.pdf(positive**2 / scale), 0.0)


def mean_gap_ratio(system: ParticleSystem) -> float:
    """The mean ratio of the smaller to the larger of two adjacent gaps, for large d.

    It holds once the particles have forgotten their start. Independent points give 2·ln 2 − 1.
    """
    return _MEAN_GAP_RATIO[classical_beta(system, (1, 2, 4))]
