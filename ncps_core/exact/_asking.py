"""From a caller's arguments to a question for the family."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, positive_number, quoted
from .._kernels.jit import Floats
from .._laws.laws import Laws
from .._model.arrays import real_array
from .._model.system import ParticleSystem, coefficients
from ..families._family import dynamics_of, parameters


def laws_of(system: ParticleSystem) -> Laws:
    """Those that its family names."""
    model = coefficients(system)
    return dynamics_of(model.family).laws(model, *parameters(model.family).values())


def times(t: ArrayLike) -> Floats:
    values = real_array("t", t)
    if not np.all((values >= 0) & np.isfinite(values)):
        raise InputError("t", f"t = {quoted(t)} must be finite, and 0 or more.")
    return values


def one_time(t: ArrayLike) -> float:
    if (values := times(t)).size != 1:
        raise InputError("t", f"t = {quoted(t)} must be one time. Call once for each.")
    return values.item()


def is_equilibrium(t: object) -> bool:
    return isinstance(t, float | np.floating) and bool(t == math.inf)


def later_time(t: float) -> float:
    """One time after the start, or infinity for equilibrium."""
    return math.inf if is_equilibrium(t) else positive_number("t", t)
