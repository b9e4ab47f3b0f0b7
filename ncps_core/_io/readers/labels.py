"""Finds the values among rows of cells, and names all that stands around them.

A table is a block of values. Above it may stand titles and a header, beside it columns of text,
and below it a total and footnotes. Nothing is ever taken out from within the block.
"""

import itertools
import re

from ..._errors import quoted
from .names import another_fields, field_named, listed
from .reading import CellError, Dialect, Rank, Remarks, Row, line_words
from .symmetry import without_diagonal
from .values import MISSING, are_labels, counts, is_label, is_value

Block = tuple[list[Row], Remarks]

_INDEX = re.compile(r"(?i)|[ijkn#]|id|idx|index|no\.?|nr\.?|row|name|particle|unnamed: 0")
_HEADING = re.compile(r"(?i)id|index|name|label|level|particle")  # of labels, and never one itself
_CLOCK = re.compile(r"(?i)path|step|t|time|scheme")
_TOTAL = re.compile(r"(?i)(grand |sub-?)?totals?\b.*|sum:?|mean:?|average:?|all")
# "about -1.5" is a spoilt value, though "Table 2" is a title.
_SPOILT = re.compile(r"[^\d\s=:]{1,12}( ?[-−]?\d+[.,]\d+| [-−]\d+)")
_UNSPLIT = re.compile(r",[-−]?\d")


def _is_prose(cells: list[str], dialect: Dialect) -> bool:
    filled = list(itertools.islice(filter(None, cells), 50))
    if len(filled) == 2 and field_named(filled[0]) and is_value(filled[1], dialect):
        return False  # sigma, pi
    labels = sum(is_label(cell, dialect) for cell in filled)
    return labels >= max(2, len(filled) / 2) or are_labels(filled, dialect)


def _holds_values(cells: list[str], model: list[str], below_text: bool, dialect: Dialect) -> bool:
    """Whether a line has a value where the row `model` has one."""
    text, is_labelled = " ".join(cells).strip(), is_label(model[0], dialect)
    if len(model) == 1 and _SPOILT.fullmatch(text) and (below_text or re.search(" [-−]", text)):
        return True
    if not _is_prose(cells, dialect):
        is_as_long = sum(map(bool, cells)) == sum(map(bool, model))
        is_named = field_named(cells[0]) == dialect.field
        return is_labelled or is_as_long or is_named or not is_label(cells[0], dialect)
    places = [cells[n] if cells[n:] else "" for n, c in enumerate(model) if is_value(c, dialect)]
    found = [is_value(cell, dialect) for cell in places]
    if dialect.spaced:  # "3 free particles" is a title, and "-1 left end" a value with a remark
        found.append(len(cells) == len(model) or bool(re.search("[-−.]", cells[0])))
    holds = any if is_labelled and not dialect.spaced and _is_sibling(cells, model) else all
    return bool(places) and holds(found) and not are_labels(places, dialect)


def _is_sibling(cells: list[str], row: list[str]) -> bool:
    """Whether two rows are as long, and labelled alike: Ann and Bob, or p9 and p10."""
    first, second = (re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", r[0])) for r in (cells, row))
    return len(cells) == len(row) and first == second


def _extent(rows: list[list[str]], dialect: Dialect) -> tuple[int, int]:
    """The block's first row, and the one after its last. A row that lacks its value is inside."""
    lines = rows[len(rows) // 2 :] + rows[: len(rows) // 2][::-1]
    is_named = any(dialect.field in map(field_named, cells[:50]) for cells in rows[:10])
    is_table = is_named or (len(rows) > 2 and len({*map(len, rows)}) == 1 and not dialect.spaced)
    wordy = (cells for cells in lines if is_table and any(is_value(c, dialect) for c in cells))
    models = itertools.chain((cells for cells in lines if not _is_prose(cells, dialect)), wordy)
    if not (model := next(models, None)):
        return 0, 0
    width = sum(is_value(cell, dialect) for cell in model)
    is_list = dialect.field != "gamma" and (is_named or width == 1)

    def lacks_value(cells: list[str], is_headed: bool) -> bool:
        if not (is_list and is_label(model[0], dialect) and _is_sibling(cells, model)):
            return False
        if not all(map(MISSING.fullmatch, cells[1:])):
            return is_headed and len(cells[0]) == len(model[0]) < 3  # b,open
        return is_headed or any(cells[1:]) or len(cells[0]) == len(model[0])

    first = next((n for n, row in enumerate(rows) if _holds_values(row, model, n > 0, dialect)), 0)
    while first and lacks_value(rows[first - 1], first > 1 and any(rows[first - 2][1:])):
        first -= 1
    stop = len(rows)
    while stop > first and _is_prose(last := rows[stop - 1], dialect):
        if _holds_values(last, model, first > 0, dialect) or lacks_value(last, first > 0):
            break
        stop -= 1
    return first, stop


def _with_corner(rows: list[Row], dialect: Dialect, remarks: Remarks) -> list[Row]:
    """R and pandas put no heading above the row labels, so their header is one cell short."""
    for n, (line, header) in enumerate(rows[:10]):
        labels = [cells[0] for _, cells in rows[n + 1 :]]
        if len(labels) < 2 or any(len(cells) != len(header) + 1 for _, cells in rows[n + 1 :]):
            continue
        named = list(filter(None, map(field_named, header)))
        is_pandas = named == ["sigma"] and len(header) > 1 and labels[0] == "0"
        is_list = dialect.field == "x0" or len(named) > 1 or is_pandas
        is_no_matrix = dialect.lacks_corner or is_list or len(labels) != len(header) + 1
        is_header = counts(header) or are_labels(header, dialect)
        is_side = are_labels(labels, dialect) or (counts(labels) and is_no_matrix)
        if (is_header and is_side) or header == labels:
            remarks.needs(2 if counts(labels) or counts(header) else 1)
            return [*rows[:n], (line, ["", *header]), *rows[n + 1 :]]
    return rows


def _named_column(
    header: list[str], rows: list[Row], dialect: Dialect, remarks: Remarks
) -> list[Row]:
    """If the header names the field's column, that column alone. Else no rows."""
    field, named = dialect.field, [name for name in header if field_named(name)]
    own = [n for n, name in enumerate(header) if field in (field_named(name), name)]
    is_full = sum(map(bool, header)) >= max(2, sum(map(bool, rows[0][1])) - 1)
    if not (named and is_full) or len(own) > 1 or {"x1", "x_1", "x₁"} & {*map(str.lower, header)}:
        return []
    at = own[0] if own else header.index(named[0])
    column = [(line, cells[at : at + 1] or [""]) for line, cells in rows]
    entries = [cells[0] for _, cells in column]
    is_corner = not at and counts(entries) and len(rows) == len(header) - 1 > 1
    if is_corner or are_labels(entries, dialect) or (len(rows) == 1 and len(named) < 2):
        return []
    names = [name for name in header[1:] if not _TOTAL.fullmatch(name)]
    is_lettered = all(len(name) < 2 for name in names) and (not own or field == "gamma")
    if (is_lettered and len(rows) > 2) or names == [cells[0] for _, cells in rows]:
        remarks.needs(3)  # α, β, γ are labels
        return []
    if not own:
        raise CellError(field, another_fields("column", named, field), depth=1)
    for line, cells in rows:  # or another column would shift under the name
        if any(cells[len(header) :]) or (dialect.spaced and len(cells) < len(header)):
            problem = f"row {line} has {len(cells)} entries, but the header has {len(header)}"
            raise CellError(field, f"{field}: {problem}. Make all rows equally long.", depth=1)
    others = listed([name or "the unnamed one" for name in header if name != header[at]])
    remarks.notes.append(f"took the column {quoted(header[at])}, not {others}")
    remarks.needs(2 if not any(_is_prose(cells, dialect) for _, cells in rows) else 3)
    return column


def _without_text(header: list[str], rows: list[Row], dialect: Dialect, remarks: Remarks) -> Block:
    """Less the columns that are empty, or hold only labels or remarks. The header comes first."""
    width = max(len(cells) for _, cells in rows)
    filled = {n: [c[n] for _, c in rows if c[n : n + 1] > [""]] for n in range(width)}
    used = [n for n in range(width) if filled[n]]
    if len(rows) == 1:  # a hole in a list is a lost value, not a spacer
        ends = [n + 1 for n in (used[0] - 1, used[-1] + 1) if 0 <= n < width]
        remarks.skipped += [f"entry {n}, which is empty" for n in ends]
        used = list(range(used[0], used[-1] + 1))
    while len(used) > 1 < len(rows) and (notes := filled[used[-1]]):
        # A word after every value, or one word after a blank, may be a unit.
        is_remark = len(notes) < len(rows) and (not dialect.spaced or width > 2)
        is_text = all(is_label(note, dialect) and not note[0].isdigit() for note in notes)
        if not (is_text and (header or is_remark)):
            break
        remarks.skipped.append(f"column {used.pop() + 1} ({quoted(', '.join(notes), 24)})")
        is_alone = is_value(filled[used[0]][0], dialect)
        remarks.needs(1 if len(notes) == len(rows) else 2 if is_alone else 3)
    labels = filled[used[0]]
    is_index = bool(header) and _INDEX.fullmatch(header[0]) and counts(labels)
    is_spoilt = len(rows) == 1 and _SPOILT.fullmatch(labels[0])
    is_whole = len(labels) == len(rows) or [*map(field_named, labels)] == [dialect.field]
    if used[1:] and is_whole and (is_index or are_labels(labels, dialect)) and not is_spoilt:
        words = quoted(", ".join(labels), 24)
        remarks.skipped.append(f"the row label{'s' * (len(labels) > 1)} {words}")
        remarks.needs(1 if len(labels) == len(rows) else 2)
        used = used[1:]
    names = [header[n] if header[n:] else "" for n in used]
    if names != labels and sorted(names) == sorted({*labels}) and len(labels) == len(rows):
        remarks.notes.append("put the columns in the order of the row labels")
        remarks.needs(2)
        used = [used[names.index(label)] for label in labels]
    last = names[-1] if header else "".join(rows[0][1][used[-1] :])
    if (
        _TOTAL.fullmatch(last)
        and len(used) > 1
        and len(rows) in (1 if header else 0, len(used) - 1)
    ):
        remarks.skipped.append(f"the column {quoted(last)}")
        remarks.needs(2 if len(rows) == 1 else 3)
        used.pop()
    kept = [(0, header), *rows]
    return [(line, [cells[n] for n in used if n < len(cells)]) for line, cells in kept], remarks


def _of_one_row(header: list[str], row: Row) -> list[Block]:
    """Beside x1, x2, … a column of another name may be no particle."""
    stems = [re.sub(r"[\d₀-₉]+", "#", name) for name in header]
    stem = max(stems, key=lambda stem: stems.count(stem) * ("#" in stem), default="")
    is_series = "#" in stem and stems.count(stem) > 1
    others = [n for n, name in enumerate(stems) if name != stem] if is_series else []
    others = others or [n for n, name in enumerate(header[:1]) if _CLOCK.fullmatch(name)]
    if not others or not len(others) < len(header) == len(row[1]):
        return [([row], Remarks())]
    names = [header[n] for n in others]
    less = Remarks([f"the column {quoted(name)}" for name in names], label=f"less {listed(names)}")
    less.needs(2 if "x1" in header and {*names} <= {"path", "t", "time", "scheme"} else 3)
    blocks = [([(row[0], [cell for n, cell in enumerate(row[1]) if n not in others])], less)]
    if is_series and all(_CLOCK.fullmatch(name) or _INDEX.fullmatch(name) for name in names):
        return blocks
    return [*blocks, ([row], Remarks(label="every column"))]


def _under_numbers(rows: list[Row], is_headed: bool, dialect: Dialect) -> list[Block]:
    """Rows and columns may be labelled by numbers, if the corner between them holds no value."""
    corner, *top = rows[0][1] or ["0"]
    side = [cells[0] if cells else "" for _, cells in rows[1:]]
    is_counted = counts(top) and counts(side) and (not corner or is_label(corner, dialect))
    # γ is symmetric and needs no diagonal, so its own first row can look just like labels.
    is_alike = all(cells[n : n + 1] == [corner] for n, (_, cells) in enumerate(rows))
    are_names = all(map(str.isdigit, top)) or not (is_alike or corner)
    are_equal = top == side and len({*top}) == len(top) > 1 and are_names and not is_headed
    is_series = [corner, *top] == ["", "0"]  # as pandas saves one, with any index
    if is_value(corner, dialect) or not (top and (is_counted or are_equal or is_series)):
        return [(rows, Remarks())]
    inner = [(line, cells[1:]) for line, cells in rows[1:]]
    less = Remarks(["the row and column numbers"], label="the first row and column are labels")
    less.needs(1 if is_counted else 3)
    if dialect.field != "gamma" or not is_alike:
        return [(inner, less)]
    whole = Remarks(version=2 if is_counted else 1, label="the first row and column are values")
    (whole if is_counted else less).rank = Rank.FALLBACK
    return [(inner, less), (rows, whole)]


def blocks_of_values(rows: list[Row], dialect: Dialect) -> list[Block]:
    """Each block that may be meant, with what it leaves out."""
    field, remarks = dialect.field, Remarks()
    rows = [row for row in rows if any(row[1])]
    rows = without_diagonal(rows, dialect, remarks) if field == "gamma" and rows else rows
    is_titled = len(rows) > 3 and all(_is_prose(rows[n][1], dialect) for n in (0, 2))
    if is_titled and rows[1][1] == ['""']:
        del rows[1]  # a blank line between the title and the header, and no missing value
    rows = _with_corner(rows, dialect, remarks) if dialect.has_labels else rows
    first, stop = _extent([cells for _, cells in rows], dialect)
    header, block = rows[first - 1][1] if first else [], rows[first:stop]
    named = [row for row in rows if field_named(row[1][0]) and not _is_prose(row[1], dialect)]
    own = [row for row in named if field_named(row[1][0]) == field]
    if len(own) == 1 < len(named) and field_named(header[-1] if header else "") is None:
        header, block, remarks.version = [], own, 2
    elif len(block) > 2 and _TOTAL.fullmatch(next(filter(None, block[-1][1]))):
        is_labelled = are_labels([next(filter(None, cells)) for _, cells in block], dialect)
        remarks.needs(3 if block[-1][1][0].lower() == "all" else 1)
        remarks.needs(1 if is_labelled else 2 if field in map(field_named, header) else 3)
        block = block[:-1]
    top, side = block[0][1] if block else [""], [cells[0] for _, cells in block[1:]]
    is_numbered = any(top[1:]) and _INDEX.fullmatch(top[0]) and counts([*filter(None, top[1:])])
    is_heading = _HEADING.fullmatch(top[0]) and top[0] not in side and not header
    if (is_numbered or is_heading) and are_labels(side, dialect):
        header, block = top, block[1:]  # columns may be named by numbers, as pandas does
        remarks.needs(1 if is_numbered and top[0].lower() != "name" else 3)
    lines = {line for line, _ in block}
    remarks.skipped += [line_words(row) for row in rows if row[0] not in lines]
    # Split at blanks, a table with commas is all text, and its title "Table 2" the only row.
    unsplit = [line for line, cells in rows if line not in lines and _UNSPLIT.search(cells[0])]
    if not block or (dialect.spaced and len(unsplit) > len(block)):
        return [([], remarks)]
    remarks.needs(1 if all(_is_prose(cells, dialect) for _, cells in rows[:first][:-1]) else 3)
    remarks.needs(3 if all(_is_prose(cells, dialect) for _, cells in block) else 1)
    if own == block[:1] and [len(cells) for _, cells in block[:2]] == [2, 1]:
        block[0], remarks.version = (own[0][0], own[0][1][1:]), 2  # x0 before the first value
    headers = (cells for _, cells in rows[:first][::-1] if any(map(field_named, cells)))
    names = next(headers, [])
    if len(names) == len(block[0][1]):
        # Between blanks, a title above a matrix may have as many words as that has columns.
        is_title = dialect.spaced and len(block) == len(names) and names[0] and field != "x0"
        if not is_title or sum(map(bool, map(field_named, names))) > 1:
            if column := _named_column(names, block, dialect, remarks):
                return [(column, remarks)]
        elif "sigma" == field in map(field_named, names):
            remarks.notes.append("“sigma” may be the name of one column: if so, delete the others")
    ((_, header), *block), remarks = _without_text(header, block, dialect, remarks)
    remarks.is_headed = len(header) == len(block[0][1]) > 1 and all(header)
    if len(block) == 1:
        blocks = _of_one_row(header, block[0])
    else:
        blocks = _under_numbers(block, remarks.is_headed, dialect)
    return [(rows, remarks + more) for rows, more in blocks]
