"""Trees to instructions for the stack machine. A new formula is new data, not new machine code."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._kernels.program import OPERATIONS, Program
from .tree import Node, value_of

_LARGEST_WHOLE_POWER = 8
_NO_PROGRAM = Program(np.empty((0, 3), np.int64), np.empty(0), np.empty((0, 0, 0)))


def assemble(formulas: Sequence[Node], d: int, lanes: int) -> Program:
    """A program for no formula, one for all particles, or one for each."""
    if not formulas:
        return _NO_PROGRAM
    code, operands, depth, deepest = [], [], 0, 0
    for n, formula in enumerate(formulas):
        first, stop = (0, d) if len(formulas) == 1 else (n, n + 1)
        for operation, operand, growth in (*_instructions(formula, d), ("store", 0.0, -1)):
            code.append((OPERATIONS.index(operation), first, stop))
            operands.append(operand)
            depth += growth
            deepest = max(deepest, depth + 1)  # one more, as scratch
    return Program(
        np.array(code, np.int64),
        np.array(operands, np.float64),
        np.empty((deepest, d, lanes)),
    )


def _constant(node: Node, d: int) -> float | None:
    return float(value_of(node, d=d)) if node.variables <= {"d"} else None


def _instructions(node: Node, d: int) -> Iterator[tuple[str, float, int]]:
    """Each instruction, its operand, and how it changes the height of the stack."""
    if (value := _constant(node, d)) is not None:
        yield "number", value, 1
        return
    if not node.children:
        yield node.kind, node.value, 1
        return
    left, right = node.children[0], node.children[-1]
    if node.kind in ("+", "*") and _constant(left, d) is not None:
        left, right = right, left
    yield from _instructions(left, d)
    value = _constant(right, d)
    if len(node.children) == 1:
        yield ("scale", -1.0, 0) if node.kind == "neg" else (node.kind, 0.0, 0)
    elif value is not None and node.kind == "*":
        yield "scale", value, 0
    elif value is not None and node.kind in ("+", "-"):
        yield "shift", value if node.kind == "+" else -value, 0
    elif value is not None and node.kind == "^" and value in range(1, _LARGEST_WHOLE_POWER + 1):
        yield "whole_power", value, 0
    else:
        yield from _instructions(right, d)
        yield node.kind, 0.0, -1
