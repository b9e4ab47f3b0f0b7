"""What is known of each path once it has been stepped: one record a path, for all its readers."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._formula.algebra import substitute
from .._formula.tree import Node
from .._kernels.monitors.hazards import LARGE_OVERSHOOT, OVERSHOOTS_IN_A_ROW, Overshoots, PoleSteps
from .._kernels.runtime.jit import Floats
from .._model import poles
from .._model.coefficients import Coefficients

Findings = NDArray[Any]

FINDINGS = np.dtype(
    [
        ("min_gap", "<f8"),
        ("crossings", "<i8"),
        ("first_crossing", "<i8", 3),  # the step, and the pair
        ("stop_step", "<i8"),  # 0 unless it diverged
        ("stop_cause", "<i8"),
        ("event_step", "<i8"),  # after which it met the condition to stop, or −1
        ("opening", "<i8"),  # why its first step was implicit, or 0
        ("flagged", "<i8"),  # the steps that the scheme's own note is about
        ("pole", "<f8", 2),  # x and t, as `poles.locate` gives them
        ("pole_of_sigma", "?"),
        ("stable_halvings", "<i8"),  # of the step, to make it stable for the drift; 0 if it is
        ("checked", "?"),
        ("error", "<f8"),  # infinite if the path or its check is lost
        ("check_lost", "?"),
        ("ends_badly", "?"),  # the error is that of a drift that soars in the last step
        ("check_step", "<f8"),  # as a multiple of the run's
    ]
)
_MOST_HALVINGS = 400


def met_a_pole(findings: Findings) -> NDArray[np.bool_]:
    return np.asarray(~np.isnan(findings["pole"]).all(axis=1))


def singular_formulas(model: Coefficients, n: int) -> list[Node]:
    """The nth drift formula, and then σ's diagonal, where they are formulas."""
    sigmas = [model.sigma] if isinstance(model.sigma, Node) else []
    return [*model.formulas[n : n + 1], *(substitute(s, {"j": Node("i")}) for s in sigmas)]


def record_poles(findings: Findings, model: Coefficients, pole_steps: PoleSteps, T: float) -> None:
    findings["pole"] = np.nan
    if not pole_steps.strength.any():
        return
    particles = np.clip(np.nan_to_num(pole_steps.particle), 0, model.d - 1).astype(int)
    owners = np.where(pole_steps.strength > 0, particles * (len(model.formulas) > 1), -1)
    for n in np.unique(owners[owners >= 0]):
        lanes = np.flatnonzero(owners == n)
        step = (pole_steps.start[:, lanes], pole_steps.end[:, lanes])
        for point in step:
            point[0] = model.position(point[0])
        for place, formula in enumerate(singular_formulas(model, n)):
            x, t = poles.locate(formula, *step, particles[lanes] + 1.0, model.d)
            met = ~np.isnan(x) | (t < T * (1 - 1e-12))  # a run may end at a pole in time
            findings["pole"][lanes[met]] = np.column_stack([x, t])[met]
            findings["pole_of_sigma"][lanes[met]] = place == bool(model.formulas)


def record_instability(
    findings: Findings,
    model: Coefficients,
    overshoots: Overshoots,
    start: Floats,
    t0: float,
    h: float,
) -> None:
    if not overshoots.last_x.size:
        return
    suspect = (overshoots.in_a_row >= OVERSHOOTS_IN_A_ROW) | (findings["stop_step"] > 0)
    lanes = np.flatnonzero(suspect & ~met_a_pole(findings))
    for x, t in (
        (overshoots.during_x, overshoots.during_t),
        (overshoots.before_x, overshoots.before_t),
    ):
        if lanes.size:
            halvings = _halvings(model, x.T[lanes], t[lanes], h)
            findings["stable_halvings"][lanes[halvings > 0]] = halvings[halvings > 0]
    # An implicit scheme hides a first step that throws the crowd inside out: it sorts it again.
    width = np.ptp(start, axis=1, keepdims=True)
    least_kick = np.where(width > 0, LARGE_OVERSHOOT * width, np.inf)
    at_start = _halvings(model, start, np.full(len(start), t0), h, least_kick)
    findings["stable_halvings"] = np.where(at_start, at_start, findings["stable_halvings"])


def _halvings(
    model: Coefficients, x: Floats, t: Floats, h: float, least_kick: Floats | float = 0.0
) -> NDArray[np.int64]:
    """0 where the drift's own Euler step from x is stable; else halvings that make it amply so."""

    def drift(at: Floats) -> Floats:
        if model.function:
            return np.array(
                [model.stepped_drift(*pair) for pair in zip(at, t.tolist(), strict=True)]
            )
        return model.stepped_drift(at, t[:, None])

    def overshoots(step: float, limit: float, least: Floats | float = 0.0) -> NDArray[np.bool_]:
        change = start - drift(x + step * start)
        return np.asarray(((change / start > limit) & (step * abs(change) > least)).any(axis=1))

    with np.errstate(all="ignore"):
        start = drift(x)
        start = np.where(np.isfinite(start), start, 0.0)
        halvings, unstable = np.zeros(len(x), np.int64), overshoots(h, 2.0, least_kick)
        for count in range(1, _MOST_HALVINGS):
            if not unstable.any():
                break
            halvings[unstable] = count
            unstable &= overshoots(math.ldexp(h, -count), 0.5)
    return halvings * ~unstable  # at a jump, no step is small enough
