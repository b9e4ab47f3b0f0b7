"""Conditions on a model. Each returns the value that a law needs, or raises `NoExactLaw`."""

import math

import numpy as np

from .._errors import InputError
from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients


class NoExactLaw(InputError):
    """The `InputError` for a model that an exact law does not cover.

    Attributes:
        field: the argument that would have to change, such as "drift".
        needs: what the law needs of it, in words.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> try:
        ...     exact.second_moment(ParticleSystem([0, 1], drift="-x^3"), 1.0)
        ... except exact.NoExactLaw as error:
        ...     print(error.field)
        drift
    """

    def __init__(self, field: str, needs: str) -> None:
        super().__init__(field, needs)
        self.needs = needs

    def __str__(self) -> str:
        return f"This law needs {self.needs}."


class OnlyInEquilibrium(NoExactLaw):
    """The time is one that the model reaches, but the family's formulas do not cover."""


def uniform_gamma(model: Coefficients) -> float:
    """It may be 0."""
    if not isinstance(model.gamma, float):
        raise NoExactLaw("gamma", "one γ for all pairs")
    return model.gamma


def repulsion(model: Coefficients) -> float:
    if not (gamma := uniform_gamma(model)):
        raise NoExactLaw("gamma", "repulsion: γ above 0")
    return gamma


def constant_sigma(model: Coefficients) -> float | Floats:
    if not isinstance(model.sigma, float | np.ndarray):
        raise NoExactLaw("sigma", "a σ that does not depend on x or t")
    return model.sigma


def uniform_sigma(model: Coefficients) -> float:
    if not isinstance(model.sigma, float):
        raise NoExactLaw("sigma", "one σ for all particles")
    return abs(model.sigma)


def no_drift(model: Coefficients) -> None:
    if model.confinement != 0:
        raise NoExactLaw("drift", "the drift 0")


def noisy_beta(model: Coefficients) -> float:
    gamma, noise = repulsion(model), uniform_sigma(model) ** 2
    if noise <= 1e-40 * gamma:
        raise NoExactLaw("sigma", "noise: σ above 0")
    return 2 * gamma / noise


def rounded_beta(beta: float, allowed: tuple[int, ...]) -> int | None:
    """The allowed value that β stands for, whatever rounding made of 2γ/σ²."""
    return next((each for each in allowed if math.isclose(beta, each, rel_tol=1e-9)), None)


def classical_beta(model: Coefficients, allowed: tuple[int, ...]) -> int:
    gamma, noise = uniform_gamma(model), uniform_sigma(model) ** 2
    if noise and (beta := rounded_beta(2 * gamma / noise, allowed)):
        return beta
    choices = f"{', '.join(map(str, allowed[:-1]))} or {allowed[-1]}"
    raise NoExactLaw("gamma", f"β = 2γ/σ² to be {choices}")


def start_time(model: Coefficients) -> float:
    """To start in equilibrium is to have started anywhere, infinitely long ago."""
    return -math.inf if model.starts_in_equilibrium else 0.0


def equilibrium(model: Coefficients, t: float | Floats) -> None:
    if np.any(np.isfinite(t - start_time(model))):
        raise OnlyInEquilibrium("t", "equilibrium, t = ∞, in this family")


def bounded(values: Floats) -> Floats:
    if not np.all(values < 1e200):
        raise NoExactLaw("t", "a shorter time, because its values overflow")
    return values
