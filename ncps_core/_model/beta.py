"""β in place of γ."""

import numpy as np

from .._errors import InputError, quoted
from .._formula.parse import parse
from .._formula.tree import SIGMA_VARIABLES, value_of
from .._io.arrays import real_array
from .._io.numbers import read_number_in_d
from ..families import Family
from ..families._family import parameter_names


def beside_gamma() -> InputError:
    return InputError("beta", "beta sets γ = βσ²/2, so give either beta or gamma, and not both.")


def checked_beta(beta: float | str, d: int) -> float:
    value = real_array("beta", read_number_in_d(beta, "beta", d) if isinstance(beta, str) else beta)
    if value.ndim or not 0 <= value < np.inf:
        raise InputError("beta", f"beta = {quoted(beta)} must be one finite number, 0 or more.")
    return float(value) + 0.0


def gamma_for(beta: float, sigma: object, d: int, family: Family) -> float:
    """γ = βσ²/2, for a σ that is a number or a formula in d alone."""
    if isinstance(sigma, str):
        formula = parse(sigma, "sigma", SIGMA_VARIABLES)
        sigma = value_of(formula, d=d) if formula.variables <= {"d"} else None
    if sigma is None or callable(sigma) or (size := real_array("sigma", np.asarray(sigma))).ndim:
        raise InputError(
            "beta",
            "beta sets γ = βσ²/2, so sigma must be one number, the same for all particles and at "
            "all times. Beside this sigma, give gamma in place of beta.",
        )
    if not size:
        raise InputError("beta", "beta = 2γ/σ² has no value at sigma = 0. Give gamma in its place.")
    if not beta and parameter_names(family):
        raise InputError(
            "beta",
            f"beta = 0 leaves {family.name} nothing to keep the particles off its walls. Give a "
            "number above 0, or choose a family without walls.",
        )
    gamma = beta * (float(size) * float(size)) / 2
    if not gamma <= 1e100 or (beta and not gamma):
        raise InputError(
            "beta",
            f"beta = {beta:g} and sigma = {size:g} put γ = βσ²/2 out of range. Rescale them.",
        )
    return gamma
