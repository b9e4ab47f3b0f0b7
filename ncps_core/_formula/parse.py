"""Text to a tree, read as a mathematician would: −x^2 is −(x²), and 2x is a product."""

import functools
import math
import re
from collections.abc import Collection
from typing import NamedTuple, NoReturn

from .._errors import InputError, nearest_name, quoted
from .spelling import standard
from .tree import CONSTANTS, FUNCTIONS, Node, apply, number

_MOST_NESTING = 50
_MOST_HEIGHT = 130
_SYMBOLS = str.maketrans("−–—‐‑×·⋅÷", "-----***/")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_ALIASES = {"X": "x", "π": "pi", "√": "sqrt", "ln": "log", "arctan": "atan", "sgn": "sign"}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3})"
    r"|(?P<name>[A-Za-z_][A-Za-z_0-9]*|[π√])"
    r"|(?P<symbol>\*\*|\S)"
)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse(text: str, field: str, variables: Collection[str]) -> Node:
    """Read a formula, or raise an error that points at the spot."""
    return _parse(text, field, tuple(variables))


@functools.lru_cache(maxsize=256)
def _parse(text: str, field: str, variables: tuple[str, ...]) -> Node:
    return _Parser(standard(text, field, variables), field, variables).formula()


class _Parser:
    def __init__(self, text: str, field: str, variables: Collection[str]) -> None:
        self.text, self.field, self.variables = text, field, variables
        self.matches = _TOKEN.finditer(text.translate(_SYMBOLS))
        self.token = self.previous = _Token("end", "", 0)
        self.nesting = self.open_bars = 0
        self.take()

    def take(self) -> _Token:
        self.previous, match = self.token, next(self.matches, None)
        if match is None:
            self.token = _Token("end", "", len(self.text.rstrip()))
        else:
            text = "^" if match.group() == "**" else match.group()
            self.token = _Token(match.lastgroup or "", text, match.start())
        return self.previous

    def fail(self, token: _Token, problem: str) -> NoReturn:
        before, after = self.text[: token.start], self.text[token.start :]
        spot = ("…" + before[-24:] if len(before) > 25 else before) + "▸" + after
        raise InputError(
            self.field, f"{self.field}, at character {token.start + 1} of {quoted(spot)}: {problem}"
        )

    def build(self, token: _Token, kind: str, *children: Node) -> Node:
        node = apply(kind, *children)
        if node.height > _MOST_HEIGHT:
            self.fail(token, f"more than {_MOST_HEIGHT} operations in a row. Simplify the formula.")
        if not node.variables and not math.isfinite(node.constant):
            self.fail(token, "this has no finite value. Use numbers that float64 can hold.")
        if kind == "/" and not children[1].variables and children[1].constant == 0:
            self.fail(token, "this divides by zero.")
        return node

    def formula(self) -> Node:
        node = self.sum()
        if self.token.text == ",":
            self.fail(self.token, "a comma does not fit here. Write decimals with a point.")
        if self.token.kind != "end":
            self.fail(self.token, f"{quoted(self.token.text)} does not fit here. Use + - * / or ^.")
        return node

    def sum(self) -> Node:
        node = self.product()
        while self.token.text in ("+", "-"):
            operator = self.take()
            node = self.build(operator, operator.text, node, self.product())
        return node

    def product(self) -> Node:
        node, after_division = self.signed(), False
        while True:
            token = self.token
            if token.text in ("*", "/"):
                self.take()
                node = self.build(token, token.text, node, self.signed())
                after_division = token.text == "/"
            elif token.kind == "name" or token.text == "(" or self.opens_bars(token):
                if after_division:
                    self.fail(token, "a/bc could mean (a/b)·c or a/(b·c). Add brackets or a *.")
                follows_number = self.previous.kind == "number"
                factor = self.power()
                if follows_number and factor.kind == "e":
                    self.fail(token, "write an exponent without spaces, as 1e-3; or write 2*e.")
                node = self.build(token, "*", node, factor)
            else:
                return node

    def opens_bars(self, token: _Token) -> bool:
        return token.text == "|" and not self.open_bars

    def signed(self) -> Node:
        self.nesting += 1
        if self.nesting > _MOST_NESTING:
            self.fail(self.token, f"nested more than {_MOST_NESTING} deep. Simplify the formula.")
        if self.token.text in ("+", "-"):
            sign = self.take()
            node = self.signed()
            node = self.build(sign, "neg", node) if sign.text == "-" else node
        else:
            node = self.power()
        self.nesting -= 1
        return node

    def power(self) -> Node:
        base = self.atom()
        if self.token.kind == "superscript":
            token = self.take()
            return self.build(token, "^", base, number(int(token.text.translate(_SUPERSCRIPTS))))
        if self.token.text == "^":
            return self.build(self.take(), "^", base, self.signed())
        return base

    def atom(self) -> Node:
        token = self.take()
        if token.kind == "number":
            value = float(token.text)
            underflowed = value == 0 and token.text.lower().split("e")[0].strip("0.")
            if math.isinf(value) or underflowed:
                self.fail(token, "this number is outside float64's range.")
            return number(value)
        if token.kind == "name":
            return self.named(token)
        if token.text == "(":
            return self.arguments(1, ")")[0]
        if token.text == "|":
            return self.build(token, "abs", *self.arguments(1, "|"))
        wanted = f"a number, {', '.join(self.variables)}" if self.variables else "a number"
        found = "the end" if token.kind == "end" else quoted(token.text)
        self.fail(token, f"expected {wanted} or a bracket, but found {found}.")

    def arguments(self, count: int, closer: str) -> list[Node]:
        outer, self.open_bars = self.open_bars, closer == "|"
        nodes = []
        for expected in [","] * (count - 1) + [closer]:
            nodes.append(self.sum())
            if self.token.text != expected:
                self.fail(self.token, f"expected “{expected}”.")
            self.take()
        self.open_bars = outer
        return nodes

    def named(self, token: _Token) -> Node:
        name = _ALIASES.get(token.text, token.text)
        if name in self.variables or name in CONSTANTS:
            return Node(name)
        name = _ALIASES.get(name.lower(), name.lower())
        if name in FUNCTIONS:
            if self.token.text != "(":
                self.fail(self.token, f"{token.text} needs brackets, as in {name}(…).")
            self.take()
            return self.build(token, name, *self.arguments(2 if name in ("min", "max") else 1, ")"))
        if not self.variables:
            self.fail(token, "this is not a number. Write one such as 0.5, 1e-3, 1/256 or 2^-10.")
        names = [*self.variables, *CONSTANTS, *FUNCTIONS]
        self.fail(
            token,
            f"{quoted(token.text)} is not known.{nearest_name(token.text, names)} "
            f"Use {', '.join(names)}.",
        )
