"""The fields that can hold more than one number: γ, σ, the start and the drift."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from .._errors import Ambiguous, InputError, quoted
from .._formula.doubts import doubt, remarks
from .._formula.gamma import gamma_values
from .._formula.parse import parse
from .._formula.plain import plain
from .._formula.spelling import standard, without_head
from .._formula.tree import DRIFT_VARIABLES, GAMMA_VARIABLES, SIGMA_VARIABLES, Node, value_of
from .._kernels.runtime.jit import Floats
from .arrays import table_text
from .limits import Limits
from .numbers import MIXED_NUMBER, decimal_points, is_plain, number_text, read_number
from .readers.consoles import fixed_width
from .readers.reading import Reading, Remarks
from .readers.tables import is_list_formula, read_table
from .readers.variables import read_text
from .shapes import is_shape, read_shape, suggested_name

VARIABLES = {
    "gamma": GAMMA_VARIABLES,
    "sigma": SIGMA_VARIABLES,
    "x0": ("i", "d"),
    "drift": DRIFT_VARIABLES,
}
_NAME = re.compile(r"\s*[A-Za-z_]")
_LOOSE_SIGN = re.compile(r"(?:^|\s)[-+−*/^](?:\s|$)|[*/^]\s|\s[*/^]|\d ?× ?10[-−–]\d+$")
_PRODUCT = re.compile(r"[^\s,;]+ +(?:[^\W\d]|[√\\])[^\s,;]*")  # 2 pi


@dataclass(frozen=True, eq=False)
class Meaning:
    value: Floats | str  # only σ can stay a formula
    shown: str | None = None  # how the text was understood, where that is not plain to see
    has_remarks: bool = False  # `shown` names something that was skipped or chosen


def check_formula_length(text: str, field: str, limits: Limits) -> None:
    if len(text) > limits.formula_characters:
        raise InputError(
            field,
            f"{field} has {len(text):,} characters, past the limit of "
            f"{limits.formula_characters:,} for a formula. Shorten it.",
        )


def _formula(text: str, field: str, variables: Collection[str]) -> Node | None:
    try:
        return parse(decimal_points(standard(text, field, variables), field), field, variables)
    except InputError:
        return None


def has_variable(text: str, field: str) -> bool:
    names = "|".join(VARIABLES[field]).replace("x", "[xX]")
    return bool(re.search(rf"(?<![A-Za-z_])(?:{names})(?![A-Za-z_0-9])", text))


def _is_one_number(text: str) -> bool:
    """Whether typed text cannot be a list: `1 / 256` cannot, but `-2 -1` can."""
    if re.search(r"[,;\[\]{}\t\n]", text):
        return False
    return len(text.split()) == 1 or bool(_LOOSE_SIGN.search(text))


def is_table(text: str, field: str, limits: Limits) -> bool:
    """Whether the text lists numbers, and so can tell d."""
    if not text or is_shape(text, field):
        return False
    if "\n" in text or is_list_formula(text) or (field != "gamma" and fixed_width(text) != text):
        return True
    if len(text) <= limits.formula_characters:
        formula = _formula(text, field, VARIABLES[field])
        # Blanks within a call, or after a LaTeX command, do not separate entries.
        spelled = standard(text, field, ())
        outline = re.sub(r"(?<=\w)\([^()]*\)", "()", spelled)
        is_joined = "," not in outline and (len(text.split()) == 1 or "\\" in text)
        is_whole = spelled != text and (is_joined or _is_one_number(outline))
        if formula and (formula.variables or is_whole or re.fullmatch(r"\w+\(\)", outline)):
            return False
    if _is_one_number(text):
        return False
    return "[" in text or not (field == "sigma" and has_variable(text, field))


def may_use_d(text: str, field: str, limits: Limits) -> bool:
    """Whether a d in the text is the number of particles. In a table it is Fortran's exponent."""
    if field in ("gamma", "sigma", "x0"):
        return is_list_formula(text) or not is_table(text, field, limits)
    return field in ("drift", "family")


def read_typed_table(text: str, field: str, d: int | None, limits: Limits) -> Reading:
    """`2 sqrt(2)` is a list where d = 2 calls for one, and a product where it cannot be a list."""
    if "\n" in text:
        return read_text(text, field, d, limits)
    if MIXED_NUMBER.fullmatch(text) and (mixed := _formula(text, field, ())):
        if field == "gamma" or d not in (None, 2) or (field == "x0" and mixed.constant > 0):
            return Reading(np.array(mixed.constant), Remarks(version=3))
        note = f"for one number, write {number_text(mixed.constant)}"
        return read_table(text, field, d, limits, typed=True).after(Remarks(notes=[note]))
    product = field != "x0" and _PRODUCT.fullmatch(text) and _formula(text, field, ())
    if not product or _formula(text.split()[0], field, ()) is None:
        return read_table(text, field, d, limits, typed=True)
    if field == "gamma" or d not in (None, 2):
        return Reading(np.array(product.constant), Remarks(version=2))
    reading = read_table(text, field, d, limits, typed=True)
    if d is None:
        raise Ambiguous(
            field,
            f"{field} could mean {plain(product)} for all, or [{', '.join(text.split())}] for two "
            "particles. Write the one you mean, as shown here.",
        )
    return reading.after(Remarks(notes=[f"for the product, write {plain(product)}"]))


def read_values(text: str, field: str, d: int, limits: Limits, is_ring: bool = False) -> Meaning:
    """γ, σ or the start."""
    if is_shape(text, field):
        return Meaning(read_shape(text, field, d, is_ring))
    try:
        return _table_or_formula(text, field, d, limits)
    except InputError:
        if not (suggestion := suggested_name(text, field)):
            raise
        raise InputError(field, f"{field} = {quoted(text)} is not known.{suggestion}") from None


def _table_or_formula(text: str, field: str, d: int, limits: Limits) -> Meaning:
    if is_table(text, field, limits):
        try:
            reading = read_typed_table(text, field, d, limits)
        except InputError:
            if re.search(r"[\[;:\n]|^[^(]*,", text) or not has_variable(text, field):
                raise
        else:
            return Meaning(
                reading.values, _shown_table(text, reading), bool(reading.remarks.words())
            )
    spelled = standard(text, field, VARIABLES[field])
    if not (has_variable(spelled, field) or (field == "sigma" and _NAME.match(spelled))):
        value = read_number(text, field)
        return Meaning(np.array(value), None if is_plain(text) else number_text(value))
    check_formula_length(text, field, limits)
    formula, shown = _spelled(text, field)
    if field == "sigma":
        return Meaning(formula, shown)
    if field == "gamma":
        values = gamma_values(formula, d)
    else:
        tree = parse(formula, field, VARIABLES[field])
        values = np.asarray(value_of(tree, i=np.arange(1.0, d + 1), d=d))
    return Meaning(values, shown if values.ndim == 2 else _equation(shown or text, values))


def _equation(formula: str, values: Floats) -> str:
    formula, separator, remark = formula.partition("; ")
    return f"{formula} = {table_text(values, 4)}{separator}{remark}"


def _shown_table(text: str, reading: Reading) -> str | None:
    words = reading.remarks.words()
    is_listed = "," not in text or bool({"[", "("} & set(text))
    is_plain_to_see = is_listed and reading.remarks.version == 1 and not words
    if is_plain_to_see and ("[" in text or not re.search(r"[^\d\s.,;()eE+−-]", text)):
        return None
    return table_text(reading.values, 4) + words


def _spelled(text: str, field: str) -> tuple[str, str | None]:
    """A formula in the parser's syntax, and what to show back if that is not what was typed."""
    spelled = standard(text, field, VARIABLES[field])
    formula, remark = decimal_points(spelled, field), doubt(spelled)
    is_unclear = spelled != text or bool(remarks(text, has_d=True))
    if (is_unclear or remark) and (tree := _formula(formula, field, VARIABLES[field])):
        formula = plain(tree) if is_unclear else formula
        return formula, f"{plain(tree)}; {remark}" if remark else plain(tree)
    return formula, None if formula == text else formula


def _outside_brackets(text: str, separators: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for match in re.finditer(rf"\\[,;]|[()\[\]{{}}{separators}]", text):
        depth += (match.group() in "([{") - (match.group() in ")]}")
        if match.group() in separators and depth <= 0:
            parts.append(text[start : match.start()])
            start = match.end()
    return [part.strip().strip("\"'") for part in (*parts, text[start:])]


def read_drift(text: str, d: int, limits: Limits) -> tuple[str | list[str], str | None]:
    """One formula, or d of them between commas or semicolons; and what to show back."""
    typed = text
    bracketed = text.startswith("[") and text.endswith("]")
    text = (text[1:-1] if bracketed else text).strip().rstrip(";")
    separators = ";\n" if re.search("[;\n]", text) else ","
    if len(text) > d * (limits.formula_characters + 4) or text.count(separators[0]) > 100 * d:
        check_formula_length(text, "drift", limits)
    parts = _outside_brackets(text, separators)
    if separators == "," and len(_outside_brackets(without_head(text, "drift"), ",")) < len(parts):
        parts = [text]  # the comma of lambda x, t:
    if len(parts) > 1 and separators == "," and not bracketed:
        whole = decimal_points(text, "drift") if len(text) <= limits.formula_characters else text
        if len(_outside_brackets(whole, ",")) == 1:
            if len(parts) == d and _formula(whole, "drift", DRIFT_VARIABLES):
                raise InputError(
                    "drift",
                    f"drift could mean {quoted(whole)} for all, or {quoted('; '.join(parts))} for "
                    "the particles in turn. Write the one you mean, as shown here.",
                )
            parts = parts if len(parts) == d else [whole]
    for part in parts:
        check_formula_length(part, "drift", limits)
    formulas, shown = zip(*(_spelled(part, "drift") for part in parts), strict=True)
    if len(formulas) == 1:
        return formulas[0], shown[0] or (None if formulas[0] == typed else formulas[0])
    changed = [f"{text} for particle {n}" for n, text in enumerate(shown, 1) if text]
    return list(formulas), "; ".join([*changed[:4], "…"] if len(changed) > 4 else changed) or None
