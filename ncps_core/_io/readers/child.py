"""Reads .mat, Matrix Market and .xls files, as a program of its own.

On a damaged file their libraries can crash, loop, or take all memory, so they run apart from the
caller. The file comes on standard input, and its parts leave by name, pickled, on standard output.
This imports nothing of the package, and so starts quickly.
"""

import contextlib
import io
import pickle
import sys
from typing import Any

TOO_LARGE, NOT_REAL = "too large", "not real"
_NUMERIC = ("double", "single", "sparse", "int", "uint")


def _dense(matrix: Any) -> Any:
    if hasattr(matrix, "check_format"):
        matrix.check_format()
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


def _mat(data: bytes, largest: int) -> dict[str, object]:
    from scipy.io import loadmat, whosmat

    parts: dict[str, object] = {}
    file: Any = io.BytesIO(data)
    for name, shape, kind in whosmat(file):
        if not kind.startswith(_NUMERIC) or len(shape) > 2:
            parts[name] = NOT_REAL
        else:
            parts[name] = TOO_LARGE if max(shape) > largest else None
    wanted = [name for name, part in parts.items() if part is None]
    loaded = loadmat(file, variable_names=wanted) if wanted else {}
    return parts | {name: _dense(loaded[name]) for name in wanted}


def _mtx(data: bytes, largest: int) -> dict[str, object]:
    from scipy.io import mminfo, mmread

    rows, columns, *_ = mminfo(io.BytesIO(data))
    return {"": TOO_LARGE if max(rows, columns) > largest else _dense(mmread(io.BytesIO(data)))}


def _xls(data: bytes, largest: int) -> dict[str, object]:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return repr(cell.value).removesuffix(".0")
        # Errors, dates and truth values are stored as numbers, but are none.
        marks = {
            xlrd.XL_CELL_ERROR: "#ERROR",
            xlrd.XL_CELL_DATE: "#DATE",
            xlrd.XL_CELL_BOOLEAN: "#LOGICAL",
        }
        return marks.get(cell.ctype, cell.value or None)

    book = xlrd.open_workbook(file_contents=data, logfile=sys.stderr, ragged_rows=True)
    return {sheet.name: [list(map(value, row)) for row in sheet] for sheet in book}


def main(kind: str, largest: str, most_bytes: str) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # a lower limit may be set already
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (int(most_bytes), int(most_bytes)))
    read = {"mat": _mat, "mtx": _mtx, "xls": _xls}[kind]
    pickle.dump(read(sys.stdin.buffer.read(), int(largest)), sys.stdout.buffer)


if __name__ == "__main__":
    main(*sys.argv[1:])
