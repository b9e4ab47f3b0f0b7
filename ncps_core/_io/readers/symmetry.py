"""γ is symmetric, so people save one triangle of it, and rounding may tell the two apart."""

from dataclasses import replace

import numpy as np

from ..._errors import quoted
from ..arrays import FLOAT32_TOLERANCE, SYMMETRY_TOLERANCE
from .reading import CellError, Dialect, Reading, Remarks, Row
from .values import MISSING, is_label, plain_value


def without_diagonal(rows: list[Row], dialect: Dialect, remarks: Remarks) -> list[Row]:
    """Zeros for a mark, such as x, that stands all down the diagonal and nowhere else."""
    mark = rows[-1][1][-1]
    places = [cells.index(mark) for _, cells in rows if mark in cells]
    if not is_label(mark, dialect) or {*np.diff(places)} != {1}:
        return rows
    remarks.skipped.append(f"{quoted(mark, 24)} on the diagonal")
    remarks.needs(3)
    return [(line, ["0" if cell == mark else cell for cell in cells]) for line, cells in rows]


def squared(rows: list[Row], dialect: Dialect) -> list[Row]:
    """A triangle of cells, with or without its diagonal, filled up with zeros. Else the rows."""
    if len(rows) < 2 or len(_span(rows[0][1])) == len(_span(rows[-1][1])) > 0:
        return rows
    spans = [_span(cells) for _, cells in rows]
    lengths = [len(span) for span in spans]
    is_lower = lengths[0] < lengths[-1]
    shortest, size = min(lengths), len(rows)
    starts, ends = ({span[end] for span in spans if span} for end in (0, -1))
    is_ragged = len(rows[0][1]) != len(rows[-1][1])
    is_aligned = len(starts if is_lower or is_ragged else ends) == 1
    if shortest > 1 or not is_aligned:
        return rows
    if lengths[:: 1 if is_lower else -1] != list(range(shortest, shortest + size)):
        return rows
    parts = [[cells[n] for n in span] for (_, cells), span in zip(rows, spans, strict=True)]
    lines = [line for line, _ in rows]
    if shortest and not _has_diagonal([part[-is_lower] for part in parts], dialect):
        at = 0 if is_lower else size
        parts.insert(at, [])
        lines.insert(at, 0)
    gaps = (["0"] * (len(parts) - len(part)) for part in parts)
    full = (part + gap if is_lower else gap + part for part, gap in zip(parts, gaps, strict=True))
    return list(zip(lines, full, strict=True))


def _span(cells: list[str]) -> range:
    filled = [n for n, cell in enumerate(cells) if not MISSING.fullmatch(cell)]
    return range(filled[0], filled[-1] + 1) if filled else range(0)


def _has_diagonal(edge: list[str], dialect: Dialect) -> bool:
    """Neighbours have to repel, so an edge of zeros can only be the diagonal."""
    size = len(edge)
    either = replace(dialect, groups_thousands=False)  # 1,000 is not 0 in either reading
    if all(plain_value(cell, either, decimal_commas=False) == 0 for cell in edge):
        return True
    if dialect.d in (size, size + 1):
        return dialect.d == size
    raise CellError(
        "gamma",
        f"gamma is a triangle of {size} rows. It could mean d = {size} with its diagonal, or "
        f"d = {size + 1} without. Set d to the one you mean, or write zeros on the diagonal.",
        ways={
            "a triangle with its diagonal": replace(dialect, d=size),
            "a triangle without its diagonal": replace(dialect, d=size + 1),
        },
    )


def symmetric(reading: Reading) -> Reading:
    """γ from one triangle, or rid of float32's rounding. Any other is left to the model's check."""
    gamma = reading.values
    if gamma.ndim != 2 or not np.isfinite(lower := np.tril(gamma, -1)).all():
        return reading
    if not np.isfinite(upper := np.triu(gamma, 1)).all() or abs(lower + upper).max() > 1e100:
        return reading
    if lower.any() != upper.any():
        side = "lower" if lower.any() else "upper"
        values, note = lower + upper + (lower + upper).T, f"mirrored the {side} triangle"
    else:
        difference, size = abs(lower.T - upper), abs(upper)
        is_rounding = np.all(difference <= FLOAT32_TOLERANCE * size)
        if not is_rounding or np.all(difference <= SYMMETRY_TOLERANCE * size):
            return reading
        values = (lower + upper + (lower + upper).T) / 2
        note = "made it symmetric: the difference is as small as float32's rounding"
    return Reading(values, reading.remarks + Remarks(notes=[note], version=2))
