"""Proved facts about a formula on a box of x, t and i. A sample only ever suggests a witness."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from ..._formula.algebra import is_never_positive, polynomial, substitute
from ..._formula.derivative import derivative
from ..._formula.tree import Node, apply, number, value_of
from .enclosure import Approach, Box, Growth, enclose
from .interval import Undecided, absolute, holds_zero
from .search import FARTHEST, Outcome, Search, middle

_SIZES = np.concatenate([np.arange(1, 41) / 4, 10.0 ** np.arange(-6, 10)])
_SAMPLES = np.array(sorted({0.0, *_SIZES, *-_SIZES}, key=lambda x: (abs(abs(x) - 1), -x)))
_TAILS = {-inf: (-inf, -FARTHEST), inf: (FARTHEST, inf)}
NEAR = 2.0**30  # an approach to a point starts 1/NEAR from it


class Flaw(NamedTuple):
    """A proof that a formula is not Lipschitz."""

    kind: str  # "hole" (no value), "pole", "jump up", "jump down" or "steep" (no bound on slope)
    x: float
    box: Box  # its t and i are single values

    @property
    def t(self) -> float:
        return self.box["t"][0]


def slope(node: Node, variable: str = "x") -> Node:
    """A formula whose bounds on a box hold every difference quotient, even across a jump."""
    return derivative(node, variable, spikes=True)


def has_values(node: Node, box: Box, search: Search) -> Outcome:
    """Whether it has a value everywhere, and is bounded on every bounded part of the box."""
    return search.everywhere(lambda bounds: True, node, box, no_value=False)


def is_bounded(node: Node, box: Box, search: Search) -> Outcome:
    def test(bounds: Growth) -> bool | None:
        return (bounds.order <= 0 and absolute(bounds.factor)[1] < inf) or None

    return search.everywhere(test, node, box)


def pushes_out_at_most_linearly(node: Node, box: Box, search: Search) -> bool:
    """Whether x·f(x) ≤ C·x² for large |x|, for a formula that has values."""

    def test(bounds: Growth) -> bool | None:
        high = bounds.factor[1]
        return high <= 0 or (bounds.order <= 2 and high < inf) or None

    outward = apply("*", Node("x"), node)
    tails = [_TAILS[end] for end in box["x"] if end in _TAILS]
    return all(search.everywhere(test, outward, {**box, "x": tail}).holds for tail in tails)


def never_positive(node: Node, box: Box, search: Search) -> Outcome:
    """Whether f ≤ 0, for a formula that has values. An outcome of False may show where f > 0."""

    def test(bounds: Growth) -> bool | None:
        return True if bounds.factor[1] <= 0 else False if bounds.factor[0] > 0 else None

    if not search.afford(5 * node.size):
        return Outcome(None)
    if (p := polynomial(node)) is not None and is_never_positive(p):
        return Outcome(True)
    if (witness := _positive_sample(node, box, search)) is not None:
        return Outcome(False, witness)
    outcome = search.everywhere(test, node, box)
    if outcome.holds is None and p is not None and box["x"] == (-inf, inf):
        return Outcome(False)  # proved by counting roots, which gives no place
    return outcome


def _positive_sample(node: Node, box: Box, search: Search) -> Box | None:
    if node.variables - {*"xti"} or not search.afford(50 + node.size):
        return None
    x = _SAMPLES[(box["x"][0] <= _SAMPLES) & (box["x"][1] > _SAMPLES + 1e-6)]
    i = np.unique(np.linspace(*box["i"], 8).round())[:, None]
    t = np.unique(np.linspace(*box["t"], 3))[:, None, None]
    values = value_of(node, x=x, i=i, t=t) + np.zeros((t.size, i.size, x.size))
    for when, which, where in np.argwhere(values > 1e-9)[:3]:
        # A range of x, because a slope's formula means nothing at a single kink.
        witness = {"x": (float(x[where]), float(x[where]) + 1e-6)}
        witness |= {"t": (t.item(when),) * 2, "i": (i.item(which),) * 2}
        try:
            if enclose(node, witness)[0] > 0:
                return witness
        except Undecided:
            continue
    return None


def plain_number(near: float) -> Fraction:
    """The simple fraction that a search was probably closing in on."""
    return Fraction(near).limit_denominator(10**6)


def flaw_at(node: Node, suspect: Outcome, domain: Box) -> Flaw | None:
    """Look closely where a search for values, or for a bound on the slope, ended; and far out."""
    place = suspect.box or domain
    x, i = middle(place["x"]), place["i"][0]
    if suspect.holds is False:
        return Flaw("hole", x, {**domain, "t": (middle(place["t"]),) * 2, "i": (i, i)})
    t = min(float(f"{place['t'][0]:.9g}"), domain["t"][1])
    box = {**domain, "t": (t, t), "i": (i, i)}
    node, point = substitute(node, {"t": number(t), "i": number(i)}), plain_number(x)
    with suppress(Undecided):
        if domain["x"][0] < point < domain["x"][1] and (kind := _flaw_kind(node, point, box)):
            return Flaw(kind, float(point), box)
    if _divides_by_zero(node, x, domain):
        return Flaw("hole", x, box)
    for side, end in zip((-1, 1), domain["x"], strict=True):
        tail = Approach("x", None, side, FARTHEST, box)
        with suppress(Undecided):
            tail.growth(node)
            if abs(end) == inf and tail.growth(slope(node)).is_unbounded:
                return Flaw("steep", end, box)
    return None


def _flaw_kind(node: Node, point: Fraction, box: Box) -> str | None:
    sides = [Approach("x", point, side, NEAR, box) for side in (-1, 1)]
    values = [side.growth(node) for side in sides]
    if any(value.is_unbounded for value in values):
        return "pole"
    left, right = (side.factor(value) for side, value in zip(sides, values, strict=True))
    if left[1] < right[0] or right[1] < left[0]:
        return "jump up" if left[1] < right[0] else "jump down"
    return "steep" if any(side.growth(slope(node)).is_unbounded for side in sides) else None


def _divisors(node: Node) -> Iterator[Node]:
    if node.kind in ("/", "tan"):
        yield node.children[1] if node.kind == "/" else apply("cos", *node.children)
    for child in node.children:
        yield from _divisors(child)


def _divides_by_zero(node: Node, x: float, domain: Box) -> bool:
    """Whether a continuous divisor changes sign near x, as at the poles of tan."""
    low, high = x - 1e-9 * (1 + abs(x)), x + 1e-9 * (1 + abs(x))
    inside = domain["x"][0] < low and high < domain["x"][1]
    if not (inside and abs(value_of(node, x=low)) > 1e5):  # not a removable 0/0, as in sin(x)/x
        return False
    for divisor in _divisors(node):
        try:
            enclose(divisor, {"x": (low, high)})
            continuous = absolute(enclose(slope(divisor), {"x": (low, high)}))[1] < inf
            left, right = (enclose(divisor, {"x": (end, end)}) for end in (low, high))
        except Undecided:
            continue
        if continuous and not (holds_zero(left) or holds_zero(right)) and left[0] * right[0] < 0:
            return True
    return False
