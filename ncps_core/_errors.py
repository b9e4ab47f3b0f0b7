"""The one error for bad input, and the checks that several entry points share."""

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class InputError(ValueError):
    """The `ValueError` for bad input.

    Args:
        field: the name of the argument at fault. It is kept as an attribute.
        message: gives the value and the remedy. It is the error's `str`.

    Example:
        >>> from ncps_core import InputError, ParticleSystem
        >>> try:
        ...     ParticleSystem(x0=[0, 1], gamma=-1)
        ... except InputError as error:
        ...     print(error.field)
        gamma
    """

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field

    def __str__(self) -> str:
        return str(self.args[1])


class MissingKey(InputError, KeyError):
    """Bad input, and also what a mapping must raise."""


class DefaultNumber(float):
    """A default in a signature that can be told from the same number given by the caller."""


class DefaultText(str):
    """A default in a signature that can be told from the same text given by the caller."""


class Choice(NamedTuple):
    label: str  # what tells this reading from the others
    values: NDArray[np.float64]
    remarks: str  # what was skipped or guessed, as clauses that each begin with "; "


class Ambiguous(InputError):
    """Input with two readings. The message shows both; for a whole table, so do `choices`."""

    def __init__(self, field: str, message: str, *choices: Choice) -> None:
        super().__init__(field, message)
        self.choices = choices


def quoted(value: object, longest: int = 60) -> str:
    """`value` as text for a message, cut to `longest` characters, with no control characters.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.quoted("semi-discrete", longest=5)
        '“semi…”'
    """
    if isinstance(value, numbers.Integral) and abs(int(value)) > 10**60:
        return "a number of over 60 digits"
    text = str(value)
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    text = "".join(character if character.isprintable() else "�" for character in text)
    return f"“{text}”" if isinstance(value, str) else text


def nearest_name(name: str, names: Iterable[str]) -> str:
    """A sentence that suggests the closest of `names` to `name`, with a leading space; or "".

    Example:
        >>> from ncps_core import frontend
        >>> frontend.nearest_name("gama", ["gamma", "sigma"])
        ' Did you mean “gamma”?'
    """
    by_lower_case = {candidate.lower(): candidate for candidate in names}
    close = difflib.get_close_matches(name[:60].lower(), by_lower_case, n=1)
    return f" Did you mean “{by_lower_case[close[0]]}”?" if close else ""


def _plain(value: object) -> object:
    """NumPy's scalars as Python's. A float32 means its shortest digits: 0.01, not 0.00999999978."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    return float(str(value)) if isinstance(value, np.floating) else value


def positive_number(field: str, value: object) -> float:
    """`value` as a finite float above 0, or an `InputError` that names `field`.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.positive_number("T", 2)
        2.0
    """
    value = _plain(value)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value) if abs(value) < 1e308 else math.inf  # type: ignore[operator]
        if 0 < number < math.inf:
            return number
    raise InputError(field, f"{field} = {quoted(value)} must be a finite number above 0.")


def whole_number(field: str, value: object, least: int, most: int) -> int:
    """`value` as an int from `least` to `most`, or an `InputError` that names `field`.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.whole_number("paths", 1e3, 1, 5000)
        1000
    """
    value = _plain(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    is_whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if is_whole and least <= (number := int(value)) <= most:  # type: ignore[call-overload]
        return int(number)
    raise InputError(
        field, f"{field} = {quoted(value)} must be a whole number from {least} to {most:,}."
    )
