"""Means that Itô's formula gives at every time and every d."""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import positive_number
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._model.system import ParticleSystem
from ._asking import laws_of, times


def moments(system: ParticleSystem, t: ArrayLike) -> dict[str, Floats]:
    """The exact means at the times `t` that the family has, by name, such as “‖X‖²”."""
    return {m.name: np.asarray(m.mean(times(t)))[()] for m in laws_of(system).moments()}


def moment_density(system: ParticleSystem, t: float, value: ArrayLike) -> Floats:
    """The whole law of the first of them, where it is a scaled non-central χ²."""
    first, *_ = laws_of(system).moments()
    return first.density(positive_number("t", t), real_array("value", value))
