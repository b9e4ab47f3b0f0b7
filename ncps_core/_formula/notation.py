"""Notation that is also arithmetic: `511.25(12)` has an uncertainty, or is a product.

Where nobody would write the arithmetic so, the notation is taken. Elsewhere the arithmetic is,
since saved links may mean it. Either way `doubts.py` tells the user.
"""

import functools
import re
from typing import NamedTuple


def _argument(depth: int) -> str:
    """Text in which brackets are matched, with no comma outside them."""
    inner = r"[^()]"
    for _ in range(depth):
        inner = rf"(?:[^()]|\({inner}*+\))"
    return rf"(?:[^(),]|\({inner}*+\)){{1,200}}+"


ARGUMENT = _argument(5)
_START, _END = r"(?<![\w.^])", r"(?![\w.(^]|,\d|\*\*)"
_MANTISSA = rf"{_START}(\d++(?:[.,]\d*+)?|\.\d++)"
_ONE = r"1(?:[.,]0*)?"  # nobody writes a factor of 1
_MODULE = r"(?:np|numpy|jnp|math|torch|sympy|sp)\."


class _Rule(NamedTuple):
    pattern: str
    meaning: str  # as notation: a template of the pattern's groups
    certain: str  # how a match begins, if it cannot be meant as arithmetic
    otherwise: str = ""  # how to ask for the arithmetic all the same


_RULES = [
    # An uncertainty in the last digits
    _Rule(
        rf"{_START}((?:\d++(?:[.,]\d++)?|\.\d++)(?:[eE][-+]?\d++)?) ?\([\d.]++\)(?!\^|\*\*)",
        r"\1",
        r"(?:\d*[.,]\S+|\d{3,})\(\d+\)",
        "for a product, write a *",
    ),
    # A power of ten whose superscript was lost in copying: certain after ×, and never without
    _Rule(rf"([×·⋅] ?)10([-−–]\d\d?)(?!/){_END}", r"\g<1>10^\2", ""),
    _Rule(rf"(?<![-/]){_START}10([-−–]\d\d?)(?!-){_END}", r"10^\1", "(?!)"),
    # An exponent with a caret
    _Rule(
        rf"{_MANTISSA}[eE]\^(?:([-+−]?\d++)|[({{]([-+−]?\d++)[)}}]){_END}",
        r"\1e\2\3",
        rf"{_ONE}[eE]",
    ),
    # A second argument, or a decimal comma. Only the usual ones are certain, and `t-0,1` is not.
    _Rule(
        rf"(?i)(?<![A-Za-z_])((?:{_MODULE})?(?:log|ln|heaviside)\({ARGUMENT})(?<=\d),(?=\d)"
        rf"({ARGUMENT}\))",
        r"\1, \2",
        rf"(?i){_MODULE}|.*(?:\.\d+,[^,]*|,\d+\.\d*\))$"
        r"|(?!.*\b0,[^,]*$)(?:l.*,(?:2|10)|h.*,(?:0|1|1/2))\)$",
        "for a decimal, write a point",
    ),
]
# Fortran's exponent, where d is also the number of particles. Within a formula, 2d-1 is common.
_FORTRAN = _Rule(
    rf"(?:(?=\d*\.)|(?={_ONE}d|\d+d.0\d)|(?<![^-+])(?<!..)(?=\d+d.\d+$))"
    rf"{_MANTISSA}d([-+]\d++){_END}",
    r"\1e\2",
    rf"{_ONE}d|.*d.0\d",
)


class Notation(NamedTuple):
    typed: str
    meaning: str
    is_certain: bool
    otherwise: str


def settle(text: str, has_d: bool) -> tuple[str, list[Notation]]:
    """The text with each certain notation written out; and every notation, certain or not."""
    found: list[Notation] = []

    def written(rule: _Rule, match: re.Match[str]) -> str:
        meaning = match.expand(rule.meaning).replace("−", "-")
        is_certain = bool(re.match(rule.certain, match.group()))
        found.append(Notation(match.group(), meaning, is_certain, rule.otherwise))
        return meaning if is_certain else match.group()

    for rule in [*_RULES, _FORTRAN] if has_d else _RULES:
        text = re.sub(rule.pattern, functools.partial(written, rule), text)
    return text, found
