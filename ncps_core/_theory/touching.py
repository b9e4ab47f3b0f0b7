"""Whether the chance that the true particles touch can be computed, and from which gaps."""

from enum import Enum, auto

import numpy as np

from .._kernels.runtime.jit import Floats
from .._model import poles
from .._model.coefficients import Coefficients
from .._model.system import ParticleSystem, coefficients
from .collisions import SLACK, variances
from .meetings import bridge_time
from .verdict import verdict


class Touches(Enum):
    NEVER = auto()
    BY_NOISE = auto()  # some gap is a Bessel process that can reach 0
    BY_DRIFT = auto()  # they are certain to meet, where the drift has a pole
    UNKNOWN = auto()


def touches(system: ParticleSystem, T: float, t0: float = 0.0) -> Touches:
    model, can_collide = coefficients(system), verdict(system, T).can_collide
    if not can_collide:
        return Touches.UNKNOWN if can_collide is None else Touches.NEVER
    if poles.factors(*model.formulas) and (meeting := bridge_time(model, T)):
        return Touches.BY_DRIFT if meeting > t0 else Touches.UNKNOWN
    return Touches.BY_NOISE if bessel_orders(model)[0].any() else Touches.BY_DRIFT


def bessel_orders(model: Coefficients) -> tuple[Floats, Floats]:
    """For each of the d + 1 gaps, ν = 1 − δ/2, or 0 if it cannot close; and its noise c²."""
    sigma: Floats = np.asarray(model.sigma)
    own, between = variances(sigma, model.d)
    variance, kappa = np.concatenate([[0], between, [0]]), 2 * model.strengths
    if model.family.is_ring:
        variance[-1] = variances(sigma[[0, -1]] if sigma.ndim else sigma, 2)[1].item()
    for end in (0, -1)[: len(model.wall_strengths)]:
        variance[end], kappa[end] = own[end], kappa[end] / 2
    closes = variance > 2 * kappa * SLACK
    return np.where(closes, 0.5 - kappa / np.where(closes, variance, 1), 0.0), variance
