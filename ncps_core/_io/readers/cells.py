"""From rows of cells to an array."""

import re

import numpy as np

from ..._errors import Ambiguous, InputError, quoted
from ..._formula.spelling import standard
from ..._kernels.runtime.jit import Floats
from .labels import numbers_only
from .reading import CellError, Dialect, Reading, Remarks, Row, too_large
from .symmetry import squared
from .values import ELISION, MISSING, formula_value, plain_value, proves_decimal_commas

_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+−]?\d+)?")
END_ROWS = 12  # at each end of a table, which are looked at first
_FORMULA_CHARACTERS = 100  # for each particle of the limit: formulas are slow to read


def check_width(rows: list[Row], dialect: Dialect) -> None:
    """Refuse a matrix or a triangle that is too wide from three rows, before the rest is read."""
    most = dialect.limits.d
    if not 3 <= len(rows) <= END_ROWS or all(len(cells) <= most for _, cells in rows[-3:]):
        return
    numbers = [list(filter(_NUMBER.fullmatch, cells)) for _, cells in rows[-3:]]
    counts = [len(row) for row in numbers]
    is_triangle = np.diff(counts).tolist() in ([1, 1], [-1, -1])
    width = max(counts) if is_triangle else min(counts)
    if width > most and min(counts):
        first = [plain_value(row[0], dialect, decimal_commas=False) or 0 for row in numbers]
        if width > most + 1 or np.any(np.diff(first) != 1):  # or it is an index
            raise too_large(dialect.field, dialect.limits)


def read_cells(rows: list[Row], dialect: Dialect, holes_are_lost: bool = False) -> Reading:
    """A two-dimensional reading, or a `CellError` that names the line and the cell."""
    field, remarks = dialect.field, Remarks()
    rows = numbers_only(rows, dialect, remarks)
    is_bare = dialect.has_labels and not (dialect.typed or remarks.words())
    if not any(cells for _, cells in rows):
        text = " (lines that are mostly text are skipped)" if remarks.skipped else ""
        raise CellError(
            field, f"{field} holds no numbers{text}. Give a number, a list or a matrix.", depth=-1
        )
    rows = squared(rows, dialect) if field == "gamma" else rows
    values = _numbers(rows, dialect, remarks)
    if values.shape[1] == 1 and (hole := _hole([line for line, _ in rows])):
        if holes_are_lost:
            problem = f"{field}: row {hole} is empty, within the list. Fill it in, or delete it."
            raise CellError(field, problem, depth=1)
        remarks.notes.append(f"line {hole}, within the list, holds no value")
    return _minding_pandas(values, rows, field, remarks) if is_bare else Reading(values, remarks)


def _minding_pandas(values: Floats, rows: list[Row], field: str, remarks: Remarks) -> Reading:
    """pandas heads unnamed columns 0, 1, …, and nothing tells such a header from values."""
    top = rows[0][1]
    if top == ["0"] and len(rows) > 2:
        if field == "x0" and values[1, 0] < 0:  # as a position, the 0 would be out of order
            header = Remarks([f"line {rows[0][0]} (“0”), as pandas' header"], version=2)
            return Reading(values[1:], remarks + header)
        remarks.notes.append("kept the first 0, which may be pandas' header: if so, delete it")
    is_counted = top == ["0", "1"] or [cells[0] for _, cells in rows] in (["0", "1"], ["1", "2"])
    if field == "sigma" and values.shape == (2, 2) and is_counted:
        remarks.notes.append("kept a line that may be index numbers: if so, delete it")
    return Reading(values, remarks)


def _hole(lines: list[int]) -> int | None:
    """The first line that is missing, unless the list is evenly spaced out."""
    steps = np.diff(lines)
    return lines[np.argmax(steps > steps.min())] + 1 if len({*steps}) > 1 else None


def _numbers(rows: list[Row], dialect: Dialect, remarks: Remarks) -> Floats:
    field, width, depth = dialect.field, len(rows[0][1]), 0
    decimal_commas = any(
        proves_decimal_commas(cell) for _, cells in rows if "," in "".join(cells) for cell in cells
    )
    values, formulas = np.zeros((len(rows), width)), _Formulas(dialect, remarks)
    for n, (line, cells) in enumerate(rows):
        if any(map(ELISION.fullmatch, cells[:50])):
            raise CellError(
                field,
                f"{field}: row {line} leaves values out, as a shortened print does. "
                "Print all of them, or save them to a file.",
                depth + width,
            )
        if len(cells) != width:
            raise CellError(
                field,
                f"{field}: row {line} has {len(cells)} entries, but row {rows[0][0]} has "
                f"{width}. Make all rows equally long.",
                depth,
            )
        if not decimal_commas and _fill_quickly(values[n], cells):
            depth += width
            continue
        if cells[0] == "e" or cells.count("e") > 1:  # version 1 takes these for labels
            remarks.version = 2
        for column, cell in enumerate(cells):
            if field == "gamma" and column == n and width > 1 and MISSING.fullmatch(cell):
                continue  # the diagonal is ignored
            try:
                value = plain_value(cell, dialect, decimal_commas)
                values[n, column] = formulas.value(cell) if value is None else value
            except Ambiguous as error:
                raise CellError(field, str(error), depth, ambiguous=True) from None
            except ValueError:
                found = f"{quoted(cell, 30)} is not a finite number" if cell else "is empty"
                place = f"row {line}, entry {column + 1}" if width > 1 else f"row {line}'s entry"
                raise CellError(field, f"{field}: {place} {found}. Correct it.", depth) from None
            depth += 1
        formulas.check_amount()
    return values


class _Formulas:
    """The cells of one table that are formulas. Each is read once."""

    def __init__(self, dialect: Dialect, remarks: Remarks) -> None:
        self.dialect, self.remarks = dialect, remarks
        self.known: dict[str, float] = {}
        self.room = _FORMULA_CHARACTERS * max(dialect.limits.d, 1000)

    def value(self, cell: str) -> float:
        if cell not in self.known:
            value = self.known[cell] = formula_value(cell, self.dialect)
            self.room -= len(cell)
            if not self.dialect.typed or standard(cell, "", ()) != cell:
                self.remarks.version = 2
            if len(self.known) == 1 and not self.dialect.typed:
                self.remarks.notes.append(f"took {quoted(cell, 30)} as {value:.6g}")
        return self.known[cell]

    def check_amount(self) -> None:
        if self.room < 0:
            field = self.dialect.field
            raise InputError(
                field,
                f"{field}: {len(self.known):,} different formulas in one table are past the "
                "limit. Save their values as numbers.",
            )


def _fill_quickly(out: Floats, cells: list[str]) -> bool:
    try:
        out[:] = list(map(float, cells))
    except ValueError:
        return False
    return bool(np.isfinite(out).all())
