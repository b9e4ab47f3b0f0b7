"""Maps levels to a mean spacing of 1, by a smooth fit to their mean counting function.

The fit is a monotone cubic spline through a few levels of the mean spectrum. More samples get more
knots, up to one for each level. Knots are then added for as long as a finer fit lowers the
variance of the counts by more than chance would.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
lazy from scipy.interpolate import CubicHermiteSpline, CubicSpline

from .._errors import InputError
from .._kernels.runtime.jit import Floats
from .._progress import may_pause
from ._levels import FIELD, Levels

LEAST_LEVELS = 30
# A fit takes the share L/n from the variance of independent points, with n levels for each knot.
_MOST_REMOVED = 0.1
_LEAST_A_KNOT = 10  # levels, of all the samples together
_POINTS_A_KNOT = 256  # at which the spline is tabulated, to be inverted


@dataclass(frozen=True, eq=False)
class Unfolding:
    """The unfolded `levels`, in which the k-th lies near k, and the `longest` L to trust."""

    levels: Levels
    longest: float
    samples_differ: bool = False  # which is then what limits L

    @property
    def bulk(self) -> Floats:
        """With a mean spacing of exactly 1. That of d independent points would be d/(d + 1)."""
        bulk = self.levels.bulk
        return np.asarray(bulk / np.diff(bulk).mean())

    @property
    def why_no_longer(self) -> str:
        if self.samples_differ:
            return "The samples differ in range, which adds to it. Shift and scale them alike."
        return "Beyond that the unfolding distorts it. Give more levels, or more samples."

    @property
    def width(self) -> int:
        """Of the stretch in which the windows lie."""
        return int(self.levels.bulk.shape[1]) - 1

    def number_variance(self, length: float) -> float:
        """Over every place of the window: its count changes only where an end passes a level."""
        rows, first = self.levels.rows, self.levels.edge
        events = np.concatenate([rows - length, rows], axis=1)
        order = np.argsort(events, kind="stable")
        excess = np.cumsum(np.where(order < rows.shape[1], 1, -1), axis=1)[:, :-1] - length
        starts = np.take_along_axis(events, order, 1).clip(first, first + self.width - length)
        weights, total = np.diff(starts), len(rows) * (self.width - length)
        empty = total - weights.sum()  # before a sample's first level, or after its last
        mean = ((weights * excess).sum() - empty * length) / total
        return float(((weights * excess**2).sum() + empty * length**2) / total - mean**2)


def unfolded(levels: Levels) -> Unfolding:
    """Raises `InputError` where no unfolding can be trusted."""
    samples, d = levels.rows.shape
    if levels.rows.size < LEAST_LEVELS:
        raise InputError(
            FIELD,
            f"{levels.rows.size} levels are too few to unfold. Give at least {LEAST_LEVELS}.",
        )
    levels.refuse_many_ties()
    spectrum = levels.mean_spectrum
    low, high = np.searchsorted(spectrum, [levels.bulk.min(), levels.bulk.max()]).clip(0, d - 1)
    low, high = min(low, levels.edge), max(high, d - 1 - levels.edge)
    span = int(high - low)

    def fit(pieces: int) -> Levels:
        may_pause()
        knots = np.unique(np.linspace(low, high, pieces + 1).round().astype(int))
        return Levels(_counts(levels.rows, spectrum[knots], knots), levels.edge)

    pieces = min(round(max(3, span ** (1 / 3) / 2) * math.sqrt(samples)), span)
    result, was_rough = fit(pieces), False
    while pieces < span:
        is_rough = _is_rough(result, fit(2 * pieces), _lag(levels, span / pieces), pieces)
        more = min(math.ceil(1.5 * pieces), span)
        has_room = samples * span >= more * _LEAST_A_KNOT
        if is_rough and not has_room:
            raise _untrusted("their density changes too quickly for so few levels")
        if not (has_room and (is_rough or was_rough)):  # one that only just passes is refined too
            break
        pieces, result, was_rough = more, fit(more), is_rough
    _refuse_unlike_samples(result)
    if pieces < span:
        _refuse_dips(spectrum[levels.kept])
        _refuse_breaks(levels, result, _lag(levels, span / pieces))
    longest = min(_MOST_REMOVED * samples * span / pieces, (levels.bulk.shape[1] - 1) / 2)
    alike = _alike_up_to(result)
    return Unfolding(result, float(f"{min(longest, alike):.2g}"), alike < longest)


def _counts(rows: Floats, positions: Floats, knots: Floats) -> Floats:
    """The spline gives a position from a count, which stays smooth at a hard edge too."""
    rows, positions = ((x - positions[0]) / (np.ptp(positions) or 1) for x in (rows, positions))
    secants = np.diff(positions) / np.diff(knots)
    if secants.min() <= 0:
        raise _untrusted("many of them are equal")
    least = np.minimum(np.r_[secants[0], secants], np.r_[secants, secants[-1]])
    slopes = CubicSpline(knots, positions)(knots, 1).clip(least / 10, 3 * least)  # Hyman's filter
    points = max(min(_POINTS_A_KNOT * len(knots), 2**18), 4 * int(knots[-1]))
    grid = np.linspace(knots[0], knots[-1], points)
    counts = np.interp(rows, CubicHermiteSpline(knots, positions, slopes)(grid), grid)
    # Beyond the knots it goes on straight at first, and then lets no outlier get far.
    beyond = np.minimum(rows, 0) / secants[0] + np.maximum(rows - 1, 0) / secants[-1]
    return np.asarray(counts + 3 * np.arcsinh(beyond / 3))


def _lag(levels: Levels, between_knots: float) -> int:
    """The number of gaps over which a fit is judged: some times the longest L."""
    return max(round(min(len(levels.rows) * between_knots, levels.bulk.shape[1]) / 4), 1)


def _excess(unfolded: Levels, lag: int) -> Floats:
    """How much longer than `lag` each run of so many gaps is."""
    return np.asarray(unfolded.bulk[:, lag:] - unfolded.bulk[:, :-lag] - lag)


def _is_rough(unfolded: Levels, finer: Levels, lag: int, pieces: int) -> bool:
    """Twice the knots take a third of the variance of independent points, and less of others'."""
    short = math.ceil(lag / 4)
    variance, finer_variance, at_short = (
        np.mean(_excess(*each) ** 2) for each in ((unfolded, lag), (finer, lag), (finer, short))
    )
    # at_short/short is 1 for independent points, and near 0 for rigid levels.
    chance = 1.5 * lag * (at_short / short) ** 2 / math.sqrt(pieces)
    return bool(variance > 2 * finer_variance + chance + 0.01)


def _refuse_dips(spectrum: Floats) -> None:
    """Where two bands nearly meet, a spline would follow the dip halfway, and hide it."""
    for run in (6, 16):
        if len(spectrum) < 8 * run:
            return
        with np.errstate(all="ignore"):  # ties
            spans = np.log(spectrum[run:] - spectrum[:-run])
            noise = 1.5 * np.nanmedian(abs(spans[run:] - spans[:-run]))
            dips = spans[2 * run : -2 * run] - np.maximum(spans[: -4 * run], spans[4 * run :])
        if dips.max() > max(math.sqrt(2 * math.log(len(spectrum)) + 8) * noise, 0.3):
            low, high = spectrum[dips.argmax() + np.array([2, 3]) * run]
            raise _untrusted(f"their density has a hole or a dip between {low:.6g} and {high:.6g}")


def _spread(unfolded: Levels, run: int) -> float:
    """The standard deviation of `_excess`, from adjacent runs, so that a misfit adds little."""
    excess = _excess(unfolded, run)
    return float(np.quantile(abs(excess[:, run:] - excess[:, :-run]), 0.7)) / math.sqrt(2)


def _refuse_breaks(levels: Levels, unfolded: Levels, lag: int) -> None:
    """No spline follows a hole or a jump, so there the counts stray far more than elsewhere."""
    samples, count = unfolded.bulk.shape
    tail = (math.log(count) + 6) / samples
    of_one_gap = _spread(unfolded, 1)
    for run in (1, 2, 4, 8, 16, lag):
        if run > max(lag, 4) or 8 * run > count:
            continue
        usual, mean = _spread(unfolded, run), abs(_excess(unfolded, run).mean(axis=0))
        # As in Bernstein's inequality. Only gaps that vary widely have the exponential tail.
        if mean.max() > math.sqrt(2 * tail) * usual + 1.5 * tail * of_one_gap**3 + 0.3:
            low, high = levels.bulk[:, [mean.argmax(), mean.argmax() + run]].mean(axis=0)
            raise _untrusted(f"their density has a hole or a jump between {low:.6g} and {high:.6g}")


def _refuse_unlike_samples(unfolded: Levels) -> None:
    gaps = unfolded.bulk.shape[1] - 1
    strays = np.c_[unfolded.bulk[:, 0] - unfolded.edge, _excess(unfolded, gaps)]
    # Independent points stray by at most √d/2.
    if np.quantile(abs(strays), 0.75, axis=0).max() > 1.5 * math.sqrt(unfolded.rows.shape[1]):
        raise InputError(
            FIELD,
            "The levels cannot be unfolded: the samples do not share one density. Shift and scale "
            "them alike, or take each on its own.",
        )


def _alike_up_to(unfolded: Levels) -> float:
    """The L at which the samples' own slow trends add a tenth to the variance, if they stand out.

    One fit serves all samples, so one that is 4% wider adds (0.04·L)² to a variance of order 1.
    """
    samples, count = unfolded.bulk.shape
    if samples < 2 or count < 16:
        return math.inf
    strays, places = unfolded.bulk - unfolded.bulk.mean(axis=0), np.linspace(-1, 1, count)
    trends = np.asarray(legendre.legval(places, legendre.legfit(places, strays.T, 3)), float)

    def variance(rows: Floats, lag: int) -> float:
        return float(np.mean((rows[:, lag:] - rows[:, :-lag]) ** 2)) + 1e-9

    lag, short = count // 8, max(count // 32, 1)
    rest = variance(strays - trends, lag)
    # Chance makes trends too: the less, the more slowly the variance grows with the lag.
    growth = math.log(rest / variance(strays - trends, short), lag / short)
    chance = (0.05 + 0.85 * max(growth, 0.1)) * (1.05 + 4 / (samples - 1)) ** 2
    if variance(trends, lag) < chance * rest:
        return math.inf
    return max(math.sqrt(_MOST_REMOVED * rest / variance(trends, 1)), 1)


def _untrusted(reason: str) -> InputError:
    return InputError(
        FIELD, f"The levels cannot be unfolded: {reason}. Take each smooth band on its own."
    )
