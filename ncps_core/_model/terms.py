"""The equation's two terms in NumPy, in x, for those who write a scheme of their own."""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from .._formula.tree import Node
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from ..families._family import dynamics_of, parameters
from .coefficients import Coefficients, sigma_values
from .functions import Function, OnPaths


def _by_particle(field: str, value: ArrayLike, d: int) -> Floats:
    array = real_array(field, value, copy=False)
    if array.shape[-1:] != (d,):
        raise InputError(
            field, f"{field} has the shape {array.shape}, but its last axis must have d = {d}."
        )
    return array


def _on_paths(function: Function, x: Floats, t: float) -> Floats:
    values = OnPaths(function)(x.reshape(-1, x.shape[-1]), t)
    return values.reshape(x.shape + values.shape[2:])


@np.errstate(all="ignore")
def velocity(model: Coefficients, positions: ArrayLike, t: float) -> Floats:
    x, gamma = _by_particle("x", positions, model.d), model.gamma
    total = np.array(
        _on_paths(model.function, x, t) if model.function else model.drift_values(x, t)
    )
    dynamics = dynamics_of(model.family)
    if walls := parameters(model.family).values():
        total += gamma * dynamics.own(x, *walls)
    if model.is_free:
        return total
    for k in range(1, model.d):
        weight = gamma if isinstance(gamma, float) else gamma.diagonal(k)
        push = np.where(weight, weight * dynamics.pair(x[..., k:], x[..., :-k]), 0.0)
        total[..., k:] += push
        total[..., :-k] -= push
    return total


@np.errstate(all="ignore")
def noise(model: Coefficients, positions: ArrayLike, t: float, increments: ArrayLike) -> Floats:
    x, dW = _by_particle("x", positions, model.d), _by_particle("dW", increments, model.d)
    if x.ndim > 1 and dW.ndim > 1 and x.shape != dW.shape:
        raise InputError("dW", f"dW has the shape {dW.shape}, but x has {x.shape}.")
    (x, dW), sigma = np.broadcast_arrays(x, dW), model.sigma
    if isinstance(sigma, Function):
        return times_noise(_on_paths(sigma, x, t), dW)
    if isinstance(sigma, Node):
        return times_noise(sigma_values(sigma, x, t), dW)
    if np.ndim(sigma) == 2:
        return np.asarray(dW @ model.sigma_columns)
    chart = model.chart
    return np.asarray(sigma * dW * (chart.volatility(x.clip(*model.family.domain)) if chart else 1))


@np.errstate(all="ignore")
def times_noise(sigma: Floats, dW: Floats) -> Floats:
    """σ has the shape of dW where it is diagonal, and one more axis where it is not."""
    return np.asarray((sigma * dW[..., None, :]).sum(-1) if sigma.ndim > dW.ndim else sigma * dW)
