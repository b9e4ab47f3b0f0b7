"""A tree as plain text, to show back how a formula was read. It parses to the same tree."""

from .tree import Node

_LEVELS = {"+": 0, "-": 0, "*": 1, "/": 1, "neg": 2, "^": 3}
_ATOM = 4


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
