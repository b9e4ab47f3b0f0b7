"""A list or a matrix from a file's bytes. Its content tells its kind, never its name."""

import codecs
import contextlib
import io
import math
import os
import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._errors import Ambiguous, InputError, quoted
from ..limits import Limits
from . import child
from .choice import choose, refusal
from .consoles import with_newlines
from .names import read_part
from .reading import CellError, Dialect, Reading, too_large
from .tables import check_opening
from .variables import read_text
from .workbooks import read_ods, read_sheets, read_xlsx

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COLOURS = re.compile(r"\x1b\[[\d;]*+m")  # of a console whose output was saved
_OPENING_BYTES = 2**20
_KINDS = "Use CSV or other plain text, .xlsx, .ods, .xls, .npy, .npz, .mat or .mtx."
_CHILD_BYTES = 2**29  # for Python and its libraries, beside the file
_CHILD_SECONDS = 15  # and one more for each MB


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
    return _COLOURS.sub("", text) if "\x1b" in text else text


def read_file(data: bytes, field: str, d: int | None, limits: Limits) -> Reading:
    """The list or matrix for `field` in `data`, a file's bytes, within `limits`.

    The file's size decides d. The given `d` only settles a choice between two readings.

    Example:
        >>> from ncps_core import frontend
        >>> print(frontend.read_file(b"1,2,3", "x0", None, frontend.Limits()).values)
        [1. 2. 3.]
    """
    check_size(len(data), field, limits)
    if kind := _kind(data, field):
        name, read = kind
        try:
            reading = read(data, Dialect(field, limits, d))
        except CellError as error:
            raise refusal(error) from None
        except InputError:
            raise
        except Exception:  # the libraries raise many kinds on damaged files
            problem = f"this {name} file cannot be read: it may be damaged."
            raise InputError(field, f"{field}: {problem} {_KINDS}") from None
        return choose([reading], field, None, limits)
    opening = decode(data[:_OPENING_BYTES], field)
    if len(data) > _OPENING_BYTES and "# name: " not in opening[:1000]:
        check_opening(opening, field, limits)
    text = decode(data, field)
    try:
        return read_text(text, field, None, limits)
    except Ambiguous:
        if d is not None:
            with contextlib.suppress(InputError):
                return read_text(text, field, d, limits)
        raise


def is_text(data: bytes, field: str) -> bool:
    return _kind(data, field) is None


def _kind(data: bytes, field: str) -> tuple[str, Callable[[bytes, Dialect], Reading]] | None:
    """The name and the reader of a file that is no plain table."""
    if data.startswith(b"\x93NUMPY"):
        return ".npy", _read_npy
    if data.startswith(b"PK\x03\x04"):
        return ".xlsx, .ods or .npz", _read_zip
    if re.match(rb"MATLAB \d\.\d MAT-file", data):
        return ".mat", _read_mat
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return ".xls", _read_xls
    is_mtx = re.match(r"(?i)\s*%%MatrixMarket", decode(data[:_OPENING_BYTES], field))
    return ("Matrix Market", _read_mtx) if is_mtx else None


def _array(values: Any, dialect: Dialect) -> Reading:
    field = dialect.field
    if isinstance(values, str) and values == child.TOO_LARGE:
        raise too_large(field, dialect.limits)
    if isinstance(values, str) or values.dtype.kind not in "iuf" or values.ndim > 2:
        raise CellError(field, f"{field}: what the file holds is not a real list or matrix.")
    with np.errstate(invalid="ignore"):
        return Reading(values.astype(np.float64))


def _read_npy(data: bytes, dialect: Dialect) -> Reading:
    stream, form = io.BytesIO(data), np.lib.format
    version = form.read_magic(stream)
    header = form.read_array_header_1_0 if version == (1, 0) else form.read_array_header_2_0
    shape, by_columns, kind = header(stream)
    if kind.kind not in "iuf" or len(shape) > 2:
        return _array(child.NOT_REAL, dialect)
    if max(shape, default=0) > dialect.limits.d + 1:
        return _array(child.TOO_LARGE, dialect)
    values = np.frombuffer(data, kind, math.prod(shape), stream.tell())
    return _array(values.reshape(shape, order="F" if by_columns else "C"), dialect)


def _read_zip(data: bytes, dialect: Dialect) -> Reading:
    field = dialect.field
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_size(sum(member.file_size for member in members), field, dialect.limits)
        # Only with these does zipfile stop unpacking at the size that was declared.
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise ValueError("an unusual compression")
        parts = {}
        for member in members:
            with archive.open(member) as stream:
                parts[member.filename] = stream.read(member.file_size)
    if not all(name.endswith(".npy") for name in parts):
        return (read_ods if "content.xml" in parts else read_xlsx)(parts, dialect)
    if {"format.npy", "shape.npy", "data.npy"} <= parts.keys():
        raise InputError(field, f"{field}: this is SciPy's sparse format. Save its .toarray().")
    names = [name.removesuffix(".npy") for name in parts]
    return read_part(names, lambda name: _read_npy(parts[f"{name}.npy"], dialect), "array", field)


def _from_child(kind: str, data: bytes, limits: Limits) -> dict[str, Any]:
    most_bytes = _CHILD_BYTES + 4 * limits.file_bytes
    done = subprocess.run(
        [sys.executable, "-P", child.__file__, kind, str(limits.d + 1), str(most_bytes)],
        input=data,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        timeout=_CHILD_SECONDS + len(data) / 2**20,
        check=True,
    )
    return dict(pickle.loads(done.stdout))


def _read_mat(data: bytes, dialect: Dialect) -> Reading:
    field = dialect.field
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(field, f"{field}: this .mat file is of version 7.3. Save it with -v7.")
    parts = _from_child("mat", data, dialect.limits)
    return read_part(list(parts), lambda name: _array(parts[name], dialect), "variable", field)


def _read_mtx(data: bytes, dialect: Dialect) -> Reading:
    data = with_newlines(decode(data, dialect.field)).replace("\xa0", " ").strip().encode() + b"\n"
    # SciPy would stop at a decimal comma or a Fortran exponent, and keep the digits before it.
    if odd := re.search(rb"[^\d\s.eE+-]+", re.sub(rb"(?m)^%.*", b"", data)):
        found = quoted(odd.group().decode(errors="replace"), 20)
        raise InputError(dialect.field, f"{dialect.field}: Matrix Market has no place for {found}.")
    return _array(_from_child("mtx", data, dialect.limits)[""], dialect)


def _read_xls(data: bytes, dialect: Dialect) -> Reading:
    sheets = _from_child("xls", data, dialect.limits)
    return read_sheets(list(sheets), lambda name: enumerate(sheets[name], 1), dialect)
