"""Branch and bound: bisect a box until a test on a formula's bounds decides every part."""

import math
from collections.abc import Callable
from math import inf
from typing import NamedTuple

from ..._formula.tree import Node
from .enclosure import Approach, Box, Growth, enclose
from .interval import Interval, NoValue, Undecided

Test = Callable[[Growth], bool | None]

FARTHEST = 2.0**40
_NARROWEST = 2.0**-44
_MOST_OPERATIONS = 4000  # in one search


class Outcome(NamedTuple):
    holds: bool | None
    box: Box | None = None  # where it is false throughout, or where halving came to an end


def middle(span: Interval) -> float:
    """A finite point of the range; inside it, unless it is too narrow."""
    low, high = span
    if low < 0 < high:
        return 0.0
    if high == inf:
        return max(4 * low, 1.0)
    return min(4 * high, -1.0) if low == -inf else low / 2 + high / 2


def _halves(box: Box, name: str) -> tuple[Box, ...]:
    low, high = box[name]
    cut = middle((low, high))
    if name == "i":
        parts = (low, float(math.floor(cut))), (math.floor(cut) + 1.0, high)
    else:
        parts = (low, cut), (cut, high)
    if cut <= 0:  # a counterexample near 0 is easier to read
        parts = parts[::-1]
    narrow = high - low <= _NARROWEST * max(1.0, abs(cut))
    endless = high - low == inf and abs(cut) > FARTHEST
    return () if narrow or endless else tuple({**box, name: part} for part in parts)


def bounds(node: Node, box: Box) -> Growth:
    """On a range that reaches out to infinity, the bounds are in powers of |x|."""
    low, high = box["x"]
    if high - low == inf and max(low, -high) >= 1:
        return Approach("x", None, 1 if low > 0 else -1, max(low, -high), box).growth(node)
    return Growth(enclose(node, box))


class Search:
    """A budget of operations that several searches share. Once it is spent, none decides."""

    def __init__(self, operations: int = 3 * _MOST_OPERATIONS) -> None:
        self.left = operations

    def afford(self, operations: int) -> bool:
        self.left -= operations
        return self.left >= 0

    def everywhere(self, test: Test, node: Node, box: Box, no_value: bool | None = None) -> Outcome:
        """Whether the test is passed all over the box. `no_value` answers for a part with none."""
        stop = self.left - _MOST_OPERATIONS
        parts: tuple[Box, ...] = (box,)
        undecided: list[tuple[Box, list[str]]] = []
        turn = 0
        while True:
            for part in reversed(parts):  # so that the first half is taken up first
                if self.left < stop or not self.afford(node.size):
                    return Outcome(None)
                blamed = node.variables
                try:
                    passed = test(bounds(node, part))
                except NoValue:
                    return Outcome(no_value, part)
                except Undecided as error:
                    passed, blamed = None, error.variables or blamed
                if passed is False:
                    return Outcome(False, part)
                if passed is None:
                    undecided.append((part, [name for name in "xti" if name in blamed]))
            if not undecided:
                return Outcome(True)
            box, names = undecided.pop()
            choices = [halves for name in names if (halves := _halves(box, name))]
            if not choices:
                return Outcome(None, box)
            turn += 1
            parts = choices[turn % len(choices)]
