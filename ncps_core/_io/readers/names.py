"""Choosing a sheet, a variable or a column by its name."""

import re
from collections.abc import Callable, Sequence

from ..._errors import InputError, quoted
from .reading import CellError, Reading, Remarks

_NAMES = {"gamma": "gamma|γ", "sigma": "sigma|σ", "x0": r"x_?0|x₀|x\(0\)"}


def field_named(name: str) -> str | None:
    name = name.strip().lower()
    return next((field for field, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)


def listed(names: Sequence[str]) -> str:
    return ", ".join(quoted(name, 30)[1:-1] for name in names[:8]) + ", …" * (len(names) > 8)


def read_part(
    names: Sequence[str], read: Callable[[str], Reading], noun: str, field: str
) -> Reading:
    """The part that is named for the field; or the only one with numbers that is not another's.

    For a part without numbers, `read` raises a `CellError` of depth 0.
    """
    named = [name for name in names if field in (field_named(name), name.strip().lower())]
    readings, failure = {}, None
    for name in named or [name for name in names if not field_named(name)]:
        try:
            readings[name] = read(name)
        except CellError as error:
            if not (failure and error.depth < 0):  # an empty one must not hide another's fault
                failure = InputError(field, f"{error} ({noun} {listed([name])})")
            if error.depth > 0:
                error.args = field, f"{error} ({noun} {listed([name])})"
                raise
        if len(readings) > 8:
            break
    if len(readings) > 1:
        raise InputError(
            field,
            f"{field}: the {noun}s {listed(list(readings))} all hold numbers. "
            f"Name the one you mean “{field}”, or save it alone.",
        )
    if not readings:
        if not named and (others := list(filter(field_named, names))):
            raise InputError(field, another_fields(noun, others, field))
        raise failure or InputError(field, f"{field}: this file holds no numbers.")
    ((name, reading),) = readings.items()
    others = [other for other in names if other != name]
    note = f"took the {noun} {quoted(name, 30)}, not {listed(others)}"
    return reading.after(Remarks(notes=[note] if others else []))


def another_fields(noun: str, names: Sequence[str], field: str) -> str:
    return (
        f"{field}: no {noun} is named “{field}”, and {quoted(names[0])} is meant for another "
        f"field. Name the {noun} that you mean “{field}”."
    )
