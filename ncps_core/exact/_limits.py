"""The density of a large crowd."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import positive_number
from .._kernels.jit import Floats
from .._laws.free_convolution import free_density
from .._model.arrays import real_array
from .._model.system import ParticleSystem
from ._conditions import clock, confinement, uniform_gamma, uniform_sigma


def limit_density(system: ParticleSystem, t: float, x: ArrayLike) -> Floats:
    """The density at `x` that the particles tend to for large d, from any start. Its mass is 1."""
    t = positive_number("t", t)
    uniform_sigma(system)
    unit = math.sqrt(uniform_gamma(system) * system.d) * math.sqrt(clock(system, t))
    start = system.x0 * np.exp(-confinement(system) * t)
    return free_density(start, unit, real_array("x", x))
