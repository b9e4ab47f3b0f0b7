"""What the laws need from a model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, quoted
from .._kernels.jit import Floats
from .._model.arrays import real_array
from .._model.coefficients import Coefficients
from .._model.system import ParticleSystem, coefficients
from ..families._family import dynamics_of


class NoExactLaw(InputError):
    """The formula does not hold for this model. `needs` says what would have to change."""

    def __init__(self, field: str, needs: str) -> None:
        super().__init__(field, needs)
        self.needs = needs

    def __str__(self) -> str:
        return f"This law needs {self.needs}."


def _on_the_line(system: ParticleSystem) -> Coefficients:
    model = coefficients(system)
    if not dynamics_of(model.family).is_the_papers:
        raise NoExactLaw("family", "the family dyson")
    if model.is_free:
        raise NoExactLaw("gamma", "γ above 0")
    return model


def confinement(system: ParticleSystem) -> float:
    model = _on_the_line(system)
    if model.confinement is None:
        raise NoExactLaw("drift", "the drift 0 or −θx")
    return model.confinement


def times(t: ArrayLike) -> Floats:
    values = real_array("t", t)
    if not np.all((values >= 0) & np.isfinite(values)):
        raise InputError("t", f"t = {quoted(t)} must be finite, and 0 or more.")
    return values


def one_time(t: ArrayLike) -> float:
    if (values := times(t)).size != 1:
        raise InputError("t", f"t = {quoted(t)} must be one time. Call once for each.")
    return values.item()


def clock(system: ParticleSystem, t: ArrayLike) -> Floats:
    """τ = (1 − e^{−2θt})/(2θ), which is t when θ = 0."""
    theta, t = confinement(system), times(t)
    with np.errstate(over="ignore"):
        tau = -np.expm1(-2 * theta * t) / (2 * theta) if theta else t
    if not np.all(tau < 1e200):
        raise NoExactLaw("t", "a shorter time, because its values overflow")
    return tau


def uniform_gamma(system: ParticleSystem) -> float:
    model = _on_the_line(system)
    if not isinstance(model.gamma, float):
        raise NoExactLaw("gamma", "one γ for all pairs")
    return model.gamma


def uniform_sigma(system: ParticleSystem) -> float:
    model = _on_the_line(system)
    if not isinstance(model.sigma, float):
        raise NoExactLaw("sigma", "one σ for all particles")
    return abs(model.sigma)


def rounded_beta(beta: float, allowed: tuple[int, ...]) -> int | None:
    """The allowed value that β stands for, whatever rounding made of 2γ/σ²."""
    return next((each for each in allowed if math.isclose(beta, each, rel_tol=1e-9)), None)


def classical_beta(system: ParticleSystem, allowed: tuple[int, ...]) -> int:
    uniform_gamma(system), uniform_sigma(system)
    if beta := rounded_beta(system.beta or 0, allowed):
        return beta
    choices = f"{', '.join(map(str, allowed[:-1]))} or {allowed[-1]}"
    raise NoExactLaw("gamma", f"β = 2γ/σ² to be {choices}")


def centre(system: ParticleSystem, t: ArrayLike) -> Floats:
    """Where the drift has carried the one point at which all particles started."""
    if np.ptp(system.x0):
        raise NoExactLaw("x0", "all particles to start at one point")
    return np.asarray(system.x0[0] * np.exp(-confinement(system) * times(t)))
