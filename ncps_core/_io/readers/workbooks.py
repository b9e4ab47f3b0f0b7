"""Spreadsheets: .xlsx, .ods and .xls. A sheet is read only if it may be the one that is meant."""

import functools
import html
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

from ..._errors import InputError, quoted
from .cells import END_ROWS, check_width, read_cells
from .names import read_part
from .reading import SPARE_CELLS, Dialect, Reading, Row, TooLarge, too_large

Sheet = Iterable[tuple[int, Sequence[object]]]  # numbered rows; None is an empty cell
Sheets = Callable[[str], Sheet]  # by name

_UNSAVED = object()  # a formula that no spreadsheet program has worked out
_LAST_ROW = 2**20


def read_sheets(
    names: list[str], sheet: Sheets, dialect: Dialect, last_rows: Sheets = lambda name: ()
) -> Reading:
    """A lower triangle shows its width only in its `last_rows`, and the others are slow to read."""

    def read(name: str) -> Reading:
        try:
            _rows(last_rows(name), name, dialect)
        except TooLarge:
            raise
        except Exception:  # any other fault is reported in its turn
            pass
        return read_cells(_rows(sheet(name), name, dialect), dialect, holes_are_lost=True)

    return read_part(names, read, "sheet", dialect.field)


def _rows(sheet: Sheet, name: str, dialect: Dialect) -> list[Row]:
    field, largest = dialect.field, dialect.limits.d + SPARE_CELLS
    rows: list[Row] = []
    for number, values in sheet:
        is_wide = any(value is not None for value in values[largest:])
        if is_wide or len(rows) > largest or number > _LAST_ROW:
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
    width = max((len(cells) for _, cells in rows), default=0)
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _last_rows(xml: bytes, tag: bytes) -> bytes:
    """The sheet without its other rows. Each row is an element `tag`."""
    head, *rows = xml.rsplit(b"<" + tag, END_ROWS)
    return (b"<" + tag).join([head.partition(b"<" + tag)[0], *rows])


def read_xlsx(parts: dict[str, bytes], dialect: Dialect) -> Reading:
    @functools.cache
    def ends() -> Sheets:
        return _xlsx_sheets({name: _last_rows(part, b"row") for name, part in parts.items()})[1]

    return read_sheets(*_xlsx_sheets(parts), dialect, lambda name: ends()(name))


def _xlsx_sheets(parts: dict[str, bytes]) -> tuple[list[str], Sheets]:
    import openpyxl  # slow to import, and seldom needed

    file, has_formulas, is_stale = io.BytesIO(), False, False
    with zipfile.ZipFile(file, "w") as copy:
        for name, part in parts.items():
            has_formulas |= "sheet" in name and (b"</f>" in part or b":f>" in part)
            is_stale |= name.endswith("workbook.xml") and b'fullCalcOnLoad="1"' in part
            # Without a declared size, openpyxl parses the whole sheet on opening, to look for one.
            copy.writestr(
                name, part.replace(b"<sheetData>", b'<dimension ref="A1"/><sheetData>', 1)
            )
    books = [
        openpyxl.load_workbook(file, read_only=True, data_only=data_only)
        for data_only in (True, False)[: 1 + has_formulas]
    ]

    def value(saved: Any, typed: Any) -> object:
        # Libraries that write formulas leave their values empty, or 0 until the next opening.
        is_empty = saved.value is None and saved.data_type != "str"
        is_unsaved = is_empty or (is_stale and saved.value == 0)
        return _UNSAVED if typed.data_type == "f" and is_unsaved else saved.value

    def sheet(name: str) -> Sheet:
        views: list[Any] = [book[name] for book in books]
        for view in views:
            view.reset_dimensions()  # the declared ones can be wrong
        if not has_formulas:
            return enumerate(views[0].iter_rows(values_only=True), 1)
        return enumerate((list(map(value, *pair)) for pair in zip(*views, strict=True)), 1)

    return [view.title for view in books[0].worksheets], sheet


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
    return read_sheets(
        list(tables),
        lambda name: _ods_rows(tables[name], widest),
        dialect,
        lambda name: _ods_rows(_last_rows(tables[name], b"table:table-row"), widest),
    )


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
