"""The start "equilibrium", and the models that may have it. `_stepping/draws.py` draws it."""

import numpy as np

from .._errors import InputError
from .._io.shapes import EQUILIBRIUM
from .._kernels.runtime.jit import Floats
from ..families import Circle, Dyson, Jacobi, Wishart
from .coefficients import Coefficients

# The families whose laws have a sampler for t = ∞.
_HELD_BY_A_DRIFT, _BOUNDED = (Dyson, Wishart), (Circle, Jacobi)


def names_equilibrium(x0: object) -> bool:
    return isinstance(x0, str) and x0.strip().lower() == EQUILIBRIUM


def stand_in(d: int) -> Floats:
    """Distinct points inside every family's domain, for the checks that need some positions."""
    return np.linspace(0.1, 0.9, d)


def check_equilibrium(model: Coefficients) -> None:
    if needs := _lack(model):
        raise InputError(
            "x0",
            f"x0 = {EQUILIBRIUM} is an exact draw, which needs {needs}. Change the model, or "
            f"give positions, such as {model.family.defaults['x0']}.",
        )


def _lack(model: Coefficients) -> str | None:
    family, theta = model.family, model.confinement
    if not isinstance(family, _HELD_BY_A_DRIFT + _BOUNDED):
        return "the family dyson, circle, wishart or jacobi"
    if isinstance(family, _HELD_BY_A_DRIFT) and (theta is None or theta <= 0):
        return "the drift −θx with θ above 0, such as -x"
    if isinstance(family, _BOUNDED) and theta != 0:
        return f"the drift 0 in the family {family.name}"
    if not isinstance(model.gamma, float):
        return "one γ for all pairs"
    if not isinstance(model.sigma, float):
        return "one number σ for all particles"
    if (family.is_ring or model.is_free) and model.sigma**2 <= 1e-40 * model.gamma:
        return "noise: σ above 0"
    return None
