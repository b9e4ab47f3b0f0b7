"""The derivative in x, for the Milstein term."""

from collections.abc import Callable

from .tree import ONE, ZERO, Node, apply, number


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


def derivative(node: Node) -> Node:
    if "x" not in node.variables:
        return ZERO
    if node.kind == "x":
        return ONE
    if len(node.children) == 1:
        return _times(derivative(node.children[0]), _OUTER[node.kind](node.children[0]))
    (u, v), (by_u, by_v) = node.children, _partials(node)
    return _plus(_times(derivative(u), by_u), _times(derivative(v), by_v))


def half_slope_of_square(node: Node) -> Node:
    """s·s′. For s = c·√u that is c²u′/2, which stays finite where u = 0."""
    if node.kind == "sqrt":
        return _times(number(0.5), derivative(node.children[0]))
    if node.kind == "*":
        for factor, rest in (node.children, node.children[::-1]):
            if "x" not in factor.variables:
                return _times(_square(factor), half_slope_of_square(rest))
    return _times(node, derivative(node))
