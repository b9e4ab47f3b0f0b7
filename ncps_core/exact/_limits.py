"""Laws in the limit of many particles."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._laws.conditions import NoExactLaw, OnlyInEquilibrium, classical_beta
from .._model.system import ParticleSystem, coefficients
from ._arguments import is_equilibrium, later_time, laws_of, times
from ._computed_density import computed_density

# Atas, Bogomolny, Giraud and Roux (2013), from large random matrices.
_MEAN_GAP_RATIO = {1: 0.5307, 2: 0.5996, 4: 0.6744}


def limit_density(system: ParticleSystem, t: float, x: ArrayLike) -> Floats:
    """The density that the particles tend to for large d at a fixed β, with total mass 1.

    The noise spreads the particles beyond it unless βd is large. With a and τ as in `help(exact)`:

    - dyson: −Im G(x + i0)/π, where G(z) is the mean over i of 1/(z − γdτG(z) − a·x₀ⁱ). From one
      point that is the semicircle. At γ = 0 it is the mean of the particles' normal densities.
    - wishart, from 0 or in equilibrium: X/(2γmτ) has Marchenko and Pastur's law of ratio d/m.
    - jacobi, in equilibrium: Wachter's density, with the ratios p/d and q/d.
    - circle, in equilibrium: 1/(2π).

    In every other case it is computed, and not a formula: in any family, from any start, and under
    any drift formula without `i`. About 1,000 particles are run without noise, and the density is
    read from their gaps, to within 2% of its peak away from the edges. The first call takes a
    few seconds, and serves all earlier times too. Where the result cannot be trusted, as after
    an explosion, `NoExactLaw` says why.

    Args:
        system: with one γ and one σ.
        t: one time above 0; or `math.inf` for equilibrium, which needs one of the formulas.
        x: a position or an array of positions.

    Returns:
        The density, in the shape of `x`.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> system = ParticleSystem([0] * 100, gamma="1/d", sigma=0.1)  # √(4 − x²)/(2π) at t = 1
        >>> print(exact.limit_density(system, 1.0, [0, 1]).round(4))
        [0.3183 0.2757]
        >>> wells = ParticleSystem([0] * 100, gamma="1/d", sigma=0.1, drift="3x - x^3")
        >>> print(exact.limit_density(wells, 5.0, [0, 1.7]).round(2))
        [0.   0.76]
    """
    t, x = later_time(t), real_array("x", x)
    if is_computed(system, t):
        return computed_density(system, t)(x)
    try:
        return laws_of(system).limit_density(t, x)
    except NoExactLaw as no_law:
        if t < math.inf or no_law.field != "drift" or coefficients(system).confinement is not None:
            raise
        raise NoExactLaw("drift", f"{no_law.needs}; or a finite t, such as a late one") from None


def is_computed(system: ParticleSystem, t: float) -> bool:
    """Whether `limit_density` is left to compute its answer, for want of a formula."""
    try:
        laws_of(system).limit_density(t, np.zeros(0))
    except NoExactLaw as no_law:
        # Any other time that is refused has no density: a bridge's end, say.
        return t < math.inf and (no_law.field != "t" or isinstance(no_law, OnlyInEquilibrium))
    return False


def limit_edges(system: ParticleSystem, t: ArrayLike) -> Floats:
    """The lowest and the highest end of `limit_density`.

    Args:
        system: one whose `limit_density` is a formula, with γ above 0. The circle has no ends.
        t: a time or an array of times, 0 or more; or `math.inf` for equilibrium.

    Returns:
        The two ends, of shape (*t.shape, 2).

    Example:
        Marchenko and Pastur's ends are 2γt·(√m ± √d)².

        >>> from ncps_core import ParticleSystem, exact, families
        >>> system = ParticleSystem([0] * 25, gamma=0.5, family=families.Wishart(100))
        >>> print(exact.limit_edges(system, 1.0).round(6))
        [ 25. 225.]
    """
    return laws_of(system).limit_edges(np.array(math.inf) if is_equilibrium(t) else times(t))


def edge_scaled(system: ParticleSystem, t: float, largest: ArrayLike) -> Floats:
    """The largest particle, scaled so that it tends to Tracy and Widom's law for large d.

    With a and τ as in `help(exact)`, the scaled value is:

    - dyson, from one point: d^{1/6}((X^d − a·x₀)/√(γτ) − 2√d).
    - wishart, from 0: (X^d/(2γτ) − s²)/(s·(1/√m + 1/√d)^{1/3}), where s = √m + √d.

    Args:
        system: of one of these families, with one γ and one σ, both above 0.
        t: one time above 0, or `math.inf` for equilibrium, where the start does not matter.
        largest: values of X^d at that time, such as `run.x[:, -1, -1]`.

    Returns:
        The scaled values, in the shape of `largest`. Compare them with `tracy_widom_cdf`.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> system = ParticleSystem([0] * 64)  # the edge is at 2√d = 16, and d^{1/6} = 2
        >>> print(exact.edge_scaled(system, 1.0, [15, 16, 17]).round(6))
        [-2.  0.  2.]
    """
    edge = laws_of(system).soft_edge(later_time(t))
    return np.asarray((real_array("largest", largest) - edge.position) / edge.unit)


def mean_gap_ratio(system: ParticleSystem) -> float:
    """The mean ratio of the smaller to the larger of two adjacent gaps, for large d.

    It holds once the particles have forgotten their start. The values are those that Atas,
    Bogomolny, Giraud and Roux found from large random matrices. Independent points give 2·ln 2 − 1.

    Args:
        system: with β = 1, 2 or 4, of any family but the hyperbolic one.

    Returns:
        The mean ratio, to four digits.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> exact.mean_gap_ratio(ParticleSystem(range(50), gamma=0.5))  # β = 1
        0.5307
    """
    laws = laws_of(system)
    if not laws.has_universal_gaps:
        raise NoExactLaw("family", "a family whose gaps become those of random matrices")
    return _MEAN_GAP_RATIO[classical_beta(laws.model, (1, 2, 4))]
