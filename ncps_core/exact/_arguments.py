"""Checks the arguments of the public functions, and finds the family's laws."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, positive_number, quoted
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._laws import laws_for
from .._laws.laws import Laws
from .._model.system import ParticleSystem, coefficients


def laws_of(system: ParticleSystem) -> Laws:
    """The object that holds the exact laws of `system`, which the functions of `exact` ask.

    Example:
        >>> from ncps_core import ParticleSystem, frontend
        >>> frontend.laws_of(ParticleSystem([0, 0, 0])).limit_name
        'Semicircle'
    """
    return laws_for(coefficients(system))


def limit_doubt(system: ParticleSystem) -> str:
    """A sentence if βd is too small for `system` to be near its limit for large d; or "".

    The limits hold at a fixed β. On the line, the variance is (2/β − 1)/d above theirs.

    Example:
        >>> from ncps_core import ParticleSystem, frontend
        >>> frontend.limit_doubt(ParticleSystem([0] * 100))
        ''
    """
    return "" if system.family.is_ring else noise_doubt(system)  # the uniform law holds at any d


def noise_doubt(system: ParticleSystem) -> str:
    """The same for a computed density, which is a limit on the circle too."""
    beta, d = system.beta or math.inf, system.d
    if (2 / beta - 1) / d <= 0.2:
        return ""
    return (
        f"The limit for large d needs a large βd. Here βd = {beta * d:.3g}, so the noise spreads "
        "the particles beyond it."
    )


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
