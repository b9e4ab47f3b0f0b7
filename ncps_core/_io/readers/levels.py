"""Spectra from a file or a paste: one list, or a table whose layout the user has to name."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._errors import Ambiguous, Choice, InputError
from ..._kernels.runtime.jit import Floats
from ..arrays import SYMMETRY_TOLERANCE, shape_words
from ..limits import Limits
from .choice import unambiguous
from .consoles import with_newlines
from .files import check_size, decode, is_text, read_file
from .reading import Remarks, TooLarge, line_words

FIELD = "levels"
MOST_LEVELS = 2_000_000
_MOST_FREE = 100_000  # numbers, for the reader that tries every layout of a text
_MOST_TITLES = 20
_FEW_COLUMNS = 6
_VALUE = re.compile(r'(?i)[\s["]*[-+]?(\.?\d|(nan|inf)\b)')
_TOO_MANY = f"levels: this is past the limit of {MOST_LEVELS:,} levels. Take a part of them."
_NOT_PLAIN = (
    f"Past {_MOST_FREE:,} numbers, give a .npy, .npz or .mat file, or plain text: numbers with "
    "decimal points, in rows of equal length, below any titles."
)


def read_levels(data: bytes, limits: Limits) -> list[Choice]:
    """Each way to take `data` as levels, of shape (d,) or (samples, d)."""
    choices: list[Choice] = []
    tables = sorted(_tables(data, limits), key=lambda table: table.values.ndim)
    for table in tables:
        if (bad := np.flatnonzero(~(abs(table.values) <= 1e100))).size:
            problem = f"value {bad[0] + 1:,} is {table.values.flat[bad[0]]}"
            raise InputError(FIELD, f"levels: {problem}. Each must be finite, and within 1e100.")
        for choice in _layouts(_unnumbered(table), tables[0].values.ndim == 2):
            if not any(np.array_equal(choice.values, other.values) for other in choices):
                choices.append(choice)
    if not choices:
        raise InputError(FIELD, "levels: these are too few. A spectrum needs at least 3.")
    if max(choice.values.size for choice in choices) > MOST_LEVELS:
        raise InputError(FIELD, _TOO_MANY)
    return choices


def _tables(data: bytes, limits: Limits) -> list[Choice]:
    check_size(len(data), FIELD, limits)
    is_array = data.startswith((b"\x93NUMPY", b"MATLAB")) or b".npy" in data[:300]
    if is_text(data, FIELD):
        is_array, text = False, with_newlines(decode(data, FIELD))
        if (count := _count_words(text)) > 2 * MOST_LEVELS + 1000:  # half may be an index
            raise InputError(FIELD, _TOO_MANY)
        if count > _MOST_FREE:
            return [_plain_table(text)]
        lines = re.split(r"[\n\]}]", text)
        widest = max(len(re.findall(r"[,;|\t]| +", line)) for line in lines)
        if widest * len(lines) > 50 * _MOST_FREE:  # the reader would pad them all
            raise InputError(FIELD, "levels: the rows differ in length. Make them equally long.")
    try:
        most = MOST_LEVELS if is_array else _MOST_FREE
        read = unambiguous(FIELD, read_file(data, FIELD, None, replace(limits, d=most)))
    except TooLarge:
        words = _TOO_MANY if is_array else f"levels: this table is too large. {_NOT_PLAIN}"
        raise InputError(FIELD, words) from None
    except Ambiguous as error:
        if not error.choices:
            raise
        return list(error.choices)
    return [Choice("", read.values, read.remarks.words())]


def _count_words(text: str) -> int:
    codes = np.frombuffer(f" {text}".encode(), np.uint8)
    is_break = (codes <= ord(" ")) | (codes == ord(",")) | (codes == ord(";"))
    return int(np.count_nonzero(is_break[:-1] & ~is_break[1:]))


def _plain_table(text: str) -> Choice:
    """NumPy's reader is many times quicker, and refuses all but one layout."""
    lines, remarks = text.rstrip().replace("−", "-").split("\n", _MOST_TITLES), Remarks()
    first = next((n for n, line in enumerate(lines) if _VALUE.match(line)), 0)
    remarks.skipped = [line_words((n, [t])) for n, t in enumerate(lines[:first], 1) if t.strip()]
    if lines[first].strip() == "0":
        remarks.notes.append("kept the first 0, which may be pandas' header")
    body = "\n".join(lines[first:]).strip()
    if body.startswith("[") and body.endswith("]") and body.count("[") == 1:
        body = body[1:-1].replace("\n", " ")
    if "," in body and ("." not in body or re.search(r"\d\.\d{3},\d+(?![.\de])", body[:10_000])):
        problem = "its commas could be decimal marks, or part the columns"
        raise InputError(FIELD, f"levels: {problem}. {_NOT_PLAIN}")
    delimiter = next((mark for mark in ";," if mark in body), None)
    try:
        values = np.loadtxt(io.StringIO(body), delimiter=delimiter, comments=None, ndmin=2)
    except ValueError as error:
        problem = str(error).partition(";")[0].rstrip(".")[:120]
        raise InputError(FIELD, f"levels: among the values, {problem}. {_NOT_PLAIN}") from None
    return Choice("", np.squeeze(values), remarks.words())


def _unnumbered(table: Choice) -> Choice:
    """Less a first row or column that only counts. The remarks name it."""
    values, remarks = table.values, table.remarks
    for axis, name in enumerate(("row", "column") if values.ndim == 2 else ()):
        head = values[:, 0] if axis else values[0]
        if head.size > 2 and head[0] in (0, 1) and np.all(np.diff(head) == 1):
            values = np.delete(values, 0, axis)
            remarks += f"; skipped the first {name}, as index numbers"
    label = "" if table.label == shape_words(table.values.shape) else table.label
    return Choice(label, np.squeeze(values), remarks)


def _layouts(table: Choice, offers_columns: bool) -> Iterator[Choice]:
    values, remarks = table.values, table.remarks

    def choice(label: str, levels: Floats, more: str = "") -> Iterator[Choice]:
        if levels.ndim and levels.shape[-1] >= 3:
            yield Choice(", and ".join(filter(None, (table.label, label))), levels, remarks + more)

    if values.ndim < 2:
        yield from choice("", values)
        return
    rows, columns = values.shape
    if rows == columns and np.allclose(values, values.T, rtol=SYMMETRY_TOLERANCE, atol=0):
        raise InputError(FIELD, "levels: this is a symmetric matrix. Give its eigenvalues.")
    steps = np.diff(values.ravel())
    if np.all(steps >= 0) or np.all(steps <= 0):
        yield from choice("the rows go on from each other", values.ravel())
    by_rows, by_columns = ("each row is one", values), ("each column is one", values.T)
    for layout in (by_rows, by_columns) if columns >= rows else (by_columns, by_rows):
        yield from choice(*layout)
    for n in range(columns if offers_columns and columns <= _FEW_COLUMNS < rows else 0):
        yield from choice(f"column {n + 1} alone", values[:, n], "; skipped the other columns")
