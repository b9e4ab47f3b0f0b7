"""A list of times, or of other numbers, as text."""

from .._errors import InputError, quoted
from .limits import Limits
from .numbers import read_number, split_list
from .readers.reading import TooLarge
from .readers.sequences import read_sequence

_MOST_TIMES = 10**7


def read_times(text: str) -> list[float]:
    return read_numbers(text, "times", _MOST_TIMES, "times")


def read_numbers(text: str, field: str, most: int, what: str = "numbers") -> list[float]:
    """`0.1, 0.5`; or evenly spaced, as `0:0.1:1`, which may stand for about `most` numbers."""
    try:
        spaced = read_sequence(text, field, None, Limits(d=most + 1))
    except TooLarge:
        raise InputError(
            field, f"{field} = {quoted(text)} lists over {most:,} {what}. Space them more widely."
        ) from None
    if spaced:
        return list(spaced.values.tolist())
    return [read_number(part, field) for part in split_list(text)]
