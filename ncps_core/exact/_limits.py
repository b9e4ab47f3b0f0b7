"""Laws of a large crowd."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._laws.conditions import NoExactLaw, classical_beta
from .._model.system import ParticleSystem
from ._asking import is_equilibrium, later_time, laws_of, times

# Atas, Bogomolny, Giraud and Roux (2013), from large random matrices.
_MEAN_GAP_RATIO = {1: 0.5307, 2: 0.5996, 4: 0.6744}


def limit_density(system: ParticleSystem, t: float, x: ArrayLike) -> Floats:
    """The density at `x` that the particles tend to for large d. t = ∞ means equilibrium."""
    return laws_of(system).limit_density(later_time(t), real_array("x", x))


def limit_edges(system: ParticleSystem, t: ArrayLike) -> Floats:
    """The lowest and the highest end of that density, with the shape (*t.shape, 2)."""
    return laws_of(system).limit_edges(np.array(math.inf) if is_equilibrium(t) else times(t))


def edge_scaled(system: ParticleSystem, t: float, largest: ArrayLike) -> Floats:
    """The largest particle, scaled so that it tends to Tracy–Widom's law for large d.

    In Dyson's family that is d^{1/6}(X^d/√(γτ) − 2√d).
    """
    edge = laws_of(system).soft_edge(later_time(t))
    return np.asarray((real_array("largest", largest) - edge.position) / edge.unit)


def mean_gap_ratio(system: ParticleSystem) -> float:
    """The mean ratio of the smaller to the larger of two adjacent gaps, for large d.

    It holds once the particles have forgotten their start. Independent points give 2·ln 2 − 1.
    """
    laws = laws_of(system)
    if not laws.has_universal_gaps:
        raise NoExactLaw("family", "a family whose gaps become those of random matrices")
    return _MEAN_GAP_RATIO[classical_beta(laws.model, (1, 2, 4))]
