"""A list of times as text."""

from .limits import LOCAL_LIMITS
from .numbers import read_number, split_list
from .readers.sequences import read_sequence


def read_times(text: str) -> list[float]:
    """`0.1, 0.5`; or evenly spaced, as `0:0.1:1`."""
    if spaced := read_sequence(text, "times", None, LOCAL_LIMITS):
        return list(spaced.values.tolist())
    return [read_number(part, "times") for part in split_list(text)]
