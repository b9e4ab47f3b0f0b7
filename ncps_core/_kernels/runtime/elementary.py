"""Sine, cosine and exponential as polynomials, which vectorise where the library's calls do not."""

import math

import numpy as np

from .jit import inline

# Taylor coefficients, highest power first; the first term left out is below 1e-16.
SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))
COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(9)))
_EXPONENTIAL = tuple(1 / math.factorial(k) for k in reversed(range(14)))
# In two parts, of which the first has few enough digits for its multiples to be exact.
_QUARTER_TURN = (1.5707963267341256, 6.077100506506192e-11)
_LN2 = (0.6931471803691238, 1.9082149292705877e-10)
_ROUNDER = 1.5 * 2.0**52  # a sum with this holds the nearest whole number in its lowest bits


@inline
def polynomial(coefficients: tuple[float, ...], z: float) -> float:
    total = coefficients[0]
    for k in range(1, len(coefficients)):
        total = total * z + coefficients[k]
    return total


@inline
def sine_and_cosine(angle: float) -> tuple[float, float]:
    shifted = angle * (2 / math.pi) + _ROUNDER
    turns, quadrant = shifted - _ROUNDER, np.float64(shifted).view(np.int64)
    rest = angle - turns * _QUARTER_TURN[0] - turns * _QUARTER_TURN[1]
    sine, cosine = rest * polynomial(SINE, rest * rest), polynomial(COSINE, rest * rest)
    sine, cosine = (cosine, -sine) if quadrant & 1 else (sine, cosine)
    return (-sine, -cosine) if quadrant & 2 else (sine, cosine)


@inline
def split_exponential(z: float) -> tuple[float, float]:
    """A factor near 1, and the number of times that it must be doubled."""
    doublings = np.rint(z * (1 / math.log(2)))
    rest = z - doublings * _LN2[0] - doublings * _LN2[1]
    return polynomial(_EXPONENTIAL, 0.0 if abs(rest) > 1 else rest), doublings  # as for a huge z


@inline
def doubled(value: float, times: float) -> float:
    """For a whole number of times, under 1,000 either way."""
    bits = np.float64(times + (_ROUNDER + 1023)).view(np.int64)
    return value * float(np.int64(bits << 52).view(np.float64))


@inline
def exponential(z: float) -> float:
    """For |z| < 690."""
    factor, doublings = split_exponential(z)
    return doubled(factor, doublings)
