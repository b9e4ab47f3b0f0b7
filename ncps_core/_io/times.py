"""A list of times as text."""

from .._errors import InputError, quoted
from .limits import Limits
from .numbers import read_number, split_list
from .readers.reading import TooLarge
from .readers.sequences import read_sequence

_MOST_TIMES = 10**7


def read_times(text: str) -> list[float]:
    """`0.1, 0.5`; or evenly spaced, as `0:0.1:1`."""
    try:
        spaced = read_sequence(text, "times", None, Limits(d=_MOST_TIMES + 1))
    except TooLarge:
        raise InputError(
            "times",
            f"times = {quoted(text)} lists over {_MOST_TIMES:,} times. Space them more widely.",
        ) from None
    if spaced:
        return list(spaced.values.tolist())
    return [read_number(part, "times") for part in split_list(text)]
