"""Checks that the drift and σ have values where a run starts.

A `ParticleSystem` does not know its start time, so it checks only the parts without t. The others
wait for `check_start`, and are never evaluated before that time.
"""

from collections.abc import Callable

import numpy as np

from .._errors import InputError
from .._formula.tree import Node
from .._kernels.runtime.jit import Floats
from .coefficients import Coefficients, sigma_values
from .domain import check_drift_at_walls
from .functions import Function

_TRIED_PATHS = 8
_JUST_AFTER = (1 + 1e-11, 1 + 1e-7)


def check_timeless_parts(model: Coefficients) -> None:
    _check_parts(model, model.x0, 0.0, timed=False)


def check_start(model: Coefficients, t0: float = 0.0, x0: Floats | None = None) -> None:
    """`x0` has the paths' own starts. If only some are bad, those diverge, and the run says so."""
    rows = model.x0[None] if x0 is None else x0[~np.isnan(x0[:, 0])][:_TRIED_PATHS]
    errors = []
    for x in rows:
        try:
            return _check_parts(model, x, t0, timed=True)
        except InputError as error:
            errors.append(error)
    if errors:
        raise errors[0]


def _check_parts(model: Coefficients, x: Floats, t0: float, timed: bool) -> None:
    sigma = model.sigma
    if isinstance(sigma, Function) and sigma.is_timed == timed:
        _check_part("sigma", sigma.tried, x, t0)
    if isinstance(sigma, Node) and ("t" in sigma.variables) == timed:
        _check_part("sigma", lambda x, t: sigma_values(sigma, x, t), x, t0)
    if model.is_timed == timed:
        drift = model.function.tried if model.function else model.drift_values
        domain = np.nextafter(model.family.domain, 0.5)  # x·log(x) may start at 0
        _check_part("drift", lambda x, t: drift(x.clip(*domain), t), x, t0)
        check_drift_at_walls(model, t0)


def _check_part(field: str, part: Callable[[Floats, float], Floats], x: Floats, t0: float) -> None:
    values = part(x, t0)
    if t0:  # rounding can leave a pole finite, as that of tan(t) at π/2
        near, far = (abs(part(x, t0 * factor)) for factor in _JUST_AFTER)
        is_pole = (abs(values) / 10 > near) & (near / 10 > far)
        values = np.where(is_pole, np.copysign(np.inf, values), values)
    check_values(field, values, x, t0)


def check_values(field: str, values: Floats, x: Floats, t0: float = 0.0) -> None:
    if (bad := np.argwhere(~np.isfinite(values))).size:
        i, when = int(bad[0, 0]), f" and t0 = {t0:.12g}" if t0 else ""
        raise InputError(
            field,
            f"{field} is {values[tuple(bad[0])]} at the start, for particle {i + 1} at x = "
            f"{x[i]:g}{when}. Change the formula or the start.",
        )
