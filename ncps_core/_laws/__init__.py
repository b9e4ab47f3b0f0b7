"""The exact laws of each family. A family that is not listed has none, and says so."""

from ..families import Circle, Dyson, Family, Hyperbolic, Jacobi, Wishart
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
