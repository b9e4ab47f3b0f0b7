"""A tree as LaTeX. Only our own symbols and numbers are written, never the user's text."""

from collections.abc import Mapping

from .tree import Node

_SUM, _PRODUCT, _ATOM = range(3)
_NAMES = {"atan": r"\arctan", "sign": r"\operatorname{sign}"}


def number_latex(value: float) -> str:
    mantissa, _, exponent = f"{value:.6g}".partition("e")
    if not exponent:
        return mantissa
    return ("" if mantissa == "1" else rf"{mantissa}\times ") + f"10^{{{int(exponent)}}}"


def _level(node: Node) -> int:
    if node.kind in ("+", "-", "neg") or node.value < 0:
        return _SUM
    in_powers_of_ten = node.kind == "number" and "^" in number_latex(node.value)
    return _PRODUCT if node.kind in ("*", "/", "^") or in_powers_of_ten else _ATOM


def _unsigned(text: str) -> str:
    return rf"\left({text}\right)" if text.startswith("-") else text


def latex(node: Node, symbols: Mapping[str, str]) -> str:
    def within(child: Node, level: int = _SUM) -> str:
        text = latex(child, symbols)
        return text if _level(child) >= level else rf"\left({text}\right)"

    if node.kind == "number":
        return number_latex(node.value)
    if not node.children:
        return symbols.get(node.kind, r"\pi " if node.kind == "pi" else node.kind)
    left, right = node.children[0], node.children[-1]
    match node.kind:
        case "+" | "-":
            return f"{within(left)} {node.kind} {_unsigned(within(right, _PRODUCT))}"
        case "neg":
            return f"-{_unsigned(within(left, _PRODUCT))}"
        case "*":
            first = within(left, _SUM if left.kind == "neg" else _PRODUCT)
            second = _unsigned(within(right, _PRODUCT))
            needs_dot = second.lstrip("{")[0].isdigit() or second.startswith(r"\frac")
            return first + (r"\cdot " if needs_dot else r"\,") + second
        case "/":
            if left.kind == "neg":
                return rf"-\frac{{{within(left.children[0])}}}{{{within(right)}}}"
            return rf"\frac{{{within(left)}}}{{{within(right)}}}"
        case "^":
            base = within(left, _ATOM)
            base = f"({base})" if left.kind == "x" and "^" in base else base
            return f"{{{base}}}^{{{within(right)}}}"
        case "sqrt":
            return rf"\sqrt{{{within(left)}}}"
        case "abs":
            return rf"\left|{within(left)}\right|"
    name = _NAMES.get(node.kind, "\\" + node.kind)
    return rf"{name}\left({', '.join(map(within, node.children))}\right)"
