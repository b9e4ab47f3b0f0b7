"""How far a path Y is from its reference path X, in each quarter of the run."""

import math
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import fill
from ..runtime.jit import Floats, Ints, flat, helper

QUARTERS = 4
WINDOW = 8  # neighbouring gaps
# The figures of a quarter. All but the last four are sums over its times.
TIMES = 0  # 1
DISTANCE = 1  # ‖Y − X‖²
SPREAD = 2  # ‖X − mean(X)‖²
SHIFT = 3  # mean(Y) − mean(X)
# A window's stretch is the mean of 2(g_Y − g_X)/(g_Y + g_X) over its gaps and the quarter's times.
MOST_STRETCH, LEAST_STRETCH = 4, 5  # of any window
WIDTH = 6  # the largest size of that ratio for a window's mean gaps, which fluctuations leave alone
GAP_RATE = 7  # the largest γ/ḡ² of any window, where ḡ is its mean gap in X: 1/(their time scale)
FIGURES = 8


class Distances(NamedTuple):
    figures: Floats  # (checked, QUARTERS, FIGURES)
    peaks: Floats  # (checked, 2): the largest DISTANCE and SPREAD at any one time
    quarter: Ints  # (1,): the one that `by_gap` is for
    # (checked, 4, d − 1), summed over its times: the stretch, g_Y, g_X, and g_X as it is stepped
    by_gap: Floats
    gaps: Floats  # (2, d − 1), scratch


def new_distances(d: int, checked: int) -> Distances:
    figures, peaks = np.zeros((checked, QUARTERS, FIGURES)), np.zeros((checked, 2))
    by_gap, gaps = np.zeros((checked, 4, d - 1)), np.zeros((2, d - 1))
    return Distances(figures, peaks, np.zeros(1, np.int64), by_gap, gaps)


@helper
def sum_up_windows(distances: Distances, gamma: Floats) -> None:
    """Bring the last four figures of this quarter up to date. Row i + 1 of `gamma` is gap i's."""
    for n in range(len(distances.figures)):
        figures, sums = distances.figures[n, distances.quarter[0]], distances.by_gap[n]
        if not figures[TIMES]:
            continue
        size, most, least, width, rate = min(WINDOW, sums.shape[1]), -math.inf, math.inf, 0.0, 0.0
        for first in range(sums.shape[1] - size + 1):
            stretch = own = true = stepped = repulsion = 0.0
            for i in range(first, first + size):
                stretch, own, true = stretch + sums[0, i], own + sums[1, i], true + sums[2, i]
                stepped, repulsion = stepped + sums[3, i], repulsion + gamma[i + 1, 0]
            most, least = max(most, stretch), min(least, stretch)
            width = max(width, 2.0 * abs(own - true) / (own + true))
            rate = max(rate, repulsion / stepped**2)
        figures[MOST_STRETCH] = most / (size * figures[TIMES])
        figures[LEAST_STRETCH] = least / (size * figures[TIMES])
        figures[WIDTH], figures[GAP_RATE] = width, rate * size * figures[TIMES] ** 2


@helper
def begin_quarter(distances: Distances, gamma: Floats, quarter: int) -> None:
    sum_up_windows(distances, gamma)
    fill(flat(distances.by_gap), 0.0)
    distances.quarter[0] = quarter


@helper
def add_time(
    distances: Distances, n: int, y: Floats, ranking: Ints, x: Floats, stepped_x: Floats
) -> None:
    """Of column n, unless either path is lost. `ranking` sorts Y."""
    d = x.shape[0]
    total = shift = distance = spread = 0.0
    middle = x[d // 2, n]  # within a standard deviation of the mean, so that little cancels
    for i in range(d):
        error, offset = y[i, n] - x[i, n], x[i, n] - middle
        shift, distance = shift + error, distance + error * error
        total, spread = total + offset, spread + offset * offset
    spread -= total * total / d
    if not distance + spread < math.inf:
        return
    figures, peaks = distances.figures[n, distances.quarter[0]], distances.peaks[n]
    figures[TIMES] += 1.0
    figures[DISTANCE] += distance
    figures[SPREAD] += spread
    figures[SHIFT] += shift / d
    peaks[0], peaks[1] = max(peaks[0], distance), max(peaks[1], spread)
    sums, own, true = distances.by_gap[n], distances.gaps[0], distances.gaps[1]
    stretch, own_sum, true_sum, stepped_sum = sums[0], sums[1], sums[2], sums[3]
    below = y[ranking[0], n]
    for i in range(d - 1):
        above = y[ranking[i + 1], n]
        own[i], true[i], below = abs(above - below), abs(x[i + 1, n] - x[i, n]), above
        stepped_sum[i] += stepped_x[i + 1, n] - stepped_x[i, n]
    for i in range(d - 1):  # apart, so that the division vectorises
        stretch[i] += 2.0 * (own[i] - true[i]) / (own[i] + true[i] + 1e-300)
        own_sum[i] += own[i]
        true_sum[i] += true[i]
