"""A condition such as `max > 3 or min_gap < 0.01`, as a formula that is 1 where it holds."""

import re

from .._errors import InputError, quoted
from .._kernels.monitors.events import MEASURES
from .algebra import substitute
from .doubts import warn_of_doubts
from .parse import parse
from .tree import Node, apply, is_truth, number

_HOW = f'Compare {", ".join(MEASURES)} or t with <, <=, > or >=, as in "max > 3 or t > 0.5".'
_LONGEST = 500
_LARGEST = 20_000  # nodes
_ROUNDING = 1e-14  # of t: more than the error of a grid's times, and less than its least step


def read_condition(text: object, d: int) -> Node:
    if not isinstance(text, str) or len(text) > _LONGEST:
        raise InputError(
            "stop", f"stop = {quoted(text)} must be text of at most {_LONGEST} characters. {_HOW}"
        )
    try:
        tree = parse(text, "stop", (*MEASURES, "t", "d"))
    except InputError as error:
        raise InputError("stop", f"{error} So it is not a condition. {_HOW}") from None
    if equality := re.search("[=!]=|≠", text):
        raise InputError(
            "stop",
            f"stop = {quoted(text)} has no < or > at “{equality.group()}”, and a path steps over "
            f"any exact value. {_HOW}",
        )
    if not is_truth(tree):
        raise InputError(
            "stop",
            f"stop = {quoted(text)} is not a condition: it has no < or > between two sides. {_HOW}",
        )
    tree = despite_rounding(tree)
    if tree.size > _LARGEST:
        raise InputError("stop", f"stop = {quoted(text)} nests too many comparisons. Simplify it.")
    warn_of_doubts(text, "stop")
    rows = {name: Node("x", value=row) for row, name in enumerate(MEASURES)}
    return substitute(tree, {**rows, "d": number(d)})


def despite_rounding(node: Node) -> Node:
    """Two sides are equal if they pass each other within the rounding of t: 3·(17/300) is 0.17."""
    if "t" not in node.variables or not node.children:
        return node
    children = [despite_rounding(child) for child in node.children]
    if node.kind != "sign":
        return apply(node.kind, *children)
    early, late = (_scaled_time(children[0], 1 + side * _ROUNDING) for side in (-1, 1))
    return apply("sign", apply("+", apply("sign", early), apply("sign", late)))


def _scaled_time(node: Node, factor: float) -> Node:
    """With t·factor for t, except within comparisons, which allow for rounding themselves."""
    if node.kind == "t":
        return apply("*", node, number(factor))
    if node.kind == "sign" or "t" not in node.variables:
        return node
    return apply(node.kind, *(_scaled_time(child, factor) for child in node.children))
