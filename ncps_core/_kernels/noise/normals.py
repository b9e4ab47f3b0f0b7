"""Counter-based standard normals: Philox4x32-10 (Salmon et al., 2011), then Box-Muller.

Saved links depend on every bit made here. The logarithm, sine and cosine are our own polynomials:
they vectorise, and they use only operations that IEEE 754 fixes, so machines agree.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..runtime.elementary import COSINE, SINE, polynomial
from ..runtime.jit import Floats, flat, helper, inline

U64 = np.uint64
Words = NDArray[np.uint64]

_LOW, _HALF = U64(0xFFFFFFFF), U64(32)
_MULTIPLIERS = (U64(0xD2511F53), U64(0xCD9E8D57))
_KEY_STEPS = (U64(0x9E3779B9), U64(0xBB67AE85))
_BITS_OF_ONE = U64(0x3FF0000000000000)
_BITS_OF_ROOT_HALF = U64(0x3FE6A09E667F3BCD)
_BITS_OF_2_TO_52 = U64(0x4330000000000000)
_FRACTION = U64((1 << 52) - 1)
_LN2 = 0.6931471805599453

# Taylor coefficients, highest power first; the first term left out is below 1e-16.
_ATANH = tuple(1 / (2 * k + 1) for k in reversed(range(10)))


@inline
def _philox(low: U64, high: U64, key: U64) -> tuple[U64, U64]:
    c0, c1, c2, c3 = low & _LOW, low >> _HALF, high & _LOW, high >> _HALF
    k0, k1 = key & _LOW, key >> _HALF
    for _ in range(10):
        p0, p1 = _MULTIPLIERS[0] * (c0 & _LOW), _MULTIPLIERS[1] * (c2 & _LOW)
        c0, c1, c2, c3 = (p1 >> _HALF) ^ c1 ^ k0, p1, (p0 >> _HALF) ^ c3 ^ k1, p0
        k0, k1 = k0 + _KEY_STEPS[0], k1 + _KEY_STEPS[1]
    return (c0 & _LOW) | (c1 << _HALF), (c2 & _LOW) | (c3 << _HALF)


@inline
def _as_float(bits: U64) -> float:
    return U64(bits).view(np.float64)


@inline
def _log(u: float) -> float:
    """The logarithm of a normal number, through a mantissa in [√½, √2)."""
    shifted = np.float64(u).view(U64) + (_BITS_OF_ONE - _BITS_OF_ROOT_HALF)
    exponent = _as_float((shifted >> U64(52)) | _BITS_OF_2_TO_52) - (2.0**52 + 1023.0)
    mantissa = _as_float((shifted & _FRACTION) + _BITS_OF_ROOT_HALF)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    return exponent * _LN2 + 2.0 * s * polynomial(_ATANH, s * s)


@helper
def fill_normals(out: Floats, streams: Words, words: Words, seed: U64, node: U64) -> None:
    """Fill `out` (2·pairs, lanes). Each stream gives one value in each half of the rows."""
    first, second = flat(out), flat(out)[streams.size :]
    radial, angular = words[0], words[1]
    # Three short loops keep more work in flight than one long one.
    for m in range(streams.size):
        radial[m], angular[m] = _philox(streams[m], node, seed)
    for m in range(streams.size):
        u = 2.0 - _as_float((radial[m] >> U64(12)) | _BITS_OF_ONE)
        first[m] = math.sqrt(-2.0 * _log(u))
    for m in range(streams.size):
        word = angular[m]
        angle = (_as_float((word >> U64(12)) | _BITS_OF_ONE) - 1.5) * (math.pi / 2)
        sine = angle * polynomial(SINE, angle * angle)
        cosine = polynomial(COSINE, angle * angle)
        # The two lowest bits carry the angle from [−π/4, π/4) to any quadrant.
        radius = -first[m] if word & U64(1) else first[m]
        first[m] = radius * (sine if word & U64(2) else cosine)
        second[m] = radius * (cosine if word & U64(2) else sine)
