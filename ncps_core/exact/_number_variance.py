"""The number variance of independent points, and of large random matrices."""

import numpy as np
from numpy.typing import ArrayLike
lazy from scipy.special import sici

from .._errors import InputError, quoted
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._laws.conditions import NoExactLaw

_SHORTEST = 1e-8  # below it the formulas cancel, and a window holds one level or none


def number_variance(L: ArrayLike, beta: float) -> Floats:
    """Σ²(L): the variance of the number of unfolded levels in a window of length L, for large d.

    These are Dyson and Mehta's formulas, with Euler's constant C:

        β = 0:  L
        β = 2:  Σ₂(L) = (ln 2πL + C + 1 − cos 2πL − Ci 2πL)/π² + L(1 − (2/π) Si 2πL)
        β = 1:  2Σ₂(L) + (Si πL/π)² − Si πL/π
        β = 4:  Σ₂(2L)/2 + (Si 2πL/(2π))²

    Args:
        L: one length or several, in mean spacings.
        beta: 0 for independent points, or 1, 2 or 4.

    Returns:
        The shape of `L`. `spectra.number_variance` measures the same from levels.

    Example:
        >>> from ncps_core import exact
        >>> exact.number_variance([1, 10], beta=2).round(3).tolist()
        [0.344, 0.579]
    """
    lengths, given = real_array("L", L), real_array("beta", beta)
    if not np.all((lengths >= 0) & (lengths <= 1e12)):
        raise InputError("L", f"L = {quoted(L)} must be from 0 to 1e12.")
    matches = [n for n in (0, 1, 2, 4) if given.size == 1 and abs(given.item() - n) <= 1e-9 * n]
    if not matches:
        raise NoExactLaw("beta", f"β = 0, 1, 2 or 4, not {quoted(beta)}")

    def unitary(length: Floats) -> Floats:
        x = 2 * np.pi * length
        si, ci = sici(x)
        logarithmic = (np.log(x) + np.euler_gamma + 1 - np.cos(x) - ci) / np.pi**2
        return np.asarray(logarithmic + length * (1 - 2 / np.pi * si))

    variance = safe = np.maximum(lengths, _SHORTEST)
    if matches == [1]:
        sine = sici(np.pi * safe)[0] / np.pi
        variance = 2 * unitary(safe) + sine**2 - sine
    elif matches == [2]:
        variance = unitary(safe)
    elif matches == [4]:
        variance = unitary(2 * safe) / 2 + (sici(2 * np.pi * safe)[0] / (2 * np.pi)) ** 2
    return np.where(lengths < _SHORTEST, lengths, variance)[()]
