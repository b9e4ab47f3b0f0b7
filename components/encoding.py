"""Arrays as base64 text, for the browser."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray


def to_base64(values: NDArray[Any], kind: str = "<f8") -> str:
    with np.errstate(over="ignore"):
        return base64.b64encode(values.astype(kind).tobytes()).decode()


def float_type(x: NDArray[np.float64]) -> str:
    """float32 is enough for a picture, unless the particles are far from 0 for their spread."""
    low, high = x.min(axis=1), x.max(axis=1)
    size = np.maximum(-low, high)
    with np.errstate(all="ignore"):
        drawable = (size < 1e3 * (high - low)) & (size > 1e-30) & (size < 1e30)
    return "<f4" if (drawable | ~np.isfinite(size)).all() else "<f8"
