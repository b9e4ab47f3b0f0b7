"""The laws of a Bessel process. Its density is in logarithms, so that no factor overflows."""

import math

import numpy as np
from scipy import special

from .._kernels.runtime.jit import Floats

_LARGE = 100.0  # in √(ν² + z²). From here on, Debye's expansion of I_ν(z) is good to 1e-10
_SERIES_TERMS = 130  # enough for z = _LARGE
# Debye's uₖ(p)/pᵏ (DLMF 10.41.10), as a divisor and the coefficients of the powers of p².
_DEBYE = (
    (24, (3, -5)),
    (1152, (81, -462, 385)),
    (414720, (30375, -369603, 765765, -425425)),
    (39813120, (4465125, -94121676, 349922430, -446185740, 185910725)),
)


def bessel_density(order: float, start: float, end: Floats) -> Floats:
    """end·(end/start)^ν·exp(−(start² + end²)/2)·I_ν(start·end): the density at time 1."""
    large = np.hypot(order, start * end) >= _LARGE
    logarithm = np.empty(end.shape)
    logarithm[large] = _by_debye(order, start, end[large])
    logarithm[~large] = _by_series(order, start, end[~large])
    return np.asarray(np.exp(logarithm))


def bessel_mean(dimension: float, start: Floats, variance: Floats) -> Floats:
    """The mean of a non-central χ, with the noise's `variance` so far."""
    with np.errstate(all="ignore"):
        series = special.hyp1f1(-0.5, dimension / 2, -(start**2) / (2 * variance))
        mean = np.sqrt(2 * variance) * special.poch(dimension / 2, 0.5) * series
    return np.where(variance > 0, mean, start)


def chance_to_reach_zero(dimension: float, start: Floats, variance: Floats) -> Floats:
    """For a dimension under 2."""
    with np.errstate(all="ignore"):
        return np.asarray(special.gammaincc(1 - dimension / 2, start**2 / (2 * variance)))


def _by_series(order: float, start: float, end: Floats) -> Floats:
    quarter_square, total = (start * end / 2) ** 2, np.ones(end.shape)
    for k in range(_SERIES_TERMS, 0, -1):
        total = 1 + total * quarter_square / (k * (k + order))
    scale = order * math.log(2) + math.lgamma(order + 1)
    return (2 * order + 1) * np.log(end) - (start**2 + end**2) / 2 + np.log(total) - scale


def _by_debye(order: float, start: float, end: Floats) -> Floats:
    z = start * end
    radius = np.hypot(order, z)
    correction = sum(
        np.polyval(row[::-1], (order / radius) ** 2) / divisor * radius**-k
        for k, (divisor, row) in enumerate(_DEBYE, 1)
    )
    power = 2 * order * np.log(end / np.sqrt(order + radius))
    exponent = order**2 / (radius + z) - (end - start) ** 2 / 2
    return np.asarray(
        power + exponent + np.log(end / np.sqrt(2 * np.pi * radius)) + np.log1p(correction)
    )
