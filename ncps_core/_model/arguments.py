"""`ParticleSystem`'s arguments, where they are text or leave d open.

Text is read by the form's own readers, unless it is one formula as it stands. So `1 -2` is −1
here, as it is to Python, and a list only in the form.
"""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._errors import InputError, quoted, whole_number
from .._formula.doubts import warn_of_doubts
from .._formula.parse import parse
from .._io.arrays import real_array, table_text
from .._io.fields import VARIABLES, is_table, may_use_d, read_drift, read_values
from .._io.limits import LOCAL_LIMITS
from .._io.numbers import read_whole_number
from ..families import Family
from .fields import TABLES, checked_table, size_of_tables

_CALLER = 3  # the stack level of whoever made the system


def _is_formula(value: object, key: str) -> bool:
    if key == "x0" or not isinstance(value, str):
        return False
    try:
        parse(value, key, VARIABLES[key])
    except InputError:
        return False
    return True


def size_of(d: int | str | None, given: Mapping[str, Any]) -> int:
    """d if it is given, or else the length of the first list among the arguments."""
    if d is not None:
        number = read_whole_number(d, "d") if isinstance(d, str) else d
        return whole_number("d", number, 2, LOCAL_LIMITS.d)
    for key in TABLES:
        value = given[key]
        if callable(value) or _is_formula(value, key):
            continue
        table = value.strip() if isinstance(value, str) else real_array(key, value, copy=False)
        if (size := size_of_tables({key: table}, LOCAL_LIMITS)) is not None:
            return _at_least_two(key, size)
    drift = given["drift"]
    if isinstance(drift, str):
        drift, _ = read_drift(drift.strip(), LOCAL_LIMITS.d, LOCAL_LIMITS)
    if isinstance(drift, list | tuple) or np.ndim(drift):
        return _at_least_two("drift", len(drift))
    raise InputError(
        "x0",
        f"x0 = {quoted(given['x0'])} does not tell the number of particles. Give d too, such as "
        "d=8, or a list of d positions.",
    )


def _at_least_two(key: str, size: int) -> int:
    if size < 2:
        raise InputError(key, f"{key} is a list of {size}. Give a list of d, with d at least 2.")
    return size


def read_argument(value: Any, key: str, d: int, family: Family) -> Any:
    """The start, γ, σ or the drift, with its text read. The form's remarks become warnings."""
    for text in value if key == "drift" and isinstance(value, list | tuple) else [value]:
        if isinstance(text, str):
            warn_of_doubts(text, key, may_use_d(text.strip(), key, LOCAL_LIMITS))
    if not isinstance(value, str):
        return value
    if _is_formula(value, key):
        if listed := _as_list(value.strip(), key, d):
            doubt = f"{key} = {quoted(value)} is read as one formula. For a list, write {listed}."
            warnings.warn(doubt, stacklevel=_CALLER)
        return value
    if key == "drift":
        return read_drift(value.strip(), d, LOCAL_LIMITS)[0]
    try:
        meaning = read_values(value.strip(), key, d, LOCAL_LIMITS, family.is_ring)
    except InputError:
        if key == "gamma" and value.isidentifier():
            parse(value, key, VARIABLES[key])  # its error lists the names that γ may use
        raise
    if meaning.has_remarks:
        warnings.warn(f"{key} is read as {meaning.shown}.", stacklevel=_CALLER)
    return checked_table(meaning.value, key, d, LOCAL_LIMITS)


def _as_list(formula: str, key: str, d: int) -> str | None:
    """The list that the form would make of this formula, if any."""
    if key == "drift" or not is_table(formula, key, LOCAL_LIMITS):
        return None
    try:
        values = read_values(formula, key, d, LOCAL_LIMITS).value
    except InputError:
        return None
    return table_text(values, 4) if isinstance(values, np.ndarray) and values.ndim else None
