"""From rows of cells to an array."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._errors import Ambiguous, InputError, quoted
from ..._formula.spelling import standard
from ..._kernels.runtime.jit import Floats
from .labels import blocks_of_values
from .reading import CellError, Dialect, Rank, Reading, Remarks, Row, too_large
from .symmetry import squared
from .values import ELISION, MISSING, counts, formula_value, plain_value, proves_decimal_commas

_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+−]?\d+)?")
_FIRST_ROWS = 12  # in which a table shows its width, unless it is a lower triangle
_FORMULA_CHARACTERS = 100  # for each particle of the limit: formulas are slow to read


def check_width(rows: list[Row], dialect: Dialect) -> None:
    """Refuse a matrix or a triangle that is too wide from three rows, before the rest is read."""
    most = dialect.limits.d
    if len(rows) < 3 or _FIRST_ROWS < len(rows) <= most:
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
    """Every two-dimensional reading, or a `CellError` that names the line and the cell."""
    try:
        return _read_cells(rows, dialect, holes_are_lost)
    except CellError as error:
        for label, settled in error.ways.items():
            try:
                readings = [read_cells(rows, settled, holes_are_lost)]
            except CellError as further:
                readings = further.readings
            for reading in readings:
                both = ", and ".join(filter(None, (label, reading.remarks.label)))
                error.readings.append(
                    replace(reading, remarks=replace(reading.remarks, label=both))
                )
        raise


def _read_cells(rows: list[Row], dialect: Dialect, holes_are_lost: bool) -> Reading:
    field, readings = dialect.field, []
    for block, remarks in blocks_of_values(rows, dialect):
        if not any(cells for _, cells in block):
            text = " (lines that are mostly text are skipped)" if remarks.skipped else ""
            problem = f"{field} holds no numbers{text}. Give a number, a list or a matrix."
            raise CellError(field, problem, depth=-1)
        block = squared(block, dialect) if field == "gamma" else block
        is_bare = not remarks.words()
        values, steps = _numbers(block, dialect, remarks), np.diff([line for line, _ in block])
        if values.shape[1] == 1 and len({*steps}) > 1:  # unless the list is evenly spaced out
            hole = block[np.argmax(steps > steps.min())][0] + 1
            if holes_are_lost:
                problem = f"row {hole} is empty, within the list. Fill it in, or delete it."
                raise CellError(field, f"{field}: {problem}", depth=1)
            remarks.notes.append(f"line {hole}, within the list, holds no value")
        readings.append(reading := Reading(values, remarks))
        if dialect.typed or not dialect.has_labels:
            continue
        if is_bare and block[0][1] == ["0"] and len(block) > 2:
            readings[-1:] = _under_zero(reading, block[0][0], field)
        elif is_bare or len(values) > 2:
            readings += without_numbering(reading)
    readings.sort(key=lambda reading: reading.remarks.rank)
    return Reading(readings[0].values, readings[0].remarks, tuple(readings[1:]))


def _under_zero(column: Reading, line: int, field: str) -> list[Reading]:
    """pandas heads an unnamed column 0, and nothing tells that header from a value."""
    kept = Remarks(label="the first 0 is a value")
    less = Remarks([f"line {line} (“0”), as pandas' header"], [], 2, label="the 0 is a header")
    is_out_of_order = field == "x0" and column.values[1, 0] < 0
    (kept if is_out_of_order else less).rank = Rank.OFFERED
    kept.notes.append("kept the first 0, which may be pandas' header")
    return [column.after(kept), Reading(column.values[1:], column.remarks + less)]


def without_numbering(reading: Reading) -> Iterator[Reading]:
    """The reading less a first row or column that only counts, as pandas writes them."""
    for axis, name in enumerate(("row", "column") if reading.values.ndim == 2 else ()):
        head, rest = np.split(reading.values, [1], axis)
        may_count = rest.size and head.size > 1 and (axis or not reading.remarks.is_headed)
        if may_count and counts([f"{value:.17g}" for value in head.flat]):
            label = f"the first {name} may be index numbers"
            less = Remarks([f"the first {name}, as index numbers"], rank=Rank.FALLBACK, label=label)
            yield Reading(rest, reading.remarks + less)


def _numbers(rows: list[Row], dialect: Dialect, remarks: Remarks) -> Floats:
    field, width = dialect.field, len(rows[0][1])
    decimal_commas = any(
        proves_decimal_commas(cell) for _, cells in rows if "," in "".join(cells) for cell in cells
    )
    values, formulas = np.zeros((len(rows), width)), dict[str, float]()
    for n, (line, cells) in enumerate(rows):
        place, depth = f"{field}: row {line}", n * width
        if any(map(ELISION.fullmatch, cells[:50])):
            problem = f"{place} leaves values out, as a shortened print does."
            raise CellError(field, f"{problem} Print all of them, or save them.", depth + width)
        if len(cells) != width:
            problem = f"{place} has {len(cells)} entries, but row {rows[0][0]} has {width}."
            raise CellError(field, f"{problem} Make all rows equally long.", depth)
        if field == "gamma" and n < width > 1 and MISSING.fullmatch(cells[n]):
            remarks.needs(3 if cells[n] in ("−", "–", "—", "?", "<NA>") else 1)
            cells = [*cells[:n], "0", *cells[n + 1 :]]  # the diagonal is ignored
        with contextlib.suppress(ValueError):  # most rows are plain, and this is much quicker
            values[n] = list(map(float, cells))
            if not decimal_commas and np.isfinite(values[n]).all():
                continue
        if cells[0] == "e" or cells.count("e") > 1:  # version 1 takes these for labels
            remarks.needs(2)
        for column, cell in enumerate(cells):
            try:
                value = plain_value(cell, dialect, decimal_commas)
                if value is None and cell not in formulas:
                    formulas[cell] = formula_value(cell, dialect)
                values[n, column] = formulas[cell] if value is None else value
            except Ambiguous as error:
                ways = {
                    f"{quoted(cell)} has {mark}": replace(dialect, groups_thousands=groups)
                    for mark, groups in (("a thousands separator", True), ("a decimal mark", False))
                    if dialect.groups_thousands is None
                }
                raise CellError(field, str(error), depth + column, ways) from None
            except ValueError:
                found = f"{quoted(cell, 30)} is not a finite number" if cell else "is empty"
                place += f", entry {column + 1}" if width > 1 else "'s entry"
                raise CellError(field, f"{place} {found}. Correct it.", depth + column) from None
        if sum(map(len, formulas)) > _FORMULA_CHARACTERS * max(dialect.limits.d, 1000):
            problem = f"{len(formulas):,} different formulas in one table are past the limit."
            raise InputError(field, f"{field}: {problem} Save their values as numbers.")
    if any(not dialect.typed or standard(cell, "", ()) != cell for cell in formulas):
        remarks.needs(2)
    if formulas and not dialect.typed:
        cell, value = next(iter(formulas.items()))
        remarks.notes.append(f"took {quoted(cell, 30)} as {value:.6g}")
    return values
