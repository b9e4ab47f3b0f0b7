"""Formulas as MathML, which the browser draws itself."""

from math_core import LatexToMathML


def mathml(latex: str) -> str:
    return LatexToMathML().convert_with_local_state(latex, displaystyle=True)
