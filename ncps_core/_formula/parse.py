"""Text to a tree, read as a mathematician would: −x^2 is −(x²), and 2x is a product."""

import functools
import math
import re
from collections.abc import Collection
from typing import NamedTuple, NoReturn

from .._errors import InputError, nearest_name, quoted
from .spelling import standard
from .tree import CONSTANTS, FUNCTIONS, Node, apply, compare, is_truth, number

_MOST_NESTING = 50
_MOST_HEIGHT = 130
_MOST_GROWTH = 20  # nodes for each character: a chain of comparisons repeats its middle
_SYMBOLS = str.maketrans("−–—‐‑×·⋅÷", "-----***/")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_ALIASES = {"X": "x", "π": "pi", "√": "sqrt", "ln": "log", "arctan": "atan", "sgn": "sign"}
_SYNONYMS = {"**": "^", "≤": "<=", "≥": ">=", "≠": "!=", "&": "and", "&&": "and"}
_RELATIONS = ("<", "<=", ">", ">=", "==", "!=")
# The rest of 1 1/2, and what may stand before it: in 1/2 1/4, the 2 begins nothing.
_FRACTION = re.compile(r" +([1-9]\d{0,8})/(\d{1,9})(?![\d.eE^]|\*\*)")
_BEFORE_MIXED = re.compile(r"(?:^|[(<>=])\s*[-+]?[1-9]\d*$")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3})"
    r"|(?P<word>(?i:and|or)\b)"
    r"|(?P<name>[A-Za-z_][A-Za-z_0-9]*|[π√])"
    r"|(?P<symbol>\*\*|&&|[<>=!]=|\S)"
)


class Token(NamedTuple):
    kind: str
    text: str
    start: int


def _token(match: re.Match[str]) -> Token:
    text = match.group().lower() if match.lastgroup == "word" else match.group()
    return Token(match.lastgroup or "", _SYNONYMS.get(text, text), match.start())


def parse(text: str, field: str, variables: Collection[str]) -> Node:
    """Read a formula, or raise an error that points at the spot."""
    return _parse(text, field, tuple(variables))


@functools.lru_cache(maxsize=256)
def _parse(text: str, field: str, variables: tuple[str, ...]) -> Node:
    return Parser(standard(text, field, variables), field, variables).formula()


class Parser:
    def __init__(self, text: str, field: str, variables: Collection[str]) -> None:
        self.text, self.field, self.variables = text, field, variables
        self.ascii = text.translate(_SYMBOLS)
        self.token = self.previous = Token("end", "", 0)
        self.matches = _TOKEN.finditer(self.ascii)
        self.nesting = 0
        self.open_bars = self.has_compared = False
        self.take()

    def take(self) -> Token:
        self.previous, match = self.token, next(self.matches, None)
        end = Token("end", "", len(self.text.rstrip()))
        self.token = _token(match) if match else end
        return self.previous

    def fail(self, token: Token, problem: str) -> NoReturn:
        before, after = self.text[: token.start], self.text[token.start :]
        spot = ("…" + before[-24:] if len(before) > 25 else before) + "▸" + after
        raise InputError(
            self.field, f"{self.field}, at character {token.start + 1} of {quoted(spot)}: {problem}"
        )

    def build(self, token: Token, kind: str, *children: Node) -> Node:
        node = apply(kind, *children)
        if node.height > _MOST_HEIGHT:
            self.fail(token, f"more than {_MOST_HEIGHT} operations in a row. Simplify the formula.")
        if node.size > _MOST_GROWTH * len(self.text):
            self.fail(token, "too many comparisons are nested. Simplify the formula.")
        if not node.variables and not math.isfinite(node.constant):
            self.fail(token, "this has no finite value. Use numbers that float64 can hold.")
        if kind == "/" and not children[1].variables and children[1].constant == 0:
            self.fail(token, "this divides by zero.")
        return node

    def formula(self) -> Node:
        node = self.disjunction()
        if self.token.text == ",":
            self.fail(self.token, "a comma does not fit here. Write decimals with a point.")
        if self.token.kind != "end":
            self.fail(self.token, f"{quoted(self.token.text)} does not fit here. Use + - * / or ^.")
        return node

    def disjunction(self) -> Node:
        node = self.conjunction()
        while self.token.text == "or" or (self.token.text == "|" and not self.open_bars):
            operator = self.take()
            if self.token.text == "|" and self.ascii.startswith("||", operator.start):
                self.take()
            node = self.joined(operator, "max", node, self.conjunction())
        return node

    def conjunction(self) -> Node:
        node = self.comparison()
        while self.token.text == "and":
            node = self.joined(self.take(), "min", node, self.comparison())
        return node

    def joined(self, operator: Token, kind: str, left: Node, right: Node) -> Node:
        if not (is_truth(left) and is_truth(right)):
            self.fail(operator, f"{quoted(operator.text)} needs a comparison on each side.")
        return self.build(operator, kind, left, right)

    def comparison(self) -> Node:
        """A sum, or a chain such as 0 < t <= 1. A field for one number has no comparisons."""
        left, chain = self.sum(), None
        while self.token.text in _RELATIONS and self.variables:
            relation, self.has_compared = self.take(), True
            right = self.sum()
            test = compare(left, relation.text, right)
            test = self.build(relation, test.kind, *test.children)
            left, chain = right, self.build(relation, "min", chain, test) if chain else test
        return chain or left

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

    def opens_bars(self, token: Token) -> bool:
        """After a value, a bar begins the factor in 2|x|; but between comparisons it is "or"."""
        if token.text != "|" or self.open_bars:
            return False
        bars, brackets, follows_value = 1, 0, False
        for ahead in map(_token, _TOKEN.finditer(self.ascii, token.start + 1)):
            if ahead.text in _RELATIONS and self.has_compared:
                return False
            brackets += (ahead.text == "(") - (ahead.text == ")")
            if ahead.text != "|":
                follows_value = ahead.kind != "symbol" or ahead.text == ")"
            elif not brackets:
                bars += -1 if follows_value else 1
            if not bars:
                break
        return True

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
            return self.with_fraction(token, number(value))
        if token.kind == "name":
            return self.named(token)
        if token.text == "(":
            return self.arguments(1, ")")[0]
        if token.text == "|":
            return self.build(token, "abs", *self.arguments(1, "|"))
        wanted = f"a number, {', '.join(self.variables)}" if self.variables else "a number"
        found = "the end" if token.kind == "end" else quoted(token.text)
        self.fail(token, f"expected {wanted} or a bracket, but found {found}.")

    def with_fraction(self, token: Token, whole: Node) -> Node:
        end = token.start + len(token.text)
        part = _FRACTION.match(self.ascii, end)
        if not (part and int(part[1]) < int(part[2]) and _BEFORE_MIXED.search(self.ascii, 0, end)):
            return whole
        top, bar, bottom = self.take(), self.take(), self.take()
        fraction = self.build(bar, "/", number(int(top.text)), number(int(bottom.text)))
        return self.build(token, "+", whole, fraction)

    def arguments(self, count: int, closer: str) -> list[Node]:
        outer, self.open_bars = self.open_bars, closer == "|"
        nodes = []
        for expected in [","] * (count - 1) + [closer]:
            nodes.append(self.disjunction())
            if self.token.text != expected:
                self.fail(self.token, f"expected “{expected}”.")
            self.take()
        self.open_bars = outer
        return nodes

    def named(self, token: Token) -> Node:
        name = _ALIASES.get(token.text, token.text)
        if (name in self.variables or name in CONSTANTS) and name not in FUNCTIONS:
            return Node(name)
        name = _ALIASES.get(name.lower(), name.lower())
        if name in FUNCTIONS:
            if self.token.text != "(":
                if name in self.variables:  # a condition's min and max
                    return Node(name)
                self.fail(self.token, f"{token.text} needs brackets, as in {name}(…).")
            self.take()
            return self.build(token, name, *self.arguments(2 if name in ("min", "max") else 1, ")"))
        if not self.variables:
            self.fail(token, "this is not a number. Write one such as 0.5, 1e-3, 1/256 or 2^-10.")
        names = dict.fromkeys([*self.variables, *CONSTANTS, *FUNCTIONS])
        self.fail(
            token,
            f"{quoted(token.text)} is not known.{nearest_name(token.text, names)} "
            f"Use {', '.join(names)}.",
        )
