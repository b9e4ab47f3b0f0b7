"""Derivatives of formulas, for the Milstein term and the verdict."""

from collections.abc import Callable
from functools import partial, reduce

from .tree import ONE, ZERO, Node, apply, number

_TINY = number(1e-300)
_LARGEST_LIMIT = number(1e6)


def _square(node: Node) -> Node:
    return apply("^", node, number(2))


_OUTER: dict[str, Callable[[Node], Node]] = {
    "neg": lambda u: number(-1),
    "abs": lambda u: apply("sign", u),
    "sign": lambda u: ZERO,
    "sqrt": lambda u: apply("/", number(0.5), apply("sqrt", u)),
    "exp": lambda u: apply("exp", u),
    "log": lambda u: apply("/", ONE, u),
    "sin": lambda u: apply("cos", u),
    "cos": lambda u: apply("neg", apply("sin", u)),
    "tan": lambda u: apply("+", ONE, _square(apply("tan", u))),
    "atan": lambda u: apply("/", ONE, apply("+", ONE, _square(u))),
    "sinh": lambda u: apply("cosh", u),
    "cosh": lambda u: apply("sinh", u),
    "tanh": lambda u: apply("-", ONE, _square(apply("tanh", u))),
}


def _times(a: Node, b: Node) -> Node:
    if ZERO in (a, b):
        return ZERO
    return a if b == ONE else b if a == ONE else apply("*", a, b)


def _plus(a: Node, b: Node) -> Node:
    return a if b == ZERO else b if a == ZERO else apply("+", a, b)


def _partials(node: Node) -> tuple[Node, Node]:
    """The slopes of a two-argument operation in its first and in its second argument."""
    u, v = node.children
    if node.kind in ("+", "-"):
        return ONE, ONE if node.kind == "+" else number(-1)
    if node.kind == "*":
        return v, u
    if node.kind == "/":
        return apply("/", ONE, v), apply("neg", apply("/", node, v))
    if node.kind == "^":
        return _times(v, apply("^", u, apply("-", v, ONE))), _times(node, apply("log", u))
    side = apply("sign", apply("-", u, v) if node.kind == "max" else apply("-", v, u))
    half = number(0.5)
    return _times(half, apply("+", ONE, side)), _times(half, apply("-", ONE, side))


def derivative(node: Node, variable: str = "x", spikes: bool = False) -> Node:
    """With `spikes`, the derivative of sign(u) is a Dirac delta, spike(u). Otherwise it is 0."""
    if variable not in node.variables:
        return ZERO
    if node.kind == variable:
        return ONE
    inner = [derivative(child, variable, spikes) for child in node.children]
    if spikes and node.kind == "sign":
        return _times(inner[0], apply("spike", *node.children))
    if len(inner) == 1:
        return _times(inner[0], _OUTER[node.kind](node.children[0]))
    return _plus(*map(_times, inner, _partials(node), strict=True))


def half_slope_of_square(node: Node) -> Node:
    """s·s′. Where a root in s vanishes, that is 0·∞: it takes its limit, or 0 if it has none."""
    if node.kind == "sqrt" and not _off_zero(node.children[0])[1]:
        return _times(number(0.5), derivative(node.children[0]))
    if node.kind == "*":
        for factor, rest in (node.children, node.children[::-1]):
            if "x" not in factor.variables:
                return _times(_square(factor), half_slope_of_square(rest))
    moved, bases = _off_zero(node)
    term = _times(moved, derivative(moved))
    if not bases:
        return term
    clear = apply("sign", reduce(partial(apply, "min"), (apply("abs", base) for base in bases)))
    has_limit = apply("sign", apply("-", _LARGEST_LIMIT, apply("abs", term)))
    return _times(term, apply("max", clear, has_limit))


def _off_zero(node: Node) -> tuple[Node, list[Node]]:
    """The formula with the base of each root shifted by `_TINY`, and those bases."""
    if "x" not in node.variables or not node.children:
        return node, []
    parts = [_off_zero(child) for child in node.children]
    children, bases = [part[0] for part in parts], [base for part in parts for base in part[1]]
    base, exponent = node.children[0], node.children[-1]
    is_root = node.kind == "^" and bool(exponent.variables or exponent.constant < 1)
    if (is_root or node.kind == "sqrt") and "x" in base.variables:
        children[0] = apply("+", children[0], _TINY)
        bases.append(base)
    return apply(node.kind, *children), bases
