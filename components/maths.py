"""Formulas as MathML, which the browser draws itself."""

from math_core import LatexToMathML

from .parts import Element, div


def mathml(latex: str) -> str:
    return LatexToMathML().convert_with_local_state(latex, displaystyle=True)


def maths(latex: str) -> Element:
    """Dash has no MathML elements, so assets/page/maths.js fills this one from its attribute."""
    return div(None, "maths", data_mathml=mathml(latex))
