"""Tracy–Widom laws: the limit of d^{1/6}(X^d/√(γτ) − 2√d), for any β.

At β = 1 and 2 this is Tracy and Widom's own scaling. At β = 4 the mean is −2.0552; their tables are
2^{1/6} times wider.

Every β and both tails come from `normal_score`. At β = 1 and 2, Fredholm determinants give more
digits outside the tails (Bornemann's method): with B(x, y) = Ai(x + y + s) on (0, ∞),
F₁(s) = det(I − B) and F₂(s) = det(I − B²).
"""

import math

import numpy as np
from numpy.typing import ArrayLike
lazy from scipy.special import airy, ndtr, ndtri

from .._errors import InputError, positive_number, quoted
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._laws.conditions import rounded_beta
from ._stochastic_airy import DEEPEST, LEAST_BETA, MOST_BETA, normal_score

_NODES = 40
_HIGHEST = 14.0  # above it, both laws are 1 to within 1e-16
_BULK = {1: (-6.0, 5.5), 2: (-5.3, 2.8)}  # each leaves about 10⁻⁶ in either tail


def _cdf_and_density(s: float, beta: int) -> tuple[float, float]:
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    half = (_HIGHEST - s) / 3
    x, roots = half * (nodes + 1), np.sqrt(half * weights)
    kernel, slope = (np.outer(roots, roots) * part for part in airy(np.add.outer(x, x) + s)[:2])
    values, vectors = np.linalg.eigh(kernel)
    factors = 1 - values**beta
    factor_slopes = -beta * values ** (beta - 1) * np.sum(vectors * (slope @ vectors), axis=0)
    others = np.prod(np.where(np.eye(_NODES, dtype=bool), 1.0, factors), axis=1)
    return float(np.clip(np.prod(factors), 0, 1)), max(float(factor_slopes @ others), 0.0)


def _checked_beta(beta: float) -> float:
    beta = positive_number("beta", beta)
    if not LEAST_BETA <= beta <= MOST_BETA:
        raise InputError("beta", f"beta = {quoted(beta)} must be from 0.001 to 10¹².")
    return rounded_beta(beta, tuple(_BULK)) or beta


def _table(s: ArrayLike, beta: float) -> Floats:
    """F, 1 − F and F′, on the last axis."""
    points, beta = real_array("s", s), _checked_beta(beta)
    if np.isnan(points).any():
        raise InputError("s", "s holds NaN. Give numbers.")
    table, rest = np.empty((*points.shape, 3)), np.ones(points.shape, bool)
    if beta in _BULK:
        low, high = _BULK[int(beta)]
        rest = np.asarray((points < low) | (points > high))
        rows = [_cdf_and_density(point, int(beta)) for point in points[~rest]]
        table[~rest] = np.reshape([(cdf, 1 - cdf, density) for cdf, density in rows], (-1, 3))
    if rest.any():
        score = normal_score(beta)
        held = points[rest].clip(score.x[0], score.x[-1])
        z = score(held)
        density = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) * score(held, 1)
        table[rest] = np.column_stack([ndtr(z), ndtr(-z), density])
    return table


def tracy_widom_cdf(s: ArrayLike, beta: float) -> Floats:
    """Tracy and Widom's distribution function F_β(s), in the scaling of `edge_scaled`.

    At β = 1 and 2 that scaling is their own; at β = 4 the usual tables are 2^{1/6} times wider.
    The values solve Bloemendal and Virág's equation, which takes about half a second for each new
    β. At β = 1 and 2 all but the far tails are Fredholm determinants, by Bornemann's method.
    docs/families.md gives the accuracy.

    Args:
        s: a scaled position of the largest particle, or an array of them.
        beta: from 0.001 to 10¹².

    Returns:
        The probability of a value below `s`, in the shape of `s`.

    Example:
        >>> from ncps_core import exact
        >>> print(exact.tracy_widom_cdf([-2, 0], beta=2).round(4))
        [0.4132 0.9694]
    """
    return _table(s, beta)[..., 0]


def tracy_widom_sf(s: ArrayLike, beta: float) -> Floats:
    """The upper tail 1 − F_β(s). It keeps its digits where 1 − `tracy_widom_cdf` has none.

    Args:
        s: a position of the largest particle as `edge_scaled` gives it, or an array of them.
        beta: from 0.001 to 10¹².

    Returns:
        The probability of a value above `s`, in the shape of `s`.

    Example:
        >>> from ncps_core import exact
        >>> print(exact.tracy_widom_sf(0.9793, beta=1).round(4))  # the 5% point
        0.05
    """
    return _table(s, beta)[..., 1]


def tracy_widom_density(s: ArrayLike, beta: float) -> Floats:
    """Tracy and Widom's density F′_β(s): the derivative of `tracy_widom_cdf`.

    Args:
        s: a position of the largest particle as `edge_scaled` gives it, or an array of them.
        beta: from 0.001 to 10¹².

    Returns:
        The density, in the shape of `s`.

    Example:
        >>> import numpy as np
        >>> from ncps_core import exact
        >>> s = np.arange(-5, 3, 0.25)
        >>> print((0.25 * s @ exact.tracy_widom_density(s, beta=2)).round(3))  # the mean
        -1.771
    """
    return _table(s, beta)[..., 2]


def tracy_widom_ppf(q: ArrayLike, beta: float) -> Floats:
    """Tracy and Widom's quantiles: the inverse of `tracy_widom_cdf`.

    Args:
        q: a probability from 0 to 1, or an array of them.
        beta: from 0.001 to 10¹².

    Returns:
        The s with F_β(s) = q, in the shape of `q`. It is −∞ at 0 and ∞ at 1.

    Example:
        >>> from ncps_core import exact
        >>> print(exact.tracy_widom_ppf([0.5, 0.95, 0.99], beta=1).round(3))
        [-1.269  0.979  2.023]
    """
    chances, beta = real_array("q", q), _checked_beta(beta)
    if not np.all((chances >= 0) & (chances <= 1)):
        raise InputError("q", f"q = {quoted(q)} must be from 0 to 1.")
    score, z = normal_score(beta), ndtri(chances)
    wanted = np.clip(z, -DEEPEST, DEEPEST)
    s = np.interp(wanted, score(score.x), score.x)
    for _ in range(4):  # Newton's steps, from between two knots
        s = s - (score(s) - wanted) / score(s, 1)
    return np.where(np.isinf(z), z, s)
