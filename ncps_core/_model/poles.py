"""Where a formula is infinite: the factors whose zeros may be poles, and the pole on a step."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from .._formula.tree import ZERO, Node, apply, number, value_of
from .._kernels.runtime.jit import Floats

_MOST_FACTORS = 30  # their signs are digits in base 3 of one float
_HALVINGS = 60
_APPROACH = np.array([1e-2, 1e-4, 1e-6])


def _vanishing(node: Node) -> Iterator[Node]:
    """Factors with the zeros of `node`, without the powers and abs that hide a change of sign."""
    left, right = (node.children[0], node.children[-1]) if node.children else (node, node)
    if node.kind == "*":
        yield from (*_vanishing(left), *_vanishing(right))
    elif node.kind in ("/", "^", "neg", "abs", "sqrt", "sinh", "tanh", "atan"):
        yield from _vanishing(left)
    elif node.kind == "tan":
        yield apply("sin", left)
    elif node.variables & {"x", "t"} and node.kind not in ("exp", "cosh"):
        yield node


def _factors(node: Node) -> Iterator[Node]:
    for child in node.children:
        yield from _factors(child)
    if node.kind == "/":
        yield from _vanishing(node.children[1])
    elif node.kind == "tan":
        yield from _vanishing(apply("cos", *node.children))
    elif node.kind == "^" and (node.children[1].variables or node.children[1].constant < 0):
        yield from _vanishing(node.children[0])


def factors(*formulas: Node) -> list[Node]:
    return list(dict.fromkeys(f for formula in formulas for f in _factors(formula)))[:_MOST_FACTORS]


def region(*formulas: Node) -> Node:
    """A formula that is constant between the possible poles of these, and changes at each."""
    digits = [
        apply("*", number(3.0**n), apply("sign", factor))
        for n, factor in enumerate(factors(*formulas))
    ]
    return reduce(lambda a, b: apply("+", a, b), digits) if digits else ZERO


def locate(formula: Node, start: Floats, end: Floats, i: Floats, d: int) -> Floats:
    """The pole (x, t) on each straight step from `start` to `end`, all of shape (2, steps).

    x is NaN for a pole in time alone, and t for one in x alone. Both are NaN without a pole.
    """

    def at(node: Node, point: Floats) -> Floats:
        return np.asarray(value_of(node, x=point[0], t=point[1], i=i, d=d) + np.zeros_like(i))

    found = np.full(start.shape, np.nan)
    for factor in factors(formula):
        side = np.sign(at(factor, start))
        crosses, low, high = side * at(factor, end) <= 0, start, end
        if not crosses.any():
            continue
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            before = np.sign(at(factor, middle)) == side
            low, high = np.where(before, middle, low), np.where(before, high, middle)
        high = np.where(abs(high) < 1e-10 * np.minimum(abs(end - start), 1), 0.0, high)
        # sin(x)/x and x/|x| settle as they near the zero, and a pole does not.
        axis = np.array([["x" in factor.variables], ["x" not in factor.variables]])
        grows = np.zeros(i.shape, bool)
        for offsets in (_APPROACH, -_APPROACH):
            far, near, nearest = (at(formula, high + axis * offset) for offset in offsets)
            with np.errstate(invalid="ignore"):
                settles = abs(nearest - near) <= np.maximum(2 * abs(near - far), abs(far) / 10)
            grows |= ~settles & ~np.isnan(nearest)
        named = np.array([[name in factor.variables] for name in "xt"])
        found = np.where(crosses & grows, np.where(named, high, np.nan), found)
    return found
