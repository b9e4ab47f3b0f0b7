"""Tracy–Widom laws as Fredholm determinants, by Gauss–Legendre quadrature (Bornemann's method).

With B(x, y) = Ai(x + y + s) on (0, ∞), F₁(s) = det(I − B) and F₂(s) = det(I − B²).
"""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, positive_number, quoted
from .._kernels.jit import Floats
from .._model.arrays import real_array
from ._conditions import rounded_beta

_NODES = 40
# Outside this range both laws are 0 or 1 to within 1e-16.
_LOWEST, _HIGHEST = -10.0, 14.0


def _cdf_and_density(s: float, beta: int) -> tuple[float, float]:
    from scipy.special import airy  # SciPy is slow to import

    if not _LOWEST < s < _HIGHEST:
        return float(s > 0), 0.0
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    half = (_HIGHEST - s) / 3
    x, roots = half * (nodes + 1), np.sqrt(half * weights)
    kernel, slope = (np.outer(roots, roots) * part for part in airy(np.add.outer(x, x) + s)[:2])
    values, vectors = np.linalg.eigh(kernel)
    factors = 1 - values**beta
    factor_slopes = -beta * values ** (beta - 1) * np.sum(vectors * (slope @ vectors), axis=0)
    others = np.prod(np.where(np.eye(_NODES, dtype=bool), 1.0, factors), axis=1)
    return float(np.clip(np.prod(factors), 0, 1)), max(float(factor_slopes @ others), 0.0)


def _table(s: ArrayLike, beta: float) -> Floats:
    points, whole = real_array("s", s), rounded_beta(positive_number("beta", beta), (1, 2))
    if whole is None:
        raise InputError("beta", f"beta = {quoted(beta)} must be 1 or 2.")
    if np.isnan(points).any():
        raise InputError("s", "s holds NaN. Give numbers.")
    return np.reshape([_cdf_and_density(point, whole) for point in points.flat], (*points.shape, 2))


def tracy_widom_cdf(s: ArrayLike, beta: float) -> Floats:
    """For β = 1 or 2, in Tracy and Widom's own scaling."""
    return _table(s, beta)[..., 0]


def tracy_widom_density(s: ArrayLike, beta: float) -> Floats:
    """For β = 1 or 2, in Tracy and Widom's own scaling."""
    return _table(s, beta)[..., 1]
