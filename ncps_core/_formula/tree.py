"""A formula as a tree, and what can be worked out from the tree alone."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

DRIFT_VARIABLES = ("x", "i", "d", "t")
SIGMA_VARIABLES = ("x", "i", "j", "d", "t")
GAMMA_VARIABLES = ("d", "i", "j")

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "sign": np.sign,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "spike": np.zeros_like,  # Dirac's delta, the slope of sign: only interval bounds see it
}
CONSTANTS = {"pi": math.pi, "e": math.e}


@dataclass(frozen=True)
class Node:
    kind: str  # "number", a variable, a constant, an operator or a function
    children: tuple[Node, ...] = ()
    value: float = 0.0

    @cached_property
    def variables(self) -> frozenset[str]:
        if self.children:
            return frozenset().union(*(child.variables for child in self.children))
        return frozenset() if self.kind in ("number", *CONSTANTS) else frozenset([self.kind])

    @cached_property
    def constant(self) -> float:
        """The value of a formula without variables."""
        folded = tuple(number(child.constant) for child in self.children)
        return float(value_of(Node(self.kind, folded, self.value)))

    @cached_property
    def size(self) -> int:
        return 1 + sum(child.size for child in self.children)

    @cached_property
    def height(self) -> int:
        return 1 + max((child.height for child in self.children), default=0)


def number(value: float) -> Node:
    return Node("number", value=float(value))


def apply(kind: str, *children: Node) -> Node:
    return Node(kind, children)


ZERO, ONE = number(0), number(1)


def compare(left: Node, relation: str, right: Node) -> Node:
    """1 where the comparison holds, and 0 elsewhere."""
    if relation == "==":
        return apply("min", compare(left, "<=", right), compare(left, ">=", right))
    if relation == "!=":
        return apply("max", compare(left, "<", right), compare(left, ">", right))
    side = apply("sign", apply("-", left, right) if ">" in relation else apply("-", right, left))
    if "=" in relation:
        return apply("min", apply("+", side, ONE), ONE)
    return apply("max", side, ZERO)


def is_truth(node: Node) -> bool:
    """Whether the formula is a comparison, or several joined by `and` (min) and `or` (max)."""
    match node:
        case Node("max", (Node("sign"), bound)) if bound == ZERO:
            return True
        case Node("min", (Node("+", (Node("sign"), shift)), bound)) if shift == bound == ONE:
            return True
        case Node("min" | "max", (left, right)):
            return is_truth(left) and is_truth(right)
    return False


def value_of(node: Node, **variables: Any) -> Any:
    """Evaluate with NumPy, for checks outside the time loop. It may give NaN or infinity."""

    def walk(node: Node) -> Any:
        if node.children:
            operation = _OPERATORS.get(node.kind) or FUNCTIONS[node.kind]
            return operation(*map(walk, node.children))
        if node.kind == "number":
            return node.value
        return CONSTANTS[node.kind] if node.kind in CONSTANTS else variables[node.kind] * 1.0

    with np.errstate(all="ignore"):
        return walk(node)


def is_affine(node: Node) -> bool:
    """Whether the formula has the form p·x + q, with p and q free of x."""
    if "x" not in node.variables or node.kind == "x":
        return True
    left, right = node.children[0], node.children[-1]
    if node.kind in ("+", "-", "neg"):
        return is_affine(left) and is_affine(right)
    if node.kind in ("*", "/") and "x" not in right.variables:
        return is_affine(left)
    return node.kind == "*" and "x" not in left.variables and is_affine(right)
