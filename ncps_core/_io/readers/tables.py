"""Lists and matrices in text. Every way to split it is tried; exactly one reading must fit."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..._errors import Ambiguous, InputError
from ..._kernels.runtime.jit import Floats
from ..arrays import shape_words
from ..limits import Limits
from ..numbers import number_text
from .cells import read_cells
from .consoles import unwrapped
from .reading import CellError, Dialect, Reading, Remarks, TooLarge, too_large
from .sequences import read_sequence
from .splitting import splittings
from .symmetry import symmetric

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_DIMENSIONS = {"gamma": (0, 2), "sigma": (0, 1, 2), "x0": (0, 1)}


def check_opening(text: str, field: str, limits: Limits) -> None:
    """Refuse a table whose first part is too large already, before all of it is decoded."""
    for opening, closing in ("[]", "{}"):
        text += closing * (text.count(opening) - text.count(closing))
    try:
        text, _ = unwrapped(_INVISIBLE.sub("", text), field)
        list(splittings(text, Dialect(field, limits)))
    except TooLarge:
        raise
    except InputError:
        pass  # it may be the cut


def read_table(text: str, field: str, d: int | None, limits: Limits, typed: bool) -> Reading:
    """The one reading of the text that suits the field, and d if that is known."""
    text, wrappers = unwrapped(_INVISIBLE.sub("", text), field)
    if sequence := read_sequence(text, field, d, limits):
        return choose([sequence.after(wrappers)], field, d, limits)
    readings, failures = [], []
    for rows, dialect, remarks in splittings(text, Dialect(field, limits, d, typed)):
        try:
            readings.append(read_cells(rows, dialect).after(wrappers + remarks))
        except CellError as failure:
            failures.append(failure)
    deepest = max(failures, key=lambda failure: failure.depth, default=None)
    if deepest and not _fitting(readings, field, d) and (deepest.ambiguous or not readings):
        raise (Ambiguous if deepest.ambiguous else InputError)(field, str(deepest))
    return choose(readings, field, d, limits)


def _squeezed(values: Floats) -> Floats:
    return np.squeeze(values) if values.ndim == 2 else values


def _fitting(readings: Iterable[Reading], field: str, d: int | None) -> list[Reading]:
    distinct: list[Reading] = []
    for reading in readings:
        values = _squeezed(reading.values)
        size = d if d is not None else max(values.shape, default=0)
        fits = values.ndim in _DIMENSIONS[field] and set(values.shape) <= {size} and values.size
        if fits and not any(np.array_equal(values, other.values) for other in distinct):
            distinct.append(replace(reading, values=values))
    return distinct


def _without_numbering(reading: Reading) -> Iterator[Reading]:
    """The reading less a first row or column that only counts, as pandas writes them."""
    if reading.values.ndim != 2:
        return
    views: tuple[Callable[[Floats], Floats], ...] = (np.asarray, np.transpose)
    for view in views:
        head, *rest = view(reading.values)
        if rest and head.size > 1 and head[0] in (0, 1) and np.all(np.diff(head) == 1):
            skipped = Remarks(["a line of index numbers"])
            yield Reading(view(np.array(rest)), reading.remarks + skipped)


def choose(readings: list[Reading], field: str, d: int | None, limits: Limits) -> Reading:
    fitting = _fitting(readings, field, d) or _fitting(
        (plain for reading in readings for plain in _without_numbering(reading)), field, d
    )
    if len(fitting) > 1:
        first, second = (table_text(reading.values, 6) for reading in fitting[:2])
        raise Ambiguous(
            field, f"{field} could mean {first} or {second}. Write the one you mean, as shown here."
        )
    if not fitting:
        size = d or "d"
        forms = ("one number", f"{size} numbers", f"a {size}×{size} matrix")
        shapes = [_squeezed(reading.values).shape for reading in readings]
        raise InputError(
            field,
            f"{field} is {shape_words(max(shapes, key=np.prod))}{f', but d = {d}' if d else ''}. "
            f"Give {' or '.join(forms[n] for n in _DIMENSIONS[field])}{', or change d' * bool(d)}.",
        )
    if max(fitting[0].values.shape, default=0) > limits.d:
        raise too_large(field, limits)
    return symmetric(fitting[0]) if field == "gamma" else fitting[0]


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
