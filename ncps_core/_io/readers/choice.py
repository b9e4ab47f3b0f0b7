"""Chooses among the readings of one input. Where two fit, the user is told of both."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._errors import Ambiguous, Choice, InputError
from ..arrays import shape_words, table_text
from ..limits import Limits
from .cells import without_numbering
from .reading import CellError, Rank, Reading, Remarks, too_large
from .symmetry import symmetric

_DIMENSIONS = {"gamma": (0, 2), "sigma": (0, 1, 2), "x0": (0, 1), "levels": (0, 1, 2)}
_SHOWN = 6  # entries along each axis


def fitting(readings: Iterable[Reading], field: str, d: int | None) -> list[Reading]:
    """The distinct readings whose shape suits the field, best first."""
    distinct: list[Reading] = []
    every = (each for reading in readings for each in (reading, *reading.others))
    for reading in sorted(every, key=lambda reading: reading.remarks.rank):
        values = np.squeeze(reading.values) if reading.values.ndim == 2 else reading.values
        size = d if d is not None else max(values.shape, default=0)
        is_sized = field == "levels" or set(values.shape) <= {size}  # samples make no square
        fits = values.ndim in _DIMENSIONS[field] and is_sized and values.size
        if fits and not any(np.array_equal(values, other.values) for other in distinct):
            distinct.append(Reading(values, reading.remarks))
    return distinct


def choose(readings: list[Reading], field: str, d: int | None, limits: Limits) -> Reading:
    """The one best reading that fits. The next best is in its `others`, and in a remark."""
    plain = [less for reading in readings for less in without_numbering(reading)]
    fits = [r for r in fitting(readings + plain, field, d) if r.remarks.rank < Rank.OFFERED]
    if not fits:
        size = d or "d"
        forms = ("one number", f"{size} numbers", f"a {size}×{size} matrix")
        largest = max(readings, key=lambda reading: reading.values.size)
        shape = np.squeeze(largest.values).shape
        column = f" To take one column, head it “{field}”." if len(shape) == 2 else ""
        raise InputError(
            field,
            f"{field} is {shape_words(shape)}{f', but d = {d}' if d else ''}"
            f"{largest.remarks.words()}. "
            f"Give {' or '.join(forms[n] for n in _DIMENSIONS[field])}"
            f"{', or change d' if d else ''}.{'' if field == 'gamma' else column}",
        )
    best = fits[0]
    if fits[1:] and fits[1].remarks.rank == best.remarks.rank:
        raise _question(field, fits[:2])
    if max(best.values.shape, default=0) > limits.d:
        raise too_large(field, limits)
    doubts = (r for r in fitting(readings, field, None) if r.remarks.rank != best.remarks.rank)
    others = tuple(r for r in doubts if not np.array_equal(r.values, best.values))[:1]
    best = symmetric(best) if field == "gamma" else best
    notes = list(map(_doubt, others))
    return Reading(best.values, best.remarks + Remarks(notes=notes), others)


def unambiguous(field: str, reading: Reading) -> Reading:
    """For new input, which no saved link or program relies on: ask, where `choose` only remarks."""
    if reading.others:
        doubts = list(map(_doubt, reading.others))
        notes = [note for note in reading.remarks.notes if note not in doubts]
        usual = Reading(reading.values, replace(reading.remarks, notes=notes))
        raise _question(field, [usual, *reading.others])
    return reading


def refusal(error: CellError) -> InputError:
    """The error for cells that cannot be read, with the choices if they are only ambiguous."""
    if not error.ways:
        return InputError(error.field, str(error))
    readings = fitting(error.readings, error.field, None)
    return Ambiguous(error.field, str(error), *(_choice(error.field, r) for r in readings))


def _choice(field: str, reading: Reading) -> Choice:
    reading = symmetric(reading) if field == "gamma" else reading
    label = reading.remarks.label or shape_words(reading.values.shape)
    return Choice(label, reading.values, reading.remarks.words())


def _doubt(other: Reading) -> str:
    return f"it could also mean {_words(other)}"


def _words(reading: Reading) -> str:
    label = reading.remarks.label
    return table_text(reading.values, _SHOWN) + (f" ({label})" if label else "")


def _question(field: str, readings: list[Reading]) -> Ambiguous:
    how = "Write the one you mean, as shown here."
    if any(max(reading.values.shape, default=0) > _SHOWN for reading in readings):
        how = "Keep only the values that you mean, and put them in brackets: [1, 2, 3]."
    choices = [_choice(field, reading) for reading in readings]
    both = " or ".join(map(_words, readings))
    return Ambiguous(field, f"{field} could mean {both}. {how}", *choices)
