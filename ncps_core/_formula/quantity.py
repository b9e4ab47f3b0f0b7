"""A quantity, such as `max > 2` or `sum(x^2)/d`: one number that is made from all the positions."""

from collections.abc import Mapping
from typing import NamedTuple, NoReturn

from .._errors import InputError, quoted
from .algebra import substitute
from .conditions import despite_rounding
from .doubts import warn_of_doubts
from .parse import Parser, Token
from .plain import plain
from .spelling import standard
from .tree import Node, apply, number

HOW = (
    "A quantity is a formula in min, max, mean, min_gap, gap_ratio, touched, t, d, x[k] and "
    "sum(f(x)), such as max - min, max > 2 or sum(x^2)/d."
)
_NAMES = ("min", "max", "mean", "min_gap", "gap_ratio", "touched", "t", "d", "x[k]", "sum(…)")
_REDUCTIONS = ("sum", "mean", "min", "max")
_X = Node("x")
_LONGEST, _LARGEST = 500, 20_000  # characters; nodes


class Reduction(NamedTuple):
    """The sum, the min or the max over the particles of a formula in x and i."""

    kind: str
    term: Node


class Formula(NamedTuple):
    """A variable of `tree` is t, min_gap, gap_ratio or touched, or else one of these parts.

    A part's name is its own text, such as "sum(x^2)" or "x[3]".
    """

    tree: Node
    reductions: Mapping[str, Reduction]  # inner ones first
    particles: Mapping[str, int]  # from 0


def read_quantity(text: str, d: int, field: str) -> Formula:
    if len(text) > _LONGEST:
        raise InputError(field, f"{field}: {quoted(text)} is over {_LONGEST} characters. {HOW}")
    parser = _QuantityParser(standard(text, field, _NAMES), field, d)
    tree = despite_rounding(parser.with_d(parser.formula()))
    if tree.size > _LARGEST:
        raise InputError(field, f"{field}: {quoted(text)} nests too many comparisons. Simplify it.")
    warn_of_doubts(text, field)
    return Formula(tree, parser.reductions, parser.particles)


class _QuantityParser(Parser):
    def __init__(self, text: str, field: str, d: int) -> None:
        super().__init__(text, field, _NAMES)
        self.d = d
        self.reductions: dict[str, Reduction] = {}
        self.particles: dict[str, int] = {}
        self.loose: list[Token] = []  # each x or i that no reduction has taken yet

    def with_d(self, node: Node) -> Node:
        return substitute(node, {"d": number(self.d)})

    def fail(self, token: Token, problem: str) -> NoReturn:
        if token.text == "=":
            problem = "to compare, write ==, < or >."
        super().fail(token, problem if "x[k]" in problem else f"{problem} {HOW}")

    def formula(self) -> Node:
        node = super().formula()
        for token in self.loose[:1]:
            self.fail(token, f"{token.text} stands for every particle, so it needs a sum round it.")
        return node

    def named(self, token: Token) -> Node:
        name = token.text.lower()
        if name == "x" and self.token.text == "[":
            return self.particle()
        if name in ("x", "i"):
            self.loose.append(token)
            return Node(name)
        if token.text in ("P", "Pr", "E") and self.token.text in ("(", "["):
            self.fail(token, f"leave out {token.text}: the mean over the paths is always taken.")
        if name in _REDUCTIONS and self.token.text == "(":
            return self.call(token, name)
        if name == "sum":
            self.fail(self.token, "sum needs brackets.")
        if name in _REDUCTIONS:
            return self.reduction(name, _X)
        if name == "gap_ratio" and self.d < 3:
            self.fail(token, f"gap_ratio needs two gaps, and so d of 3 or more, not {self.d}.")
        return super().named(token)

    def particle(self) -> Node:
        self.take()
        token, (index,) = self.token, self.arguments(1, "]")
        if (index := self.with_d(index)).variables:
            self.fail(token, "a particle's number must be a whole number, or a formula in d.")
        if not (index.constant.is_integer() and 1 <= index.constant <= self.d):
            self.fail(
                token,
                f"there is no particle {index.constant:g}. They count from x[1] to x[d], and "
                f"d = {self.d}.",
            )
        self.particles[name := f"x[{index.constant:.0f}]"] = int(index.constant) - 1
        return Node(name)

    def call(self, token: Token, name: str) -> Node:
        """max(f(x)) is over the particles, and max(a, b) is the larger of two."""
        self.take()
        loose_before, outer_bars, self.open_bars = len(self.loose), self.open_bars, False
        first = self.disjunction()
        self.open_bars = outer_bars
        if self.token.text == "," and name in ("min", "max"):
            self.take()
            return self.build(token, name, first, *self.arguments(1, ")"))
        if self.token.text != ")":
            self.fail(self.token, "expected “)”.")
        if not self.loose[loose_before:]:
            self.fail(token, f"{name}(…) goes over the particles, so it needs a formula in x.")
        self.take()
        del self.loose[loose_before:]
        return self.reduction(name, self.with_d(first))

    def reduction(self, kind: str, term: Node) -> Node:
        if kind == "mean":
            return apply("/", self.reduction("sum", term), number(self.d))
        self.reductions[name := f"{kind}({plain(term)})"] = Reduction(kind, term)
        return Node(name)
