"""From rows of cells to an array: drops titles, headers and labels, and reads the numbers."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ..._errors import Ambiguous, InputError, quoted
from ..._kernels.jit import Floats
from .numbers import THOUSANDS_OR_DECIMAL, read_number, two_readings

Row = tuple[int, list[str]]  # the line number, and the cells

_ASCII = str.maketrans("−–—‐‑－．", "------.")
_MISSING = re.compile(r"(?i)|-+|[-+]?(nan|inf|infinity|∞)|n/?a|null|none|#[a-z0-9/!?]+|\"\"")
_DECIMAL_COMMA = re.compile(r"[-+]?(\d+|\d{1,3}(\.\d{3})+),\d+([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,}|([\s'’]\d{3})+([.,]\d+)?)")
_POINTED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_FRACTION = re.compile(r"[-+]?\d+/\d+")
_INDEX_TITLE = re.compile(r"(?i)|[ijkn#]|id|idx|index|no\.?|nr\.?|row|particle|unnamed: 0")
# Under a header, "about -1.5" is a spoilt value, though "Table 2" would be a title.
_SPOILT = re.compile(r"[^\d\s=:]{1,12} ?[-−]?\d+[.,]\d+")
_SUMMARY = re.compile(r"(?i)(grand )?totals?:?|sum:?|mean:?|average:?")


class CellError(InputError):
    """`depth` counts the cells that were read first: the deepest failure is the one to report."""

    depth = 0
    ambiguous = False


@dataclass(frozen=True)
class Dialect:
    field: str
    typed: bool = False  # a cell may be a constant formula, such as sqrt(2)
    comma_is_decimal: bool = False  # even in 1,000


@dataclass(frozen=True, eq=False)
class Reading:
    values: Floats
    skipped: tuple[str, ...] = ()


def _is_label(cell: str, dialect: Dialect) -> bool:
    if _MISSING.fullmatch(cell):
        return False
    if not (cell[0].isalpha() or sum(map(str.isalpha, cell)) > 1 or not re.search(r"\d", cell)):
        return False
    try:
        return not (dialect.typed and cell != "e" and math.isfinite(read_number(cell, "")))
    except InputError:
        return True


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _is_prose(cells: list[str], dialect: Dialect) -> bool:
    """A title, a header or a footnote, not a row of numbers with or without a label."""
    filled = [cell for cell in cells[:50] if cell]
    labels = [_is_label(cell, dialect) for cell in filled]
    return all(labels) or sum(labels) >= max(2, len(labels) / 2)


def _without_blanks(rows: list[Row]) -> list[Row]:
    rows = [(line, cells) for line, cells in rows if any(cells)]
    width = max((len(cells) for _, cells in rows), default=0)
    used = [n for n in range(width) if any(n < len(cells) and cells[n] for _, cells in rows)]
    if len(rows) == 1:  # a hole in a list is a lost value, not a spacer
        used = list(range(used[0], used[-1] + 1))
    if len(used) == width:
        return rows
    return [(line, [cells[n] for n in used if n < len(cells)]) for line, cells in rows]


def _ends_in_notes(rows: list[Row], dialect: Dialect) -> bool:
    """Cells with a digit, such as "2 cm", may be the values themselves."""
    return all(
        len(cells) > 1 and _is_label(cells[-1], dialect) and not re.search(r"\d", cells[-1])
        for _, cells in rows
    )


def _numbers_only(rows: list[Row], dialect: Dialect) -> tuple[list[Row], list[str]]:
    rows, skipped, header = [row for row in rows if any(row[1])], [], None
    labelled = sum(_is_label(cells[0], dialect) for _, cells in rows) > len(rows) / 2

    def is_spoilt(end: int) -> bool:
        one_column = len(rows[len(rows) // 2][1]) == 1
        return bool(header and one_column and _SPOILT.fullmatch(" ".join(rows[end][1]).strip()))

    for end in (0, -1):
        while rows and _is_prose(rows[end][1], dialect) and not is_spoilt(end):
            line, cells = rows.pop(end)
            header = cells if end == 0 else header
            skipped.append(f"line {line} ({quoted(next(filter(None, cells)), 20)})")
    if len(rows) > 1 and _is_label(rows[0][1][0], dialect) and not (labelled or is_spoilt(0)):
        title = rows[0][1]
        if len(list(filter(None, title))) != len(list(filter(None, rows[1][1]))):
            skipped.append(f"line {rows.pop(0)[0]} ({quoted(title[0], 20)})")
    rows = _without_blanks(rows)
    if not rows:
        return [], skipped
    while header and len(rows) > 1 and _ends_in_notes(rows, dialect):
        skipped.append(f"a column of text ({quoted(rows[0][1][-1], 20)})")
        rows = [(line, cells[:-1]) for line, cells in rows]
    top, first_column = rows[0][1], [cells[0] for _, cells in rows]
    below_are_labels = _counts(first_column[1:]) or all(
        _is_label(cell, dialect) for cell in first_column[1:]
    )
    corner = not top[0] or _INDEX_TITLE.fullmatch(top[0]) or _counts(first_column[1:])
    if (
        min(len(rows), len(top)) > 1
        and _counts(top[1:])
        and below_are_labels
        and corner
        and not _numeric(top[0])
    ):
        skipped.append("the row and column numbers")
        return [(line, cells[1:]) for line, cells in rows[1:]], skipped
    indexed = header is not None and len(top) > 1 and _INDEX_TITLE.fullmatch(header[0])
    if all(_is_label(cell, dialect) for cell in first_column) or (
        indexed and _counts(first_column)
    ):
        if len(rows) > 2 and _SUMMARY.fullmatch(first_column[-1]):
            skipped.append(f"line {rows.pop()[0]} ({quoted(first_column[-1])})")
        skipped.append("the row labels")
        rows = [(line, cells[1:]) for line, cells in rows]
    return rows, skipped


def _numeric(cell: str) -> bool:
    return bool(re.match(r"[-+−]?\.?\d", cell))


def _cell_value(cell: str, dialect: Dialect, decimal_commas: bool) -> float:
    if _GROUPED.fullmatch(cell):
        digits = re.sub(r"[\s'’]", "", cell)
        return float(digits.replace(",", "." if digits != cell else ""))
    if _DECIMAL_COMMA.fullmatch(cell):
        unclear = THOUSANDS_OR_DECIMAL.fullmatch(cell.lstrip("+-"))
        if unclear and not (decimal_commas or dialect.comma_is_decimal):
            raise two_readings(dialect.field, *unclear.groups())
        return float(cell.replace(".", "").replace(",", "."))
    if decimal_commas and _POINTED.fullmatch(cell):
        raise Ambiguous(
            dialect.field,
            f"{dialect.field}: “{cell}” stands among decimal commas, so it could mean "
            f"{cell.replace('.', '')} or {cell}. Use one decimal mark throughout.",
        )
    if dialect.typed or _FRACTION.fullmatch(cell):
        return read_number(cell, dialect.field)
    if not math.isfinite(value := float(cell)):
        raise ValueError(cell)
    return value


def read_cells(rows: list[Row], dialect: Dialect) -> Reading:
    """A two-dimensional reading, or a `CellError` that names the line and the cell."""
    field, depth = dialect.field, 0

    def fail(problem: str, ambiguous: bool = False) -> CellError:
        error = CellError(field, problem)
        error.depth, error.ambiguous = depth + ambiguous, ambiguous
        return error

    rows, skipped = _numbers_only(rows, dialect)
    if not any(cells for _, cells in rows):
        text = " (lines that are mostly text are skipped)" if skipped else ""
        raise fail(f"{field} holds no numbers{text}. Give a number, a list or a matrix.")
    width = max(len(cells) for _, cells in rows)
    decimal_commas = any(
        _DECIMAL_COMMA.fullmatch(cell.translate(_ASCII))
        and not THOUSANDS_OR_DECIMAL.fullmatch(cell.translate(_ASCII).lstrip("+-"))
        for _, cells in rows
        if "," in "".join(cells)
        for cell in cells
    )
    values = np.zeros((len(rows), width))
    for n, (line, cells) in enumerate(rows):
        if len(cells) != len(rows[0][1]):
            raise fail(
                f"{field}: row {line} has {len(cells)} entries, but row {rows[0][0]} has "
                f"{len(rows[0][1])}. Make all rows equally long."
            )
        if not decimal_commas and _fill_quickly(values[n], cells):
            depth += width
            continue
        for column, cell in enumerate(cells):
            if field == "gamma" and column == n and width > 1 and _MISSING.fullmatch(cell):
                continue  # the diagonal is ignored
            try:
                values[n, column] = _cell_value(cell.translate(_ASCII), dialect, decimal_commas)
            except Ambiguous as error:
                raise fail(str(error), ambiguous=True) from None
            except ValueError:
                found = f"{quoted(cell, 30)} is not a finite number" if cell else "is empty"
                raise fail(
                    f"{field}: row {line}, entry {column + 1} {found}. Correct it."
                ) from None
            depth += 1
    return Reading(values, tuple(skipped))


def _fill_quickly(out: Floats, cells: list[str]) -> bool:
    try:
        out[: len(cells)] = list(map(float, cells))
    except ValueError:
        return False
    return bool(np.isfinite(out).all())
