"""A drift's formulas gathered by shape, so that one proof can cover a thousand of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._formula.algebra import substitute
from .._formula.tree import Node, apply, number
from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from .prover.enclosure import Box
from .prover.interval import Interval


@dataclass(frozen=True)
class Group:
    """Particles whose formulas differ only in their numbers."""

    formula: Node  # with a variable in place of each number that differs
    columns: dict[str, Floats]  # the values of those variables and of i, by particle
    box: Box

    @property
    def is_one_formula(self) -> bool:
        first, last = self.box["i"]
        return len(self.columns) == 1 and last - first < self.columns["i"].size

    def members(self) -> Iterator[Group]:
        """Each formula by itself."""
        if self.is_one_formula:
            yield self
            return
        for n, i in enumerate(self.columns["i"].tolist()):
            numbers = {name: number(column[n]) for name, column in self.columns.items()}
            box = {**self.box, "i": (i, i)}
            yield Group(substitute(self.formula, numbers), {"i": np.array([i])}, box)


def own_formula(model: Coefficients, i: int) -> Node:
    formula = model.formulas[(i - 1) % len(model.formulas)]
    return substitute(formula, {"i": number(i), "d": number(model.d)})


def groups(model: Coefficients, domain: Interval, T: float) -> list[Group]:
    shapes: dict[tuple[str, ...], list[list[float]]] = {}
    for i, formula in enumerate(model.formulas, 1):
        kinds, numbers, stack = [], [float(i)], [formula]
        while stack:
            node = stack.pop()
            kinds.append(node.kind)
            stack += node.children
            if node.kind == "number":
                numbers.append(node.value)
        shapes.setdefault(tuple(kinds), []).append(numbers)
    return [_group(model, rows, {"x": domain, "t": (0.0, T)}) for rows in shapes.values()]


def _group(model: Coefficients, rows: list[list[float]], box: dict[str, Interval]) -> Group:
    labels, *numbers = zip(*rows, strict=True)
    columns = {"i": np.array(labels) if len(model.formulas) > 1 else model.labels}
    box["i"] = columns["i"].item(0), columns["i"].item(-1)
    remaining = iter(numbers)

    def shared(node: Node) -> Node:
        if node.kind == "number" and min(column := next(remaining)) < max(column):
            name = f"number {len(columns)}"
            columns[name] = np.array(column)
            # One step outwards covers the typed decimals; a zero is exact.
            low, high = min(column), max(column)
            box[name] = low and math.nextafter(low, -math.inf), math.nextafter(high, math.inf)
            return Node(name)
        if node.children:  # in the order in which the numbers were gathered
            return apply(node.kind, *[shared(child) for child in node.children[::-1]][::-1])
        return number(model.d) if node.kind == "d" else node

    return Group(shared(model.formulas[int(labels[0]) - 1]), columns, box)
