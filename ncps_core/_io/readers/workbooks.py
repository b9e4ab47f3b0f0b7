"""Spreadsheets: .xlsx, .ods and .xls. A sheet is read only if it may be the one that is meant."""

import html
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

lazy import openpyxl

from ..._errors import InputError, quoted
from .cells import check_width, read_cells
from .names import read_part
from .reading import SPARE_CELLS, Dialect, Reading, Row, too_large

Sheet = Iterable[tuple[int, Sequence[object]]]  # numbered rows; None is an empty cell

_UNSAVED = "#UNSAVED"  # a formula that no spreadsheet program has worked out
_LABEL_CELLS = 8  # of a row, at most, for that quick refusal
_LAST_ROW = 2**20
# In .xlsx: a cell with a formula, whose saved value is empty or 0.
_FORMULA_CELL = re.compile(
    rb"<(?P<prefix>\w++:|)c(?P<attributes>\s[^<>]*+|)>\s*+<\1f\b[^<>]*+>[^<]*+(?:</\1f>\s*+)?"
    rb"(?:<\1v ?/>|<\1v>(?P<zero>0\.?0*+)?</\1v>)?\s*+</\1c>"
)


def read_sheets(names: list[str], sheet: Callable[[str], Sheet], dialect: Dialect) -> Reading:
    def read(name: str) -> Reading:
        return read_cells(_rows(sheet(name), name, dialect), dialect, holes_are_lost=True)

    return read_part(names, read, "sheet", dialect.field)


def _rows(sheet: Sheet, name: str, dialect: Dialect) -> list[Row]:
    field, largest = dialect.field, dialect.limits.d + SPARE_CELLS
    rows: list[Row] = []
    width, most_cells = 0, max(dialect.limits.file_bytes // 8, 2**21)
    for number, values in sheet:
        is_wide = any(value is not None for value in values[largest:])
        if is_wide or len(rows) > largest or number > _LAST_ROW or width * len(rows) > most_cells:
            raise too_large(field, dialect.limits)
        if _UNSAVED in values:
            raise InputError(
                field,
                f"{field}: the sheet {quoted(name, 30)} has formulas with no saved values, first "
                f"in row {number}. Open the workbook in a spreadsheet program, and save it.",
            )
        cells = ["" if value is None else str(value).strip() for value in values[:largest]]
        if any(cells):
            rows.append((number, cells))
            check_width(rows, dialect)
            width = max(width, len(cells))
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _check_last_rows(xml: bytes, row: bytes, value: bytes, dialect: Dialect) -> None:
    """A lower triangle shows its width only there, and the rows before are slow to read."""
    counts = [each.count(value) for each in xml.rsplit(row, 6)[1:]]
    if sum(count > dialect.limits.d + _LABEL_CELLS for count in counts) >= 3:
        raise too_large(dialect.field, dialect.limits)


def read_xlsx(parts: dict[str, bytes], dialect: Dialect) -> Reading:
    is_stale = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")

    def marked(cell: re.Match[bytes]) -> bytes:
        # Libraries that write formulas leave their values empty, or 0 until the next opening.
        is_unsaved = is_stale if cell["zero"] else b't="str"' not in cell["attributes"]
        place = b"".join(re.findall(rb"\sr=\S+", cell["attributes"]))
        error = rb'<\1c%b t="e"><\1v>%b</\1v></\1c>' % (place, _UNSAVED.encode())
        return cell.expand(error) if is_unsaved else cell.group()

    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for name, part in parts.items():
            # Without a declared size, openpyxl parses the whole sheet on opening, to look for one.
            sized = part.replace(b"<sheetData>", b'<dimension ref="A1"/><sheetData>', 1)
            copy.writestr(name, _FORMULA_CELL.sub(marked, sized))
    book = openpyxl.load_workbook(file, read_only=True, data_only=True)

    def sheet(name: str) -> Sheet:
        view: Any = book[name]
        xml = parts.get(getattr(view, "_worksheet_path", ""), b"")
        _check_last_rows(xml, b"<row", b"<v>", dialect)
        view.reset_dimensions()  # the declared ones can be wrong
        return enumerate(view.iter_rows(values_only=True), 1)

    return read_sheets([view.title for view in book.worksheets], sheet, dialect)


def read_ods(parts: dict[str, bytes], dialect: Dialect) -> Reading:
    """The libraries for this format expand a repeated row a million times, before any limit."""
    content = parts["content.xml"]
    root = re.search(rb"<office:document-content[^>]*>", content)
    tables = {}
    for part in content.split(b"</table:table>")[:-1]:
        start = part.index(b"<table:table ")
        name = re.match(rb"<[^>]*?table:name=([\"'])(.*?)\1", part[start : start + 2000])
        if not (root and name):
            raise ValueError("not a spreadsheet")
        tables[html.unescape(name[2].decode())] = root.group() + part[start:]
    widest = dialect.limits.d + SPARE_CELLS + 1

    def sheet(name: str) -> Sheet:
        _check_last_rows(tables[name], b"<table:table-row", b"office:value=", dialect)
        return _ods_rows(tables[name], widest)

    return read_sheets(list(tables), sheet, dialect)


def _ods_rows(xml: bytes, widest: int) -> Iterator[tuple[int, list[object]]]:
    number, closing = 0, b"</table:table></office:document-content>"
    for _, row in ElementTree.iterparse(io.BytesIO(xml + closing)):
        if not row.tag.endswith("}table-row"):
            continue
        values: list[object] = []
        column = 0
        for cell in row:
            value, repeats = _ods_value(cell), _repeats(cell, "columns")
            if value is not None:
                values += [None] * (min(column, widest) - len(values))
                values += [value] * min(repeats, widest + 1 - len(values))
            column += repeats
        repeats = _repeats(row, "rows")
        yield from ((number + n + 1, values) for n in range(repeats if values else 0))
        number += repeats
        row.clear()


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _repeats(element: ElementTree.Element, what: str) -> int:
    return max(int(_attributes(element).get(f"number-{what}-repeated", 1)), 1)


def _ods_value(cell: ElementTree.Element) -> object:
    attributes = _attributes(cell)
    text = " ".join("".join(part.itertext()) for part in cell if part.tag.endswith("}p")).strip()
    if attributes.get("value-type") == "error":
        return "#ERROR"
    if value := attributes.get("date-value") or attributes.get("value") or text:
        return value.removesuffix(".0")
    return _UNSAVED if "formula" in attributes and not len(cell) else None
