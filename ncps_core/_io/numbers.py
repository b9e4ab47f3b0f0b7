"""One typed number, and decimal commas in formulas."""

import math
import re

from .._errors import Ambiguous, InputError, positive_number, quoted
from .._formula.parse import parse
from .._formula.spelling import standard
from .._formula.tree import value_of

_LONGEST = 200
THOUSANDS_OR_DECIMAL = re.compile(r"(?<![\d.])([1-9]\d{0,2}),(\d{3})(?![\deE])")
MIXED_NUMBER = re.compile(r"[-+−]?[1-9]\d* +\d+/\d+")
_SPACED_EXPONENT = re.compile(r"(?<=[\d.])\s*[eE]\s*([-+−]?)\s*(?=\d)")
_GROUPED = re.compile(r"[1-9]\d{0,2}((,\d{3}){2,}|([\s_'’]\d{3})+)")
_BRACKETS_AND_COMMAS = re.compile(r"(?i:min|max|(?:min|max)imum|pow|power)\s*\(|[(),]")


def decimal_points(text: str, field: str) -> str:
    """Turn each comma between digits into a point, except among the arguments of min and max."""
    characters, takes_two = list(text), [False]
    for match in _BRACKETS_AND_COMMAS.finditer(text):
        at = match.start()
        if match.group().endswith("("):
            takes_two.append(match.group() != "(")
        elif match.group() == ")":
            takes_two = takes_two[:-1] or [False]
        elif not takes_two[-1] and text[at - 1 : at].isdigit() and text[at + 1 : at + 2].isdigit():
            characters[at] = "."
    for match in THOUSANDS_OR_DECIMAL.finditer(text):
        if characters[match.end(1)] == ".":
            raise two_readings(field, *match.groups())
    return "".join(characters)


def two_readings(field: str, whole: str, rest: str) -> Ambiguous:
    decimal = f"{whole}.{rest}".rstrip("0").rstrip(".")
    return Ambiguous(
        field,
        f"{field}: “{whole},{rest}” could mean {whole}{rest} or {decimal}. Write the one you mean.",
    )


def read_number(text: str, field: str) -> float:
    """The number in `text`, such as `0,5`, `1e-3`, `1/256` or `sqrt(2)`. An error names `field`.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.read_number("2^-3", "dt")
        0.125
    """
    return read_number_in_d(text, field, None)


def read_number_in_d(text: str, field: str, d: int | None) -> float:
    """Like `read_number`, but the text may use d, if that is given."""
    text = text.strip()
    if not text:
        raise InputError(field, f"{field} is empty. Give a number.")
    if len(text) > _LONGEST:
        raise InputError(field, f"{field} = {quoted(text)} is too long for one number.")
    if _GROUPED.fullmatch(text):
        return float(re.sub(r"\D", "", text))
    variables = ("d",) if d else ()
    text = standard(_SPACED_EXPONENT.sub(r"e\1", text), field, variables)
    formula = parse(decimal_points(text, field), field, variables)
    return float(value_of(formula, d=d)) if formula.variables else formula.constant


def read_whole_number(text: str, field: str) -> int | float:
    """As `read_number` of `text` and `field`, but an int where the number is whole.

    Digits are read exactly, since a seed can be too large for a float.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.read_whole_number("1e3", "paths")
        1000
    """
    if re.fullmatch(r"[0-9]{1,40}", text.strip()):
        return int(text)
    value = read_number(text, field)
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def number_text(value: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(float(value)).removesuffix(".0")


def is_plain(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def split_list(text: str, most: int = 0) -> list[str]:
    body = text.strip().strip("[]")
    return re.split(r"\s*;\s*|,?\s+" if re.search(r"[;\s]", body) else ",", body, maxsplit=most)


def read_steps(text: str, field: str = "dts") -> list[float]:
    """The steps in `text`: a list, or every halving between two ends. An error names `field`.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.read_steps("2^-1, 2^-3"), frontend.read_steps("2^-1..2^-3")
        ([0.5, 0.125], [0.5, 0.25, 0.125])
    """
    ends = re.split(r"\s*(?:\.{2,3}|…|\bto\b)\s*", text.strip(), maxsplit=2)
    if len(ends) != 2:
        return [positive_number(field, read_number(part, field)) for part in split_list(text, 100)]
    fine, coarse = sorted(positive_number(field, read_number(end, field)) for end in ends)
    halvings = round(math.log2(coarse) - math.log2(fine))
    return [math.ldexp(coarse, -k) for k in range(halvings + 1)]
