"""A tree as plain text, to show back how a formula was read. It parses to the same tree."""

import re

from .tree import Node

_LEVELS = {"+": 0, "-": 0, "*": 1, "/": 1, "neg": 2, "^": 3}
_ATOM = 4
_NUMBER = r"[\d.]++(?:[eE][-+]?\d+)?+"
# An exponent without brackets, and what its writer may have meant to be in it too.
_OPEN_EXPONENT = re.compile(
    rf"(?<![A-Za-z])e\^([-−]?(?:{_NUMBER}|[a-z])(?:\^\d+)?+)(\s?[*/]?\s?(?:[a-z]\b|{_NUMBER}))"
    rf"|\^([-−]?{_NUMBER})([a-z]\b|(?<=\D1)/\d+)"
)


def plain(node: Node) -> str:
    def within(child: Node, level: int) -> str:
        return plain(child) if _LEVELS.get(child.kind, _ATOM) >= level else f"({plain(child)})"

    if node.kind == "number":
        return repr(node.value).removesuffix(".0")
    if not node.children:
        return node.kind
    if node.kind not in _LEVELS:
        return f"{node.kind}({', '.join(map(plain, node.children))})"
    left, right, level = node.children[0], node.children[-1], _LEVELS[node.kind]
    if node.kind == "neg":
        return f"-{within(left, level + 1)}"
    if node.kind == "^":
        return f"{within(left, _ATOM)}^{within(right, _ATOM)}"
    operator = node.kind if level else f" {node.kind} "
    return within(left, level) + operator + within(right, level + 1)


def doubt(text: str) -> str | None:
    """A hint, if the writer may have meant something other than what the parser reads."""
    if match := _OPEN_EXPONENT.search(text.replace("**", "^")):
        exponent = "".join(filter(None, match.groups()))
        whole = f"exp({exponent})" if match.group(1) else f"^({exponent})"
        return f"for a longer exponent, write {whole}"
    if re.search(r"X\^i", text):
        return "that is a power: a particle's own position is x"
    if re.search(r"(?<![A-Za-z])[xX]\((?:[it]\s?[-+]\s?)?\d+\)", text):
        return "that is a product: a formula sees only the particle's own position, x"
    return None
