"""Takes the titles, headers and labels off rows of cells, and names each."""

import itertools
import re

from ..._errors import quoted
from .names import another_fields, field_named, listed
from .reading import CellError, Dialect, Remarks, Row
from .values import are_labels, is_label

_INDEX_TITLE = re.compile(r"(?i)|[ijkn#]|id|idx|index|no\.?|nr\.?|row|particle|unnamed: 0")
# Under a header or before a list, "about -1.5" is a spoilt value, though "Table 2" is a title.
_SPOILT = re.compile(r"[^\d\s=:]{1,12}( ?[-−]?\d+[.,]\d+| [-−]\d+)")
_SUMMARY = re.compile(r"(?i)(grand |sub-?)?totals?\b.*|sum:?|mean:?|average:?")
_BESIDE_PATHS = ("path", "t", "time", "scheme")
_MOST_TITLES = 10


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _is_prose(cells: list[str], dialect: Dialect) -> bool:
    """A title, a header or a footnote, not a row of numbers with or without a label."""
    filled = list(itertools.islice(filter(None, cells), 50))
    labels = sum(is_label(cell, dialect) for cell in filled)
    if labels == 1 and len(filled) == 2 and filled[1].isalpha() and field_named(filled[0]):
        return is_label(filled[1], dialect)  # sigma, pi
    return not filled or labels >= max(2, len(filled) / 2) or are_labels(filled, dialect)


def _line(row: Row) -> str:
    return f"line {row[0]} ({quoted(' '.join(filter(None, row[1][:9])), 24)})"


def _with_corner(rows: list[Row], dialect: Dialect, remarks: Remarks) -> list[Row]:
    """R and pandas put no heading above the row labels, so their header is one cell short."""
    for n, (line, header) in enumerate(rows[:_MOST_TITLES]):
        below = [cells for _, cells in rows[n + 1 :]]
        if len(below) < 2 or any(len(cells) != len(header) + 1 for cells in below):
            continue
        first_column = [cells[0] for cells in below]
        is_square = len(below) == len(header) + 1  # it may be a title above a matrix
        is_header = _counts(header) or are_labels(header, dialect)
        named = list(filter(None, map(field_named, header)))
        is_pandas = named == ["sigma"] and len(header) > 1 and first_column[0] == "0"
        is_named = dialect.field == "x0" or len(named) > 1 or is_pandas
        is_clear = dialect.lacks_corner or is_named or not is_square
        if is_header and (
            are_labels(first_column, dialect) or (_counts(first_column) and is_clear)
        ):
            remarks.version = 2 if _counts(first_column) or _counts(header) else 1
            return [*rows[:n], (line, ["", *header]), *rows[n + 1 :]]
    return rows


def _named_column(rows: list[Row], dialect: Dialect, remarks: Remarks) -> list[Row] | None:
    """If a header names a column for the field, that column alone. All of it has to be values."""
    field = dialect.field
    titles = itertools.takewhile(lambda row: _is_prose(row[1], dialect), rows[:-1][:_MOST_TITLES])
    n = max((n + 1 for n, _ in enumerate(titles) if _heads(rows, n)), default=0)
    if not n:
        return None
    header = rows[n - 1][1]
    fields, below = list(map(field_named, header)), rows[n:]
    is_square = len(below) == len(header)
    may_be_a_matrix = is_square and dialect.spaced and header[0] and field != "x0"
    named = [name for name in header if field_named(name)]
    is_numbered = bool({"x1", "x_1", "x₁"} & {name.lower() for name in header})  # x0, x1, x2
    if fields.count(field) > 1 or is_numbered:
        return None
    if (len(below) == 1 or may_be_a_matrix) and len(named) < 2:
        if may_be_a_matrix and field == "sigma" and field in fields:
            remarks.notes.append("“sigma” may be the name of one column: if so, delete the others")
        return None
    at = fields.index(field) if field in fields else header.index(named[0])
    column = [cells[at] if at < len(cells) else "" for _, cells in below]
    is_corner = not at and _counts(column) and len(below) == len(header) - 1 > 1
    if is_corner or are_labels(column, dialect):
        return None
    if field not in fields:
        raise CellError(field, another_fields("column", named, field), depth=1)
    others = listed([name for name in header if name and name != header[at]])
    remarks.notes.append(f"took the column {quoted(header[at])}, not {others}")
    remarks.version = 2
    left_out = rows[: n - 1]
    for end in (0, -1):
        while below and are_labels(list(filter(None, below[end][1])), dialect):
            left_out.append(below.pop(end))
    if len(below) > 2 and _SUMMARY.fullmatch(below[-1][1][0]):
        left_out.append(below.pop())
    remarks.skipped += map(_line, left_out)
    _check_alignment(header, below, dialect)
    return [(line, cells[at : at + 1] or [""]) for line, cells in below]


def _check_alignment(header: list[str], rows: list[Row], dialect: Dialect) -> None:
    """A cell too many, or between blanks one too few, would shift another column under the name."""
    for line, cells in rows:
        if any(cells[len(header) :]) or (dialect.spaced and len(cells) < len(header)):
            raise CellError(
                dialect.field,
                f"{dialect.field}: row {line} has {len(cells)} entries, but the header has "
                f"{len(header)}. Make all rows equally long.",
                depth=1,
            )


def _heads(rows: list[Row], n: int) -> bool:
    """Whether row n could be a header that names a field."""
    header, first = rows[n][1], rows[n + 1][1]
    is_full = sum(map(bool, header)) >= max(2, sum(map(bool, first)) - 1)
    return is_full and len(header) == len(first) and any(map(field_named, header))


def _named_row(rows: list[Row], dialect: Dialect, remarks: Remarks) -> list[Row]:
    """Likewise for row labels."""
    data = [row for row in rows if field_named(row[1][0]) and not _is_prose(row[1], dialect)]
    own = [row for row in data if field_named(row[1][0]) == dialect.field]
    if len(own) != 1 or len(data) < 2:
        return rows
    remarks.skipped += [_line(row) for row in rows if row is not own[0]]
    remarks.version = 2
    return own


def _without_side_notes(rows: list[Row], dialect: Dialect, remarks: Remarks) -> list[Row]:
    """Blank the text that stands beside only some rows, lest their values go with it as titles."""
    plain = next(
        (cells for _, cells in rows[len(rows) // 2 :] + rows if _has_no_text(cells, dialect)), None
    )
    if plain is None:
        return rows
    used = [n for n, cell in enumerate(plain) if cell]
    first, stop, kept = used[0], used[-1] + 1, []
    for line, cells in rows:
        shift = not first and field_named(cells[0]) == dialect.field and len(cells) > stop
        start, end = first + shift, stop + shift
        before, values, after = cells[:start], cells[start:end], cells[end:]
        notes = list(filter(None, before + after))
        is_named = all(field_named(cell) == dialect.field for cell in before if cell)
        is_noted = notes and is_named and all(is_label(note, dialect) for note in notes)
        # Between blanks, "2 cm" has a unit, and "3 free particles" is a title.
        is_clear = not dialect.spaced or (len(notes) > 1 and re.search(r"[-−.]", cells[0]))
        if is_noted and is_clear and all(values) and _has_no_text(values, dialect):
            remarks.skipped.append(f"{quoted(' '.join(notes), 24)} on line {line}")
            remarks.version = 2
            cells = [""] * first + values + [""] * (len(plain) - stop)
        kept.append((line, cells))
    return kept


def _has_no_text(cells: list[str], dialect: Dialect) -> bool:
    filled = list(filter(None, cells))
    return bool(filled) and not any(is_label(cell, dialect) for cell in filled[:2] + filled[-2:])


def _without_blanks(rows: list[Row], remarks: Remarks) -> list[Row]:
    width = max((len(cells) for _, cells in rows), default=0)
    used = [n for n in range(width) if any(n < len(cells) and cells[n] for _, cells in rows)]
    if len(rows) == 1:  # a hole in a list is a lost value, not a spacer
        used = list(range(used[0], used[-1] + 1))
        ends = [n + 1 for n in (used[0] - 1, used[-1] + 1) if 0 <= n < width]
        remarks.skipped += [f"entry {n}, which is empty" for n in ends]
    if len(used) == width:
        return rows
    return [(line, [cells[n] for n in used if n < len(cells)]) for line, cells in rows]


def _ends_in_notes(rows: list[Row], dialect: Dialect) -> bool:
    """Cells with a digit, such as "2 cm", may be the values themselves."""
    return all(
        len(cells) > 1 and is_label(cells[-1], dialect) and not re.search(r"\d", cells[-1])
        for _, cells in rows
    )


def _without_prose(
    rows: list[Row], dialect: Dialect, remarks: Remarks
) -> tuple[list[Row], list[str] | None]:
    """The rows between the titles and the footnotes, and the last title, which is the header."""
    rows, header = list(rows), None
    labelled = sum(is_label(cells[0], dialect) for _, cells in rows) > len(rows) / 2

    def is_spoilt(end: int) -> bool:
        one_column = len(rows[len(rows) // 2][1]) == 1
        text = " ".join(rows[end][1]).strip()
        is_signed = re.search(r" [-−]\d", text)
        return bool((header or is_signed) and one_column and _SPOILT.fullmatch(text))

    for end in (0, -1):
        while rows and _is_prose(rows[end][1], dialect) and not is_spoilt(end):
            header = rows[0][1] if end == 0 else header
            remarks.skipped.append(_line(rows.pop(end)))
    if len(rows) > 1 and is_label(rows[0][1][0], dialect) and not (labelled or is_spoilt(0)):
        lengths = {sum(map(bool, cells)) for _, cells in rows[:2]}
        if len(lengths) > 1:
            remarks.skipped.append(_line(rows.pop(0)))
    return rows, header


def _without_other_columns(rows: list[Row], header: list[str], remarks: Remarks) -> list[Row]:
    """One row, less its total or what a path has beside x1, x2, … More rows may be the list."""
    others = {n for n, name in enumerate(header) if name in _BESIDE_PATHS and "x1" in header}
    if len(header) > 2 and _SUMMARY.fullmatch(header[-1]):
        others.add(len(header) - 1)
    if not others or [len(cells) for _, cells in rows] != [len(header)]:
        return rows
    remarks.skipped += [f"the column {quoted(header[n])}" for n in sorted(others)]
    remarks.version = 2
    return [(line, [c for n, c in enumerate(cells) if n not in others]) for line, cells in rows]


def _in_the_order_of(labels: list[str], header: list[str], rows: list[Row]) -> list[Row]:
    order = [header.index(label) for label in labels]
    return [(line, [cells[n] for n in order]) for line, cells in rows]


def numbers_only(rows: list[Row], dialect: Dialect, remarks: Remarks) -> list[Row]:
    rows = [row for row in rows if any(row[1])]
    is_titled = len(rows) > 3 and rows[1][1] == ['""']
    if is_titled and all(_is_prose(rows[n][1], dialect) for n in (0, 2)):
        del rows[1]  # a blank line between the title and the header, and no missing value
    if dialect.has_labels:
        rows = _with_corner(rows, dialect, remarks)
        if (column := _named_column(rows, dialect, remarks)) is not None:
            return column
        rows = _without_side_notes(_named_row(rows, dialect, remarks), dialect, remarks)
    rows, header = _without_prose(rows, dialect, remarks)
    if not rows:
        return []
    rows = _without_blanks(_without_other_columns(rows, header or [], remarks), remarks)
    while header and len(rows) > 1 and _ends_in_notes(rows, dialect):
        remarks.skipped.append(f"a column of text ({quoted(rows[0][1][-1], 20)})")
        rows = [(line, cells[:-1]) for line, cells in rows]
    if not all(cells for _, cells in rows):
        return rows
    top, labels = rows[0][1], [cells[0] for _, cells in rows]
    corner = _INDEX_TITLE.fullmatch(top[0]) and are_labels(labels[1:], dialect)
    if (
        min(len(rows), len(top)) > 1
        and _counts(top[1:])
        and (corner or _counts(labels[1:]))
        and (not top[0] or is_label(top[0], dialect))
    ):
        diagonal = [cell for n, (_, cells) in enumerate(rows) for cell in cells[n : n + 1]]
        if dialect.field == "gamma" and top[1] == "1" and not any(diagonal):  # as γ = |i − j| has
            if dialect.d == len(rows):
                remarks.version = 2
                return rows
            remarks.notes.append("if those are values, write 0 in the corner")
        remarks.skipped.append("the row and column numbers")
        return [(line, cells[1:]) for line, cells in rows[1:]]
    indexed = header is not None and len(top) > 1 and _INDEX_TITLE.fullmatch(header[0])
    if not (are_labels(labels, dialect) or (indexed and _counts(labels))):
        return rows
    if len(rows) == 1 and _SPOILT.fullmatch(labels[0]):
        return rows
    if len(rows) > 2 and _SUMMARY.fullmatch(labels[-1]):
        remarks.skipped.append(_line(rows.pop()))
        labels.pop()
    remarks.skipped.append(f"the row label{'s' * (len(rows) > 1)} {quoted(', '.join(labels), 24)}")
    rows = [(line, cells[1:]) for line, cells in rows]
    columns = [name for name in header or [] if name][-len(labels) :]
    is_square = all(len(cells) == len(labels) for _, cells in rows)
    if is_square and columns != labels and sorted(columns) == sorted({*labels}):
        remarks.notes.append("put the columns in the order of the row labels")
        remarks.version = 2
        return _in_the_order_of(labels, columns, rows)
    return rows
