"""95% intervals from the figures of single paths, and when a few paths make a figure."""

import math

import numpy as np
from scipy import special

from .._kernels.runtime.jit import Floats

_TAIL = 0.025
# Set by measured coverage: `python -m benchmarks.coverage`.
_UNSEEN_PATHS = 28


def few(paths: int) -> int:
    """10 of 200. It grows more slowly than the paths, so that enough of them settle any error."""
    return round(math.sqrt(paths / 2))


def share_of_few(values: Floats) -> Floats:
    """For each column, the share of its sum that its `few` largest values make; 0 if undefined."""
    with np.errstate(all="ignore"):
        largest = np.sort(values, axis=0)[-few(len(values)) :]
        return np.asarray(np.nan_to_num(largest.sum(axis=0) / values.sum(axis=0)))


def margins(values: Floats, shares: Floats) -> Floats:
    """What to add to each column's mean for the ends of its interval, as (columns, 2).

    This is Student's interval, corrected for skewness by Hall's cubic transformation. That cannot
    know of paths beyond the sample's extremes, so each side also allows for a few more at its
    extreme: the more, the larger the column's `share_of_few`. A column that is constant or not
    finite has no margins.
    """
    paths = len(values)
    with np.errstate(all="ignore"):
        centred = values - values.mean(axis=0)
        size = abs(centred).max(axis=0)
        scaled = centred / size  # so that no power overflows
        spread = scaled.std(axis=0)
        skewness = np.mean(scaled * scaled * scaled, axis=0) / spread**3
        student = special.stdtrit(paths - 1, [[1 - _TAIL], [_TAIL]]) / np.sqrt(paths - 1)
        shifted = student - skewness / (6 * paths)
        root = np.cbrt(1 + skewness * shifted)
        seen = spread * 3 * shifted / (root**2 + root + 1)
        unseen = _UNSEEN_PATHS * shares**2 * [scaled.min(axis=0), scaled.max(axis=0)] / paths
        widths = np.hypot(seen, unseen) * size
    return np.where(np.isnan(widths), 0, widths).T * [-1, 1]


def student_margin(samples: Floats) -> Floats:
    """Student's half-width for each column's mean, with no correction."""
    count = len(samples)
    quantile = special.stdtrit(count - 1, 1 - _TAIL)
    return np.asarray(quantile * samples.std(axis=0, ddof=1) / np.sqrt(count))


def wilson_interval(share: Floats, paths: int) -> Floats:
    """Student's interval would give a share of 0 no width; this one does."""
    pull = special.ndtri(_TAIL) ** 2 / paths
    half = np.sqrt(pull * share * (1 - share) + pull**2 / 4)
    ends = (share[:, None] + pull / 2 + np.outer(half, [-1, 1])) / (1 + pull)
    return np.stack([np.clip(ends[:, 0], 0, share), np.clip(ends[:, 1], share, 1)], axis=1)
