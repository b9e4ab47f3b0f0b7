"""The exact mean of a quantity, where it is a linear combination of those that a law gives."""

from collections.abc import Callable

import numpy as np

from .._formula.algebra import polynomial
from .._formula.plain import plain
from .._formula.quantity import Formula
from .._formula.tree import Node, value_of
from .._kernels.runtime.jit import Floats
from .._laws import laws_for
from .._laws.conditions import NoExactLaw
from .plan import MeasurePlan


def exact_mean(plan: MeasurePlan, formula: Formula | None, t: Floats) -> Floats | None:
    if formula is None:
        return None

    def known(text: str) -> Floats:
        if text == "touched" and plan.never_touches:
            return np.zeros_like(t)
        return laws_for(plan.setup.model).mean_of(text, t)

    def of_part(node: Node) -> Floats:
        part = formula.reductions.get(node.kind)
        if part is None or part.kind != "sum":
            return known(plain(node))
        return plan.system.d * _linear(part.term, of_term, t)

    def of_term(node: Node) -> Floats:
        """For one particle, taken at random."""
        if (powers := polynomial(node)) is None:
            return known(f"sum({plain(node)})") / plan.system.d
        sums = [float(a) * known(_sum_of_power(n)) for n, a in enumerate(powers) if n and a]
        return np.asarray(float(sum(powers[:1])) + sum(sums) / plan.system.d)

    try:
        mean = _linear(formula.tree, of_part, t) + np.zeros_like(t)
    except NoExactLaw:
        return None
    return mean if np.isfinite(mean).all() else None


def _sum_of_power(n: int) -> str:
    return "sum(x)" if n == 1 else f"sum(x^{n})"


def _linear(node: Node, mean_of: Callable[[Node], Floats], t: Floats) -> Floats:
    """The mean of `node` as a whole, or else through sums and factors that are not random."""
    if node.variables <= {"t"}:
        return np.asarray(value_of(node, t=t))
    try:
        return mean_of(node)
    except NoExactLaw:
        fixed = [child.variables <= {"t"} for child in node.children]
        is_scaled = (node.kind == "*" and any(fixed)) or (node.kind == "/" and fixed[1])
        if not (is_scaled or node.kind in ("+", "-", "neg")):
            raise
    means = {f"#{n}": _linear(child, mean_of, t) for n, child in enumerate(node.children)}
    return np.asarray(value_of(Node(node.kind, tuple(map(Node, means))), **means))
