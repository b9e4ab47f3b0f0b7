"""One cell: a number, a constant formula, a label, or a value that is missing."""

import functools
import math
import re

from ..._errors import Ambiguous, InputError
from ..numbers import MIXED_NUMBER, THOUSANDS_OR_DECIMAL, read_number, two_readings
from .reading import Dialect

_ASCII = str.maketrans("−–—‐‑－．", "------.")
MISSING = re.compile(
    r'(?i)|-+|[−–—?]|[-+]?(nan|inf|infinity|∞)|<?n/?a>?|null|none|missing|#[a-z0-9/!?]+|""'
)
ELISION = re.compile(r"\.{2,}|[…⋮⋯⋱]|\\[lcvd]?dots")
_DECIMAL_COMMA = re.compile(r"[-+]?(\d+|\d{1,3}(\.\d{3})+),\d+([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,}|([\s'’]\d{3})+([.,]\d+)?)")
_POINTED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_FRACTION = re.compile(r"([-+]?\d{1,15})/(\d{1,15})")
# In a file, these are dates, spans, a bookkeeper's negative numbers and lists, not arithmetic.
_NO_ARITHMETIC = re.compile(r"\d+(-\d+|([-/.]\d+){2})|\([\d.,]+\)|[^(]*,.*|.*,[^)]*")
# A signed name, a number with a unit, a call on a number: a value that we cannot read.
_UNREADABLE = re.compile(
    r"[-+−][\w(\\√].*|\d*[.,]\d+ ?[^\d\s]{1,3}|[\w.]+\([-+−]?\d*\.\d.*\)|sqrt [.\d]+"
)


@functools.lru_cache(maxsize=4096)
def _formula_value(cell: str) -> float | None:
    try:
        return read_number(cell, "")
    except InputError:
        return None


def is_label(cell: str, dialect: Dialect) -> bool:
    """Whether the cell is text that can be passed over."""
    if not dialect.has_labels or MISSING.fullmatch(cell) or ELISION.fullmatch(cell):
        return False
    if not (cell[0].isalpha() or sum(map(str.isalpha, cell)) > 1 or not re.search(r"\d", cell)):
        return False
    if _UNREADABLE.fullmatch(cell) or (dialect.typed and re.search(r"[*/^+]|\w\(", cell)):
        return False
    return _formula_value(cell) is None


def is_value(cell: str, dialect: Dialect) -> bool:
    """Whether the cell is meant as a number, though it may be spoilt."""
    return not (MISSING.fullmatch(cell) or is_label(cell, dialect))


def counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def are_labels(cells: list[str], dialect: Dialect) -> bool:
    """Among other names, e and pi are names too."""
    others = [cell for cell in cells if not cell.isalpha()]
    return all(is_label(cell, dialect) for cell in others) and any(
        is_label(cell, dialect) for cell in cells
    )


def proves_decimal_commas(cell: str) -> bool:
    cell = cell.translate(_ASCII)
    return bool(
        _DECIMAL_COMMA.fullmatch(cell) and not THOUSANDS_OR_DECIMAL.fullmatch(cell.lstrip("+-"))
    )


def plain_value(cell: str, dialect: Dialect, decimal_commas: bool) -> float | None:
    """The value of a number or a fraction; None for anything else."""
    cell = cell.translate(_ASCII)
    if _GROUPED.fullmatch(cell):
        digits = re.sub(r"[\s'’]", "", cell)
        return float(digits.replace(",", "." if digits != cell else ""))
    if _DECIMAL_COMMA.fullmatch(cell):
        unclear = THOUSANDS_OR_DECIMAL.fullmatch(cell.lstrip("+-"))
        if unclear and not (decimal_commas or dialect.comma_is_decimal):
            if dialect.groups_thousands is None:
                raise two_readings(dialect.field, *unclear.groups())
            if dialect.groups_thousands:
                return float(cell.replace(",", ""))
        return float(cell.replace(".", "").replace(",", "."))
    if decimal_commas and _POINTED.fullmatch(cell):
        if dialect.groups_thousands is not None:
            return float(cell.replace(".", "") if dialect.groups_thousands else cell)
        raise Ambiguous(
            dialect.field,
            f"{dialect.field}: “{cell}” stands among decimal commas, so it could mean "
            f"{cell.replace('.', '')} or {cell}. Use one decimal mark throughout.",
        )
    try:
        fraction = _FRACTION.fullmatch(cell)
        value = float(fraction[1]) / float(fraction[2]) if fraction else float(cell)
    except ValueError, ZeroDivisionError:
        return None
    return value if math.isfinite(value) else None


def formula_value(cell: str, dialect: Dialect) -> float:
    """The value of a constant formula, or a `ValueError`."""
    cell = cell.translate(_ASCII)
    if not dialect.typed and _NO_ARITHMETIC.fullmatch(cell):
        raise ValueError(cell)
    is_bare_pair = dialect.field == "sigma" and dialect.has_labels and dialect.d in (None, 2)
    if is_bare_pair and MIXED_NUMBER.fullmatch(cell):  # a row of the matrix 1 1/2; 1 1/3
        raise ValueError(cell)
    return read_number(cell, dialect.field)
