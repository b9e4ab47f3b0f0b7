"""A list or a matrix from a file's bytes: text in any usual encoding, .npy or .xlsx."""

import codecs
import io
import math
import zipfile

import numpy as np

from ..._errors import Ambiguous, InputError
from ..limits import Limits
from .cells import CellError, Dialect, Reading, Row, read_cells
from .tables import check_opening, choose, read_table, too_large

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OPENING_BYTES = 2**20
_KINDS = "Use CSV or other plain text, .xlsx or .npy."


def check_size(size: int, field: str, limits: Limits) -> None:
    if size > limits.file_bytes:
        raise InputError(
            field,
            f"{field}: the file holds {size / 2**20:,.1f} MB, past the limit of "
            f"{limits.file_bytes / 2**20:g} MB. A .npy file is the most compact.",
        )


def decode(data: bytes, field: str) -> str:
    """Only labels can differ between legacy code pages, so any of them reads the same numbers."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    head = data[:200]
    if encoding == "utf-8-sig" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252" if encoding == "utf-8-sig" else encoding, "replace")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(field, f"{field}: this file is not text. {_KINDS}")
    return text


def read_file(data: bytes, field: str, d: int | None, limits: Limits) -> Reading:
    """The file's size decides d. The given `d` only settles a choice between two readings."""
    check_size(len(data), field, limits)
    if data.startswith(b"\x93NUMPY"):
        return choose([_read_npy(data, field, limits)], field, None, limits)
    if data.startswith(b"PK\x03\x04"):
        return choose([_read_workbook(data, field, limits)], field, None, limits)
    if len(data) > _OPENING_BYTES:
        check_opening(decode(data[:_OPENING_BYTES], field), field, limits)
    text = decode(data, field)
    try:
        return read_table(text, field, None, limits, typed=False)
    except Ambiguous as unclear:
        if d is None:
            raise
        try:
            return read_table(text, field, d, limits, typed=False)
        except InputError:
            raise unclear from None


def _read_npy(data: bytes, field: str, limits: Limits) -> Reading:
    stream, form = io.BytesIO(data), np.lib.format
    try:
        version = form.read_magic(stream)
        header = form.read_array_header_1_0 if version == (1, 0) else form.read_array_header_2_0
        shape, by_columns, kind = header(stream)
        if kind.kind not in "iuf" or len(shape) > 2:
            raise ValueError(f"it holds {kind} of shape {shape}, not a real list or matrix")
        values = np.frombuffer(data, kind, math.prod(shape), stream.tell())
        values = values.reshape(shape, order="F" if by_columns else "C")
    except Exception as error:  # the header parser raises many kinds on damaged files
        raise InputError(field, f"{field}: this .npy file cannot be read: {error}.") from None
    if max(shape, default=0) > limits.d + 1:
        raise too_large(field, limits)
    return Reading(values.astype(np.float64))


def _read_workbook(data: bytes, field: str, limits: Limits) -> Reading:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), field, limits)
        sheets = _sheets(data, field, limits)
    except InputError:
        raise
    except Exception:  # openpyxl and its XML parser raise many kinds on damaged files
        raise InputError(field, f"{field}: this is not a readable .xlsx file. {_KINDS}") from None
    readings, failure = {}, InputError(field, f"{field}: the workbook holds no numbers.")
    for title, rows in sheets.items():
        try:
            readings[title] = read_cells(rows, Dialect(field))
        except CellError as error:
            if error.depth:
                raise InputError(field, f"{error} (sheet {title})") from None
    named = [title for title in readings if title.strip().lower() == field]
    if len(named or readings) > 1:
        raise InputError(
            field,
            f"{field}: the sheets {', '.join(readings)} all hold numbers. "
            f"Name the one you mean “{field}”, or save it alone.",
        )
    if not readings:
        raise failure
    return readings[next(iter(named or readings))]


def _sheets(data: bytes, field: str, limits: Limits) -> dict[str, list[Row]]:
    import openpyxl  # slow to import, and seldom needed

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets: dict[str, list[Row]] = {}
    largest = limits.d + 50
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the declared ones can be wrong
        rows = sheets.setdefault(sheet.title, [])
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if any(value is not None for value in values[largest:]) or len(rows) > largest:
                raise too_large(field, limits)
            cells = ["" if value is None else str(value).strip() for value in values[:largest]]
            if any(cells):
                rows.append((number, cells))
        width = max((len(cells) for _, cells in rows), default=0)
        for _, cells in rows:
            cells += [""] * (width - len(cells))
    return sheets
