"""What to tell a user whose text may mean something other than what the parser reads."""

import re
import warnings

from .._errors import InputError, quoted
from .notation import ARGUMENT, Notation, settle
from .parse import parse

_NUMBER = r"[\d.]++(?:[eE][-+]?\d+)?+"
# An exponent without brackets, and what its writer may have meant to be in it too.
_OPEN_EXPONENT = re.compile(
    rf"(?<![A-Za-z])e\^([-−]?(?:{_NUMBER}|[a-z])(?:\^\d+)?+)(\s?[*/]?\s?(?:[a-z]\b|{_NUMBER}))"
    rf"|\^([-−]?{_NUMBER})([a-z]\b|(?<=\D1)/\d+)"
)
# In a function of one argument. Those of two are in `notation.py`, or never have a decimal comma.
_COMMA_IN_CALL = re.compile(
    r"(?i)(?<![a-z_])(?:a?(?:sin|cos|tan)h?|sqrt|exp|abs|sign|log2|log10)"
    rf"\({ARGUMENT}(?<=\d),\d{ARGUMENT.replace('{1,', '{0,')}\)"
)
_MOST_REMARKS = 2
_LONGEST = 20_000  # a longer text is a table, whose reader reports its own formulas


def _with_value(text: str) -> str:
    text = text.lstrip("×·⋅ ")
    try:
        value = f"{parse(re.sub(r'(?<=[0-9]),(?=[0-9])', '.', text), '', ()).constant:.12g}"
    except InputError:
        return text
    return text if value == text else f"{text} = {value}"


def _remark(found: Notation) -> str:
    typed, meaning = quoted(found.typed.lstrip("×·⋅ ")), _with_value(found.meaning)
    if found.is_certain:
        return f"took {typed} as {meaning}" + (f" ({found.otherwise})" if found.otherwise else "")
    return f"{typed} could also mean {meaning}: if so, write that"


def remarks(text: str, has_d: bool, certain_too: bool = True) -> list[str]:
    """Clauses on the parts of the text that have two readings."""
    if len(text) > _LONGEST:
        return []
    found = [each for each in settle(text, has_d)[1] if certain_too or not each.is_certain]
    clauses = [_remark(each) for each in found[:_MOST_REMARKS]]
    if found[_MOST_REMARKS:]:
        clauses.append("and more like these")
    if call := _COMMA_IN_CALL.search(text):
        clauses.append(f"took the comma in {quoted(call.group())} as a decimal mark")
    return clauses


def warn_of_doubts(text: str, field: str, has_d: bool = True) -> None:
    """For Python, where no reading is shown back."""
    if clauses := remarks(text, has_d, certain_too=False):
        warnings.warn(f"{field} = {quoted(text)}: {'; '.join(clauses)}.", stacklevel=4)


def doubt(text: str) -> str | None:
    """A hint, if the writer may have meant something other than what the parser reads."""
    if match := _OPEN_EXPONENT.search(text.replace("**", "^")):
        exponent = "".join(filter(None, match.groups()))
        whole = f"exp({exponent})" if match.group(1) else f"^({exponent})"
        return f"for a longer exponent, write {whole}"
    if re.search(r"X\^i", text):
        return "that is a power: a particle's own position is x"
    if re.search(r"(?<![A-Za-z])[xX]\((?:[it]\s?[-+]\s?)?\d+\)", text):
        return "that is a product: a formula sees only the particle's own position, x"
    return None
