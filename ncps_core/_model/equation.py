"""The model's equation, as it now stands, in LaTeX."""

from .._formula.latex import latex, number_latex
from .._formula.tree import Node
from ..families._family import dynamics_of, parameters
from .coefficients import Coefficients
from .functions import Function

_SYMBOLS = {"x": "X^i"}
_LONGEST_FORMULA = 25  # operations; a longer one is shown by its symbol


def _term(text: str) -> str:
    return f" {text}" if text.startswith("-") else f" + {text}"


def equation_of(model: Coefficients) -> str:
    gamma, sigma, formulas = model.gamma, model.sigma, model.formulas
    dynamics = dynamics_of(model.family)
    strength = number_latex(gamma) if isinstance(gamma, float) else r"\gamma_{ij}"
    velocity = dynamics.latex(strength, *map(number_latex, parameters(model.family).values()))
    if model.confinement != 0:
        shown = len(formulas) == 1 and formulas[0].size <= _LONGEST_FORMULA
        drift = latex(formulas[0], _SYMBOLS) if shown else "b^i(X^i)"
        velocity = rf"\Big({velocity}{_term(drift)}\Big)"
    if isinstance(sigma, Node | Function):
        is_full = isinstance(sigma, Function) or "j" in sigma.variables  # a function may be either
        scale = r"\sigma_{ij}(X, t)" if is_full else r"\sigma_i(X, t)"
        if isinstance(sigma, Node) and sigma.size <= _LONGEST_FORMULA:
            scale = latex(sigma, _SYMBOLS)
            is_open = sigma.kind in ("+", "-") or (is_full and scale.startswith("-"))
            scale = rf"\left({scale}\right)" if is_open else scale
        noise = _term(rf"\sum_j {scale}\,dW^j" if is_full else rf"{scale}\,dW^i")
    elif isinstance(sigma, float) and dynamics.chart:
        scale = rf"{number_latex(2 * sigma)}\,{dynamics.chart.volatility_latex}"
        noise = _term(rf"{scale}\,dW^i") if sigma else ""
    elif isinstance(sigma, float):
        noise = _term(("" if sigma == 1 else rf"{number_latex(sigma)}\,") + "dW^i") if sigma else ""
    else:
        noise = _term(r"\sigma_i\,dW^i" if sigma.ndim == 1 else r"\sum_j \sigma_{ij}\,dW^j")
    return rf"dX^i = {velocity}\,dt{noise}, \quad i = 1, \dots, {model.d}"
