"""The fields that can hold more than one number: γ, σ, the start and the drift."""

import re

import numpy as np

from ..._errors import InputError, quoted
from ..._formula.parse import parse
from ..._kernels.jit import Floats
from ..._model.system import DRIFT_VARIABLES
from ..limits import Limits
from .numbers import decimal_points, read_number
from .shapes import is_shape, read_shape
from .tables import is_one_number, read_table

_VARIABLE = re.compile(r"(?<![A-Za-z_])[xXid](?![A-Za-z_0-9])")
_NAME = re.compile(r"\s*[A-Za-z_]")


def check_formula_length(text: str, field: str, limits: Limits) -> None:
    if len(text) > limits.formula_characters:
        raise InputError(
            field,
            f"{field} has {len(text):,} characters, past the limit of "
            f"{limits.formula_characters:,} for a formula. Shorten it.",
        )


def is_table(text: str, field: str) -> bool:
    """Whether the text lists numbers, and so can tell d."""
    if not text or is_shape(text, field) or is_one_number(text):
        return False
    return "\n" in text or "[" in text or not (field == "sigma" and _VARIABLE.search(text))


def read_values(text: str, field: str, d: int, limits: Limits) -> Floats | str:
    """γ, σ or the start. Only σ can come back as a formula."""
    if is_shape(text, field):
        return read_shape(text, field, d)
    if is_table(text, field):
        return read_table(text, field, d, limits, typed="\n" not in text).values
    if field == "sigma" and (_VARIABLE.search(text) or _NAME.match(text)):
        check_formula_length(text, field, limits)
        return decimal_points(text, field)
    return np.array(read_number(text, field))


def _outside_brackets(text: str, separators: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for match in re.finditer(f"[(){separators}]", text):
        depth += {"(": 1, ")": -1}.get(match.group(), 0)
        if match.group() in separators and depth <= 0:
            parts.append(text[start : match.start()])
            start = match.end()
    return [part.strip().strip("\"'") for part in (*parts, text[start:])]


def read_drift(text: str, d: int, limits: Limits) -> str | list[str]:
    """One formula, or d of them between commas or semicolons."""
    bracketed = text.startswith("[") and text.endswith("]")
    text = (text[1:-1] if bracketed else text).strip().rstrip(";")
    separators = ";\n" if re.search("[;\n]", text) else ","
    if len(text) > d * (limits.formula_characters + 4) or text.count(separators[0]) > 100 * d:
        check_formula_length(text, "drift", limits)
    parts = _outside_brackets(text, separators)
    if len(parts) > 1 and separators == "," and not bracketed:
        whole = decimal_points(text, "drift") if len(text) <= limits.formula_characters else text
        if len(_outside_brackets(whole, ",")) == 1:
            if len(parts) == d and _is_formula(whole):
                raise InputError(
                    "drift",
                    f"drift could mean {quoted(whole)} for all, or {quoted('; '.join(parts))} for "
                    "the particles in turn. Write the one you mean, as shown here.",
                )
            parts = parts if len(parts) == d else [whole]
    for part in parts:
        check_formula_length(part, "drift", limits)
    formulas = [decimal_points(part, "drift") for part in parts]
    return formulas if len(formulas) > 1 else formulas[0]


def _is_formula(text: str) -> bool:
    try:
        parse(text, "drift", DRIFT_VARIABLES)
    except InputError:
        return False
    return True
