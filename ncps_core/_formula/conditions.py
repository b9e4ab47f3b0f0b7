"""A condition such as `max > 3 or min_gap < 0.01`, as a formula that is positive where it holds."""

import re
from functools import partial, reduce
from itertools import pairwise

from .._errors import InputError, quoted
from .._kernels.monitors.events import MEASURES
from .algebra import substitute
from .parse import parse
from .tree import Node, apply, number

_HOW = f'Compare {", ".join(MEASURES)} or t with <, <=, > or >=, as in "max > 3 or t > 0.5".'
_LONGEST = 500
# `min` and `max` are functions too. With one letter in capitals, the parser tells the two apart.
_AS_MEASURE = re.compile(r"(?<![A-Za-z_])m(?=(?:in|ax)\b(?!\s*\())")


def read_condition(text: object, d: int) -> Node:
    if not isinstance(text, str) or len(text) > _LONGEST:
        raise InputError(
            "stop", f"stop = {quoted(text)} must be text of at most {_LONGEST} characters. {_HOW}"
        )
    try:
        tree = _disjunction(text.replace("≥", ">=").replace("≤", "<="))
    except InputError as error:
        raise InputError(
            "stop", f"stop = {quoted(text)} is not a condition. {error} {_HOW}"
        ) from None
    rows = {_spelled(name): Node("x", value=row) for row, name in enumerate(MEASURES)}
    return substitute(tree, {**rows, "d": number(d)})


def _spelled(text: str) -> str:
    return _AS_MEASURE.sub("M", text)


def _split(text: str, separator: str) -> list[str]:
    """At the separators that stand outside all brackets."""
    matches = re.finditer(separator, text, re.IGNORECASE)
    outside = [m for m in matches if text.count("(", 0, m.start()) == text.count(")", 0, m.start())]
    cuts = [0, *(place for match in outside for place in match.span()), len(text)]
    return [text[start:end].strip() for start, end in pairwise(cuts)]


def _disjunction(text: str) -> Node:
    return reduce(partial(apply, "max"), map(_conjunction, _split(text, r"\bor\b|\|+")[::2]))


def _conjunction(text: str) -> Node:
    return reduce(partial(apply, "min"), map(_comparison, _split(text, r"\band\b|&+")[::2]))


def _comparison(text: str) -> Node:
    parts = _split(text, "[<>]=?")
    if len(parts) == 1:
        if text.startswith("(") and text.endswith(")") and text.count("(") < 20:
            return _disjunction(text[1:-1])
        raise InputError("stop", f"{quoted(text)} has no < or >.")
    variables = (*map(_spelled, MEASURES), "t", "d")
    sides = [parse(_spelled(side), "Its side", variables) for side in parts[::2]]
    tests = []
    for (left, right), sign in zip(pairwise(sides), parts[1::2], strict=True):
        excess = apply("sign", apply("-", *((left, right) if ">" in sign else (right, left))))
        tests.append(apply("+", excess, number(0.5 if "=" in sign else -0.5)))
    return reduce(partial(apply, "min"), tests)
