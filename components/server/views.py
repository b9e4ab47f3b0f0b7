"""The routes behind two views of a live run: its limit density, and its matrix."""

import base64
import binascii
import contextlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ncps_core import InputError, Scenario, exact, increments
from ncps_core.frontend import MatrixMotion, limit_doubt

from ..figures.style import numbers
from .live import packed, precision
from .requests import json_body
from .services import Services

_DENSITY_POINTS = 161
_LARGEST_MATRIX, _MOST_MATRIX_STEPS = 20, 4096
_MATRIX_STEPS = 200  # in one reply


def density(services: Services) -> dict[str, object]:
    """At the time `t`, or else in equilibrium, on evenly spaced positions from `low` to `high`."""
    body = json_body()
    system = services.scenarios.parse(body.get("fields")).system
    t, low, high = (_number(body, key) for key in ("t", "low", "high"))
    if not 0 < high - low < math.inf:
        raise InputError("high", "high must lie above low.")
    x = np.linspace(low, high, _DENSITY_POINTS)

    def curve(at: float) -> dict[str, object]:
        values = numbers(exact.limit_density(system, at, x))
        return {"values": values, "isEquilibrium": at == math.inf, "doubt": limit_doubt(system)}

    try:
        return curve(t)
    except exact.NoExactLaw as lack:
        needs, is_too_soon = lack.needs, lack.field == "t"
    with contextlib.suppress(InputError):
        if is_too_soon:
            return curve(math.inf)
    return {"needs": needs}


def _number(body: dict[str, Any], key: str) -> float:
    value = body.get(key)
    if not isinstance(value, int | float) or not abs(value) < 1e308:
        raise InputError(key, f"{key} must be a finite number.")
    return float(value)


def matrix(services: Services) -> dict[str, object]:
    """The steps that follow `checkpoint`: the eigenvalues, and the matrix's d² real numbers."""
    body = json_body()
    scenario = services.scenarios.parse(body.get("fields"))
    try:
        motion = _motion(scenario)
        if body.get("checkpoint") is not None:
            _restore(motion, body["checkpoint"], scenario.steps)
        steps = range(motion.step, scenario.steps)[:_MATRIX_STEPS]
        t = np.linspace(0, scenario.T, scenario.steps + 1)
        noise = increments(scenario.system.d, scenario.T, scenario.dt, seed=scenario.seed)[0]
        x, entries = [], []
        for step in steps:
            x.append(motion.advance(t[step : step + 2], noise[step : step + 1])[0])
            whole = motion.matrix()
            is_complex = np.iscomplexobj(whole)
            entries.append(np.triu(whole.real) + np.tril(whole.imag, -1) if is_complex else whole)
    except exact.NoExactLaw as lack:
        raise InputError(lack.field, f"The matrix needs {lack.needs}.") from None
    kind = precision(np.array(x))
    return {
        "steps": [step + 1 for step in steps],
        "kind": kind,
        "x": packed(np.array(x), kind),
        "entries": packed(np.array(entries), kind),
        "isComplex": is_complex,
        "checkpoint": packed(np.concatenate([[motion.step], motion.x, _basis(motion)])),
    }


def _motion(scenario: Scenario) -> MatrixMotion:
    if scenario.system.d > _LARGEST_MATRIX:
        raise exact.NoExactLaw("d", f"d ≤ {_LARGEST_MATRIX} on this page")
    if scenario.steps > _MOST_MATRIX_STEPS:
        raise exact.NoExactLaw("dt", f"at most {_MOST_MATRIX_STEPS:,} steps on this page")
    return MatrixMotion(scenario.system, scenario.seed, with_basis=True)


def _basis(motion: MatrixMotion) -> NDArray[np.float64]:
    """Its real numbers, in one row that can be written to."""
    return np.asarray(motion.basis).view(float).reshape(-1)


def _restore(motion: MatrixMotion, checkpoint: Any, steps: int) -> None:
    try:
        values = np.frombuffer(base64.b64decode(checkpoint, validate=True), "<f8")
    except (binascii.Error, TypeError, ValueError):
        values = np.zeros(0)
    first, x, basis = np.split(values, [1, 1 + motion.x.size])
    whole = basis.size == _basis(motion).size and np.isfinite(values).all()
    if not (whole and 0 < first[0] < steps and abs(basis).max() < 2):
        raise InputError("checkpoint", "The matrix's checkpoint is damaged. Start the run again.")
    motion.step, motion.x = int(first[0]), x
    _basis(motion)[:] = basis
