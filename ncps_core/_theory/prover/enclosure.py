"""Interval enclosures of a formula: over a box, and asymptotically at a point or infinity."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from math import inf
from typing import NamedTuple

from ..._formula.algebra import decimal, polynomial, rational
from ..._formula.tree import CONSTANTS, Node
from . import interval
from .interval import OPERATIONS, Interval, Undecided, around, holds_zero, multiply

Box = Mapping[str, Interval]  # a range for each variable

_EXP_TERM = 7  # eᵘ ≥ uⁿ/n! stands in for "faster than any power"


@lru_cache(maxsize=1024)
def typed(value: float) -> Interval:
    return around(decimal(value))


def enclose(node: Node, box: Box) -> Interval:
    """Bounds on the values. If it returns, the formula is bounded on bounded parts of the box."""
    if node.kind == "number":
        return typed(node.value)
    if node.kind in CONSTANTS:
        return CONSTANTS[node.kind], math.nextafter(CONSTANTS[node.kind], inf)  # both round down
    if not node.children:
        return box[node.kind]
    arguments = [enclose(child, box) for child in node.children]
    try:
        return OPERATIONS[node.kind](*arguments)
    except Undecided as error:
        error.variables = node.children[-1].variables if node.kind == "/" else node.variables
        raise


class Growth(NamedTuple):
    """Values within factor·sᵒʳᵈᵉʳ, for the s of an `Approach`."""

    factor: Interval
    order: Fraction | int = 0

    @property
    def is_unbounded(self) -> bool:
        return self.order > 0 and not holds_zero(self.factor)


@dataclass(frozen=True)
class Approach:
    """The variable is point + side/s, or side·s if there is no point, for every s ≥ start."""

    variable: str
    point: Fraction | None
    side: int
    start: float
    box: Box  # the other variables

    def growth(self, node: Node) -> Growth:
        if self.variable not in node.variables:
            return Growth(enclose(node, self.box))
        way = 1 if self.point is None else -1
        if way < 0 or node.kind == self.variable:
            p = polynomial(node, self.variable, self.point or 0)  # x − 0.3 must cancel exactly
            if p is not None:
                terms = [Growth(around(a * self.side**n), way * n) for n, a in enumerate(p) if a]
                return reduce(self._add, terms, Growth((0.0, 0.0)))
        a, *others = map(self.growth, node.children)
        if node.kind in ("^", "sqrt"):
            exponent = Fraction(1, 2) if node.kind == "sqrt" else rational(node.children[1])
            if exponent is not None:
                return Growth(interval.power(a.factor, around(exponent)), a.order * exponent)
        return self._binary(node.kind, a, *others) if others else self._unary(node.kind, a)

    def factor(self, a: Growth, order: Fraction | int = 0) -> Interval:
        """Bounds on a/sᵒʳᵈᵉʳ; by default, on the values themselves."""
        if a.order == order:
            return a.factor
        return multiply(
            a.factor, interval.power((self.start, inf), around(Fraction(a.order - order)))
        )

    def _add(self, a: Growth, b: Growth) -> Growth:
        return self._binary("+", a, b)

    def _binary(self, kind: str, a: Growth, b: Growth) -> Growth:
        if kind in ("*", "/"):
            order = a.order + b.order if kind == "*" else a.order - b.order
            return Growth(OPERATIONS[kind](a.factor, b.factor), order)
        orders = [c.order for c in (a, b) if any(c.factor) and kind != "^"]
        order = max(orders, default=0)
        return Growth(OPERATIONS[kind](self.factor(a, order), self.factor(b, order)), order)

    def _unary(self, kind: str, a: Growth) -> Growth:
        if kind in ("neg", "abs", "sign", "spike"):
            return Growth(OPERATIONS[kind](a.factor), a.order if kind in ("neg", "abs") else 0)
        values = self.factor(a)
        if kind in ("exp", "sinh", "cosh") and a.is_unbounded:
            # Each of the three is at least half a term of the series for exp.
            n = _EXP_TERM
            term = interval.power(interval.absolute(a.factor), (float(n), float(n)))
            size = multiply(term, around(Fraction(1, math.factorial(n))))[0] / 4, inf
            if a.factor[0] > 0 or kind == "cosh":
                return Growth(size, n * a.order)
            if kind == "sinh":
                return Growth(interval.negative(size), n * a.order)
            return Growth(interval.reciprocal(size), -n * a.order)
        small = interval.absolute(values)[1] < 0.01
        if kind in ("sin", "tan", "atan", "sinh", "tanh") and a.order < 0 and small:
            return Growth(multiply(a.factor, (0.999, 1.001)), a.order)
        if kind == "log" and a.factor[0] > 0:  # the values may tend to 0, but never are 0
            log_s = OPERATIONS["log"]((self.start, inf))[0], inf
            shift = multiply(around(Fraction(a.order)), log_s)
            return Growth(interval.add(OPERATIONS["log"](a.factor), shift))
        return Growth(OPERATIONS[kind](values))
