"""Statistics of a spectrum: do these levels repel as the eigenvalues of a random matrix do?

`levels` has the shape (d,), or (samples, d) for independent spectra of one kind. They are raw, and
in any order. A result that cannot be given raises `InputError`, and one that is in doubt gives an
`AccuracyWarning`. docs/measure.md has the methods and their limits.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from .._diagnostics.diagnostic import AccuracyWarning
from .._errors import InputError, quoted
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from . import _beta, _levels, _unfolding

__all__ = ["estimate_beta", "gap_ratios", "number_variance", "unfold"]


def _warn(doubts: list[str]) -> None:
    for doubt in doubts:
        warnings.warn(doubt, AccuracyWarning, stacklevel=3)


def _doubts_of_unfolding(levels: _levels.Levels) -> list[str]:
    hole = (
        "The density of these levels has a hole or a deep dip. Unfolding is rough beside it, which "
        "can add to the number variance. Take each band on its own."
    )
    return [*levels.doubts(), *([hole] if levels.has_hole else [])]


def unfold(levels: ArrayLike) -> Floats:
    """The levels away from the edges, mapped to a mean spacing of 1.

    A level x becomes N(x), a smooth fit to the mean number of levels below x. With many samples
    that is their mean counting function. The lowest and the highest tenth are left out.

    Args:
        levels: shape (d,) or (samples, d), with at least 30 in all.

    Returns:
        Rising levels, of shape (n,) or (samples, n), with n = d − 2⌊d/10⌋.

    Raises:
        InputError: for too few levels, many ties, or a density that no smooth fit follows.

    Example:
        >>> import numpy as np
        >>> from ncps_core import spectra
        >>> spectra.unfold(np.arange(100) ** 2)[:4].round(2).tolist()
        [10.0, 11.0, 12.0, 13.0]
    """
    checked = _levels.checked(levels)
    bulk = _unfolding.unfolded(checked).bulk
    _warn(_doubts_of_unfolding(checked))
    return bulk if np.ndim(levels) == 2 else bulk[0]


def gap_ratios(levels: ArrayLike) -> Floats:
    """min(sₖ, sₖ₊₁)/max(sₖ, sₖ₊₁) for each two adjacent gaps s. It needs no unfolding.

    The mean is 2·ln 2 − 1 = 0.386 for independent points, and 0.531, 0.600 and 0.674 for large
    matrices with β = 1, 2 and 4. Ties give a warning, and the ratio 0; or NaN, if both gaps are 0.

    Args:
        levels: shape (d,) or (samples, d), with d at least 3.

    Returns:
        Shape (d − 2,) or (samples, d − 2), from the lowest level to the highest.

    Example:
        >>> from ncps_core import spectra
        >>> spectra.gap_ratios([3, 0, 1, 11]).tolist()
        [0.5, 0.25]
    """
    checked = _levels.checked(levels)
    _warn(checked.doubts())
    ratios = _levels.ratios(checked.rows)
    return ratios if np.ndim(levels) == 2 else ratios[0]


def number_variance(levels: ArrayLike, L: ArrayLike) -> Floats:
    """Σ²(L): the variance of the number of unfolded levels in a window of length L.

    It is L for independent points, and grows only as ln L for levels that repel: see
    `exact.number_variance`. The window takes every place in the part that `unfold` keeps.

    The fit of the unfolding removes some variance from long windows. Past the L at which that
    may be a tenth, a warning names that L: about 16 for one spectrum of 1,000 levels.

    Args:
        levels: shape (d,) or (samples, d), with at least 30 in all.
        L: one length or several, in mean spacings.

    Returns:
        The shape of `L`.

    Raises:
        InputError: as `unfold` does, and for a window longer than half of the levels it keeps.

    Example:
        >>> from ncps_core import spectra
        >>> spectra.number_variance(range(1000), [2.5, 3]).round(2).tolist()  # a crystal
        [0.25, 0.0]
    """
    checked, lengths = _levels.checked(levels), real_array("L", L)
    unfolding = _unfolding.unfolded(checked)
    if not np.all((lengths >= 0) & (lengths <= unfolding.width / 2)):
        raise InputError(
            "L",
            f"L = {quoted(L)} must be from 0 to {unfolding.width / 2:g}, which is half the stretch "
            f"of these levels away from their edges. Trust it up to {unfolding.longest:g}.",
        )
    _warn(_doubts_of_unfolding(checked))
    if np.any(lengths > unfolding.longest):
        _warn(
            [
                f"Trust the number variance of these levels only up to L = {unfolding.longest:g}. "
                f"{unfolding.why_no_longer}"
            ]
        )
    variances = [unfolding.number_variance(length) for length in lengths.flat]
    return np.maximum(variances, 0).reshape(lengths.shape)[()]


def estimate_beta(levels: ArrayLike) -> _beta.BetaEstimate:
    """The β at which a large β-ensemble has the same mean of `gap_ratios`, away from the edges.

    0 means independent points; 1, 2 and 4 real, complex and quaternion matrices. The curve is
    tabulated from circular β-ensembles, up to β = 1,024. Ties pull the estimate down, and so do
    levels of several symmetry classes in one list.

    Args:
        levels: shape (d,) or (samples, d), with at least 30 in all, and better 100.

    Returns:
        A record with `value`, its 95% `interval` as (low, high), and the `mean_ratio`. The interval
        allows for the correlation of adjacent ratios. Past the table's end, `high` is infinite.

    Raises:
        InputError: for too few levels, many ties, or a mean ratio that no β in the table has.

    Example:
        >>> import numpy as np
        >>> from ncps_core import spectra
        >>> matrices = np.random.default_rng(0).normal(size=(200, 100, 100))
        >>> beta = spectra.estimate_beta(np.linalg.eigvalsh(matrices + matrices.swapaxes(1, 2)))
        >>> round(beta.value, 1), beta.interval[0] < 1 < beta.interval[1]
        (1.0, True)
    """
    estimate, doubts = _beta.estimated(_levels.checked(levels))
    _warn(doubts)
    return estimate
