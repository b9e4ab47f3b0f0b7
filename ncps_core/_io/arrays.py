"""Arrays from whatever a user gives, and their shapes in words."""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, quoted
from .._kernels.runtime.jit import Floats
from .numbers import number_text

# A matrix that was computed, or saved with 15 digits, is symmetric only to rounding.
SYMMETRY_TOLERANCE = 1e-12

FLOAT32_TOLERANCE = 1e-6  # eight units in its last place


def real_array(field: str, value: ArrayLike, copy: bool = True) -> Floats:
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "iufO" or value is None:
            raise TypeError
        return array.astype(np.float64, order="C" if copy else "K", copy=copy)
    except TypeError, ValueError, OverflowError:
        raise InputError(
            field, f"{field} = {quoted(value)} must hold real numbers, in rows of equal length."
        ) from None


def shape_words(shape: tuple[int, ...]) -> str:
    if len(shape) < 2:
        return f"a list of {shape[0]}" if shape else "one number"
    return f"a {'×'.join(map(str, shape))} {'matrix' if len(shape) == 2 else 'array'}"


def table_text(values: Floats, most: int | None = None) -> str:
    """Text that reads back as the same `values`; or a preview, with `most` entries along each axis.

    Example:
        >>> from ncps_core import ParticleSystem, frontend
        >>> frontend.table_text(ParticleSystem([0, 0.5, 1]).x0, most=2)
        '[0, 0.5, …]'
    """
    if values.ndim == 0:
        return number_text(float(values))
    entries = [table_text(entry, most) for entry in values[:most]]
    return f"[{', '.join(entries)}{', …' * (len(entries) < len(values))}]"
