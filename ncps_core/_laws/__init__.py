"""The exact laws of each family. A family that is not listed has none, and says so."""

from .._model.coefficients import Coefficients
from ..families import Circle, Dyson, Family, Hyperbolic, Jacobi, Wishart
from ..families._family import parameters
from .circular import CircularLaws
from .gaussian import GaussianLaws
from .hyperbolic import HyperbolicLaws
from .jacobi import JacobiLaws
from .laguerre import LaguerreLaws
from .laws import Laws

LAWS: dict[type[Family], type[Laws]] = {
    Dyson: GaussianLaws,
    Circle: CircularLaws,
    Hyperbolic: HyperbolicLaws,
    Wishart: LaguerreLaws,
    Jacobi: JacobiLaws,
}


def laws_for(model: Coefficients) -> Laws:
    laws = next((LAWS[kind] for kind in type(model.family).__mro__ if kind in LAWS), Laws)
    return laws(model, *parameters(model.family).values())
