"""The β at which a large β-ensemble has the same mean gap ratio as some levels."""

import functools
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special
lazy from scipy.interpolate import CubicSpline

from .._errors import InputError
from .._kernels.runtime.jit import Floats
from ._levels import FIELD, Levels, ratios
from ._unfolding import LEAST_LEVELS, unfolded

INDEPENDENT_RATIO = 2 * math.log(2) - 1

# From benchmarks/ratio_table.py: β, the mean ratio, and √n times the standard error of the mean of
# n ratios in a row, which allows for their correlation. The first mean is the exact one.
TABLE = (
    (0, INDEPENDENT_RATIO, 0.3202),
    (0.1, 0.409582, 0.3222),
    (0.25, 0.438377, 0.3232),
    (0.5, 0.475552, 0.3188),
    (0.75, 0.506095, 0.3149),
    (1, 0.530689, 0.3100),
    (1.5, 0.569889, 0.2972),
    (2, 0.600007, 0.2843),
    (3, 0.643437, 0.2676),
    (4, 0.674321, 0.2526),
    (6, 0.716758, 0.2275),
    (8, 0.745387, 0.2093),
    (12, 0.782418, 0.1846),
    (16, 0.806502, 0.1661),
    (32, 0.855823, 0.1294),
    (64, 0.894221, 0.0967),
    (128, 0.923242, 0.0722),
    (256, 0.944781, 0.0527),
    (512, 0.960379, 0.0379),
    (1024, 0.971722, 0.0272),
)
_TABLE_RATIOS = 4_000_000  # for each β
_Z = 2.0  # a little over the normal law's 1.96, for spectra of 100 levels
_AMPLE_LEVELS = 100
_STRETCHES = 20
_CHANCE = 1e-4  # of a scatter that counts as too large
_SMALL_D = 0.5  # over d²: the largest share of 1 − mean by which small matrices were seen to differ


@dataclass(frozen=True)
class BetaEstimate:
    """The `value` of β, and its 95% `interval`, from the `mean_ratio` of adjacent gaps."""

    value: float
    interval: tuple[float, float]
    mean_ratio: float


@functools.cache
def _curve() -> tuple[Floats, Floats, Floats]:
    """The table's columns on a fine grid. They are nearly straight in these logarithms."""
    beta, mean, spread = np.array(TABLE).T
    grid = np.linspace(0, np.log1p(beta[-1]), 4000)
    logs = CubicSpline(np.log1p(beta), np.log([1 - mean, spread]), axis=1)(grid)
    return np.expm1(grid), 1 - np.exp(logs[0]), np.exp(logs[1])


def estimated(levels: Levels) -> tuple[BetaEstimate, list[str]]:
    """The estimate, and reasons to doubt it. Raises `InputError` where no β fits."""
    count = len(levels.rows) * (levels.rows.shape[1] - 2)
    if count < LEAST_LEVELS - 2:
        raise InputError(
            FIELD,
            f"{levels.rows.size} levels are too few to estimate β. Give at least {LEAST_LEVELS}, "
            f"and {_AMPLE_LEVELS} or more if you can.",
        )
    levels.refuse_many_ties()
    doubts, rows = levels.doubts(), levels.bulk
    if levels.rows.size < _AMPLE_LEVELS:
        doubts.append(f"{levels.rows.size} levels are few, so the interval is only rough.")
    if step := _coarse_rounding(rows):
        doubts.append(
            f"The levels are rounded to {step:.2g}, which is coarse beside the scatter of their "
            "gaps. That lowers the estimate, so save more digits."
        )
    with suppress(InputError):  # a steep density lowers the ratios, though only slightly
        rows = unfolded(levels).bulk
    values = np.nan_to_num(ratios(rows))
    betas, means, spreads = _curve()
    mean = float(values.mean())
    if mean > means[-1]:
        raise InputError(
            FIELD,
            f"The levels are almost evenly spaced: their mean gap ratio is {mean:.4f}, so β is "
            f"above {betas[-1]:,.0f}, where the table ends.",
        )
    errors = spreads * math.sqrt(1 / values.size + 1 / _TABLE_RATIOS)
    if scatter := _excess_scatter(values, float(np.interp(mean, means, spreads))):
        errors = errors * scatter
        doubts.append(
            "The gap ratio differs along the spectrum or between the samples, so no one β fits "
            "them all. The estimate is an average, and its interval is widened."
        )
    # A spectrum of few levels is not quite like a large one, however many samples there are.
    margins = _Z * errors + _SMALL_D * (1 - means) / levels.rows.shape[1] ** 2
    if mean < means[0] - 2.2 * margins[0]:
        raise InputError(
            FIELD,
            f"The levels cluster, so no β fits: their mean gap ratio is {mean:.4f}, below the "
            f"{INDEPENDENT_RATIO:.4f} of independent points. Look for levels that nearly tie.",
        )
    # Every β whose own margin reaches the mean: unlike value ± error, this holds near 0 too.
    low = np.interp(mean, np.maximum.accumulate(means + margins), betas)
    high = np.interp(max(mean, means[0]), means - margins, betas, right=math.inf)
    value = float(np.interp(mean, means, betas))
    return BetaEstimate(value, (float(low), float(high)), mean), doubts


def _coarse_rounding(rows: Floats) -> float:
    """The step of a grid that the levels lie on, if that moves β by half its error; or else 0."""
    changes = abs(np.diff(rows, 2))  # from gap to gap. Rounding adds step²/2 to their variance
    usual = 1.48 * np.median(changes)
    step = changes[changes > 1e-6 * usual].min(initial=math.inf)
    if not 0 < usual < math.inf or (step / usual) ** 2 / 2 < 0.8 / math.sqrt(changes.size):
        return 0.0
    return float(step) if np.allclose(changes / step, np.round(changes / step), 0, 1e-3) else 0.0


def _excess_scatter(values: Floats, spread: float) -> float:
    """How many times `spread` the samples' means scatter, or those of stretches along them.

    0 if chance can explain it. The order of the samples does not matter.
    """
    samples, count = values.shape
    parts = min(_STRETCHES, count)
    stretches = values[:, : count - count % parts].reshape(samples, parts, -1)
    found = [0.0]
    for means, size in (
        (values.mean(axis=1), count),
        (stretches.mean(axis=(0, 2)), stretches[:, 0].size),
    ):
        if freedom := means.size - 1:
            scatter = float(means.std(ddof=1) * math.sqrt(size) / spread)
            # The table's spread is itself only nearly right for a short spectrum.
            if scatter > 1.05 * math.sqrt(special.chdtri(freedom, _CHANCE) / freedom):
                found.append(scatter)
    return max(found)
