"""From the start, γ and σ as they are typed to checked values, for scenarios and for systems."""

from collections.abc import Mapping

import numpy as np

from .._errors import InputError
from .._io.arrays import shape_words
from .._io.fields import has_variable, is_table, read_typed_table
from .._io.limits import Limits
from .._io.readers.reading import too_large
from .._kernels.runtime.jit import Floats
from .arrays import checked_gamma, checked_sigma, checked_start
from .equilibrium import names_equilibrium

TABLES = ("x0", "gamma", "sigma")


def size_of_tables(fields: Mapping[str, object], limits: Limits) -> int | None:
    """d, from the first of the start, γ and σ that lists its numbers."""
    unclear = None
    for key in TABLES:
        value = fields.get(key)
        if key == "x0" and names_equilibrium(value):
            continue
        if isinstance(text := value, str) and is_table(text, key, limits):
            try:
                value = read_typed_table(text, key, None, limits).values
            except InputError as error:
                if "\n" in text or not has_variable(text, key):  # 1:d follows d
                    unclear = unclear or error
        if isinstance(value, np.ndarray) and value.ndim:
            return len(value)
    if unclear:
        raise unclear
    return None


def checked_table(value: Floats | str, key: str, d: int, limits: Limits) -> Floats | str:
    """What was read for one of `TABLES`, checked against d. Only σ can still be a formula."""
    if isinstance(value, str):
        return value
    if max(value.shape, default=0) > limits.d:
        raise too_large(key, limits)
    if key == "x0":
        return start_of_size(value, d)
    return np.asarray((checked_gamma if key == "gamma" else checked_sigma)(value, d))


def start_of_size(x0: Floats, d: int) -> Floats:
    if x0.shape not in ((), (d,)):
        raise InputError(
            "x0",
            f"x0 is {shape_words(x0.shape)}, but d = {d}. "
            f"Give one number or {d} numbers, or change d.",
        )
    return checked_start(np.broadcast_to(x0, d))
