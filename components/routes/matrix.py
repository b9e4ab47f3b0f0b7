"""The route that serves, chunk by chunk, the random matrix on a live run's noise."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ncps_core import InputError, Scenario, exact, increments
from ncps_core._dashboard import MatrixMotion

from ..encoding import float_type, to_base64
from ..server.requests import json_body
from ..server.services import Services

_MAX_MATRIX_D, _MAX_MATRIX_STEPS = 20, 4096
_MATRIX_STEPS = 200  # in one reply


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
    except exact.NoExactLaw as no_law:
        raise InputError(no_law.field, f"The matrix needs {no_law.needs}.") from None
    kind = float_type(np.array(x))
    return {
        "steps": [step + 1 for step in steps],
        "kind": kind,
        "x": to_base64(np.array(x), kind),
        "entries": to_base64(np.array(entries), kind),
        "isComplex": is_complex,
        "checkpoint": to_base64(np.concatenate([[motion.step], motion.x, _basis(motion)])),
    }


def _motion(scenario: Scenario) -> MatrixMotion:
    if scenario.system.d > _MAX_MATRIX_D:
        raise exact.NoExactLaw("d", f"d ≤ {_MAX_MATRIX_D} on this page")
    if scenario.steps > _MAX_MATRIX_STEPS:
        raise exact.NoExactLaw("dt", f"at most {_MAX_MATRIX_STEPS:,} steps on this page")
    return MatrixMotion(scenario.system, scenario.seed, with_basis=True)


def _basis(motion: MatrixMotion) -> NDArray[np.float64]:
    """Its real numbers, in one row that can be written to."""
    return np.asarray(motion.basis).view(float).reshape(-1)


def _restore(motion: MatrixMotion, checkpoint: Any, steps: int) -> None:
    try:
        values = np.frombuffer(base64.b64decode(checkpoint, validate=True), "<f8")
    except TypeError, ValueError:
        values = np.zeros(0)
    first, x, basis = np.split(values, [1, 1 + motion.x.size])
    whole = basis.size == _basis(motion).size and np.isfinite(values).all()
    if not (whole and 0 < first[0] < steps and abs(basis).max() < 2):
        raise InputError("checkpoint", "The matrix's checkpoint is damaged. Start the run again.")
    motion.step, motion.x = int(first[0]), x
    _basis(motion)[:] = basis
