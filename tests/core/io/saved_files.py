"""Files as programs save them, and short ways to read them back."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import xlwt

from ncps_core import Scenario
from ncps_core.frontend import Limits, describe, read_file

MATRIX = [[0, 1.5, 0.25], [1.5, 0, 2], [0.25, 2, 0]]
START = [-1.5, 0.25, 2]
CSV = "0,1.5,0.25\n1.5,0,2\n0.25,2,0\n"
EUROPEAN = CSV.replace(",", ";").replace(".", ",")


def typed(key, text, d=3):
    return np.asarray(getattr(Scenario.parse({"d": str(d), key: text}).system, key)).tolist()


def from_file(content, key="gamma", d=None, limits=None):
    data = content.encode() if isinstance(content, str) else content
    return read_file(data, key, d, limits or Limits()).values.tolist()


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    # Without its times, so that the tests' names and the fuzzed bytes are the same in every run.
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(book.save))) as dated, zipfile.ZipFile(file, "w") as out:
        for name in dated.namelist():
            content = re.sub(rb"[\d-]{10}T[\d:]{8}", b"2026-01-01T00:00:00", dated.read(name))
            out.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def message(content, key, d=None):
    data = content.encode() if isinstance(content, str) else content
    return describe(key, read_file(data, key, d, Limits()))


def xls(**sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for n, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(n, column, value)
    return saved(book.save)


def ods(**sheets):
    """Each row ends in a run of empty cells, and each sheet in one of rows, as LibreOffice's do."""

    def cell(value):
        if str(value).startswith("<"):
            return value
        kind = "" if isinstance(value, str) else f'office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    rest = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    tables = [
        f'<table:table table:name="{title}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}{rest}" for row in rows)
        + f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table>'
        for title, rows in sheets.items()
    ]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{''.join(tables)}</office:spreadsheet></office:body>"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as out:
        content = f"<office:document-content {spaces}>{body}</office:document-content>"
        out.writestr(zipfile.ZipInfo("content.xml"), content)
    return file.getvalue()
