"""Formulas as MathML, which the browser draws itself."""

from math_core import LatexToMathML


def mathml(latex: str) -> str:
    markup = LatexToMathML().convert_with_local_state(latex, displaystyle=True)
    # WebKit stacks a macron's whole box on the letter, so that it floats. An underscore sits right.
    return markup.replace(">\N{MACRON}</mo></mover>", ">_</mo></mover>")
