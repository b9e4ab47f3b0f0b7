"""A smooth density from draws of a law with one peak.

Its quantiles are fitted as a polynomial in the normal score z. That is far less noisy than a
histogram or a kernel, and adds no second peak. The fit is checked against the draws.
"""

import math

import numpy as np
from numpy.polynomial import polynomial
lazy from scipy.signal import find_peaks
lazy from scipy.special import ndtr, ndtri

from .style import Floats

Curve = tuple[Floats, Floats]

MIN_DRAWS = 300
_POINTS = 301


def smooth(draws: Floats, low: float = -math.inf, high: float = math.inf) -> Curve | None:
    """The mean of the densities of the columns of `draws`, which lie between `low` and `high`.

    A finite `high` needs a finite `low`. None if there are too few draws, or no fit is close.
    """
    count = len(draws)
    if count < MIN_DRAWS:
        return None
    z = ndtri(max(4 / count, 4e-4)) * np.linspace(1, -1, _POINTS)
    normal = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    with np.errstate(all="ignore"):
        y = _unbounded(np.quantile(draws, ndtr(z), axis=0, method="hazen"), low, high)
        middle = y[_POINTS // 2]
        if not np.isfinite(y).all() or np.any(y[-1] - y[0] <= 1e-11 * abs(middle)):
            return None
        for degree in range(3 + (count > 3000) + (count > 10_000) + (count > 30_000), 1, -1):
            fit = polynomial.polyfit(z, y - middle, degree, w=np.sqrt(normal))
            fitted, slope = (polynomial.polyval(z, c).T for c in (fit, polynomial.polyder(fit)))
            density = normal[:, None] / slope
            turns = np.count_nonzero(np.diff(np.diff(density, axis=0) > 0, axis=0), axis=0)
            misfit = np.max(abs(fitted + middle - y) * density)
            if np.all(slope > 0) and np.all(turns == 1) and misfit < 2 / math.sqrt(count) + 0.003:
                break
        else:
            return None
        x, jacobian = _bounded(fitted + middle, low, high)
        heights = density / jacobian
    if draws.shape[1] == 1:
        return x[:, 0], heights[:, 0]
    # Points at even steps of the mass as well, so that a narrow peak gets its share.
    ends = x.min(), x.max()
    grid = np.union1d(np.linspace(*ends, 2 * _POINTS), np.quantile(x, np.linspace(0, 1, _POINTS)))
    columns = zip(x.T, heights.T, strict=True)
    total = np.mean([np.interp(grid, *each, left=0, right=0) for each in columns], axis=0)
    return grid, _without_noise(grid, total, *draws.shape) if draws.shape[1] > 12 else total


def count_peaks(heights: Floats) -> int:
    """Those that stand out by a twentieth of the highest."""
    return len(find_peaks(heights, prominence=heights.max() / 20)[0])


def _without_noise(x: Floats, density: Floats, count: int, columns: int) -> Floats:
    """Levels the ripple of one peak a column, if it is no larger than the draws' own noise."""
    masses = np.gradient(x) * density
    rank = columns * (np.cumsum(masses) - masses / 2) / masses.sum()
    width = np.clip(np.minimum(rank, columns - rank) / 8, 1e-9, 1)
    weights = np.exp(-((np.subtract.outer(rank, rank) / width[:, None]) ** 2) / 2) * np.gradient(x)
    level = weights @ density / weights.sum(axis=1)
    ripple = np.sqrt(np.average((density - level) ** 2, weights=masses))
    is_noise = ripple < 2 * np.average(density, weights=masses) / math.sqrt(count)
    return np.asarray(level) if is_noise else density


def _unbounded(x: Floats, low: float, high: float) -> Floats:
    if math.isinf(low):
        return x
    return np.log(x - low) if math.isinf(high) else np.log((x - low) / (high - x))


def _bounded(y: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """The inverse of `_unbounded`, and its derivative."""
    if math.isinf(low):
        return y, np.ones(y.shape)
    if math.isinf(high):
        return low + np.exp(y), np.exp(y)
    share = 1 / (1 + np.exp(-y))
    return low + (high - low) * share, (high - low) * share * (1 - share)
