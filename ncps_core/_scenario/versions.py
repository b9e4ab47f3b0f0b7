"""The oldest format version that can hold a scenario. Links and files are written in that one.

An older release then opens all that it can, and says why it cannot open the rest.
"""

import re
from collections.abc import Callable, Collection

from .._errors import InputError
from .._formula.spelling import needs_version_3, standard
from .._io.fields import VARIABLES, has_variable, is_table, may_use_d, read_typed_table
from .._io.limits import Limits
from .._io.numbers import MIXED_NUMBER, read_number, read_whole_number
from .._io.shapes import is_shape
from .._model.equilibrium import names_equilibrium
from .scenario import DEFAULTS, Fields

NEWEST = 3

# Each key that version 1 lacks, and the version that has it. It is left out while it is unused.
_NEW_KEYS = {"family": 2, "beta": 3}
_TABLES = ("gamma", "sigma", "x0")
_LIMITS = Limits(d=100_000, formula_characters=10_000)


def _is_listed(key: str, text: str) -> bool:
    return key in _TABLES and is_table(text, key, _LIMITS)


def _is_respelled(key: str, text: str, d: int | None) -> bool:
    return not _is_listed(key, text) and standard(text, key, VARIABLES.get(key, ())) != text


def _is_formula(key: str, text: str, d: int | None) -> bool:
    is_call = re.match(r"(?i)(min|max)\(.*,\s", text)
    return bool(has_variable(text, key) or is_call) and not _is_listed(key, text)


def _is_shape_in_d(key: str, text: str, d: int | None) -> bool:
    return is_shape(text, key) and has_variable(text, key)


def _is_new_table(key: str, text: str, d: int | None) -> bool:
    return _is_listed(key, text) and read_typed_table(text, key, d, _LIMITS).remarks.version > 1


def _is_new_notation(key: str, text: str, d: int | None) -> bool:
    if MIXED_NUMBER.search(text):
        if not _is_listed(key, text):
            return True
        cells = [cell for cell in re.split(r"[,;\[\]\t\n]", text) if cell.strip()]
        if read_typed_table(text, key, d, _LIMITS).values.size == len(cells):  # no blank parts two
            return True
    return needs_version_3(text, key, may_use_d(text, key, _LIMITS))


def _is_newer_table(key: str, text: str, d: int | None) -> bool:
    return _is_listed(key, text) and read_typed_table(text, key, d, _LIMITS).remarks.version > 2


def _is_zero(key: str, text: str, d: int | None) -> bool:
    return not (is_shape(text, key) or has_variable(text, key) or _is_listed(key, text)) and (
        read_number(text, key) == 0
    )


def _holds_j_or_t(key: str, text: str, d: int | None) -> bool:
    is_named = re.search(r"(?<![A-Za-z_])[jt](?![A-Za-z_0-9])", text)
    return bool(is_named) and not _is_listed(key, text)


# Each kind of value that version 1 lacks: the version that has it, its keys, and its test.
_ADDITIONS: list[tuple[int, Collection[str], Callable[[str, str, int | None], bool]]] = [
    (2, (*VARIABLES, "d", "dt", "T", "seed"), _is_respelled),
    (2, ("gamma", "x0"), _is_formula),
    (2, ("sigma",), _is_shape_in_d),
    (2, ("gamma",), _is_zero),
    (2, ("sigma",), _holds_j_or_t),
    (2, _TABLES, _is_new_table),
    (3, (*VARIABLES, "family", "d", "dt", "T", "seed"), _is_new_notation),
    (3, _TABLES, _is_newer_table),
]


def as_stored(fields: Fields) -> tuple[Fields, int]:
    """The fields to write, and their version."""
    unused = [key for key in _NEW_KEYS if str(fields.get(key)) == DEFAULTS.get(key, "")]
    texts = {key: text.strip() for key, text in fields.items() if isinstance(text, str)}
    try:
        d = int(read_whole_number(texts["d"], "d")) if "d" in texts else None
    except InputError:
        d = None
    versions = [_version(key, text, d) for key, text in texts.items()]
    kept = {key: value for key, value in fields.items() if key not in unused}
    return kept, max([1, *(_NEW_KEYS.get(key, 1) for key in kept), *versions])


def _version(key: str, text: str, d: int | None) -> int:
    if key == "x0" and names_equilibrium(text):
        return 3
    try:
        return max(
            (version for version, keys, test in _ADDITIONS if key in keys and test(key, text, d)),
            default=1,
        )
    except InputError:
        return 1  # no version can read it
