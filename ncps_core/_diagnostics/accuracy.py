"""A run's own error: its distance from neighbour-implicit at another step, on the same noise."""

import math
from dataclasses import dataclass

import numpy as np

from .._kernels.runtime.jit import Ints
from .._model.grid import MOST_STEPS, Grid
from ..schemes._lookup import REFERENCE_SCHEME
from ..schemes._scheme import Scheme, method_of
from .findings import Findings, met_a_pole

TOLERATED = 0.05
_AIM = 0.03  # below what is tolerated, since another step has another error
_GROUP, _CHECKED_IN_A_GROUP, _MOST_CHECKED = 64, 4, 16
_CAUSES_OF_NO_ESTIMATE = ("stop_step", "check_lost", "ends_badly")


class AccuracyWarning(UserWarning):
    """A run is far from the true solution, or may be. The text says what to try."""


@dataclass(frozen=True)
class Accuracy:
    error: float  # a share of the crowd's size; NaN if no path was checked
    note: str | None = None  # if that is too much
    steps: int | None = None  # a number of steps that should do
    scheme: str | None = None  # a scheme that should do


UNCHECKED = Accuracy(math.nan)


def checked_lanes(block: range | Ints, is_small: bool = False) -> Ints:
    """Which of these paths to check. Past a small ensemble, that must add little to the time."""
    paths = np.asarray(block, np.int64)
    if is_small:
        return np.flatnonzero(paths < _MOST_CHECKED)
    group, place = np.divmod(paths, _GROUP)
    return np.flatnonzero(
        (place < _CHECKED_IN_A_GROUP) & (group < _MOST_CHECKED // _CHECKED_IN_A_GROUP)
    )


def spread_lanes(block: Ints, paths: int) -> Ints:
    """For paths with starts of their own, whose first few need not be like the rest."""
    return np.flatnonzero(np.isin(block, np.linspace(0, paths - 1, _MOST_CHECKED).round()))


def is_small(paths: int) -> bool:
    return paths < _GROUP


def accuracy(findings: Findings, scheme: Scheme, grid: Grid, steps_done: int) -> Accuracy:
    checked = findings[findings["checked"]]
    if not checked.size:
        return UNCHECKED
    error = math.hypot(*checked["error"]) / math.sqrt(checked.size)
    if error <= TOLERATED:
        return Accuracy(error)
    if math.isinf(error) and not any(checked[cause].any() for cause in _CAUSES_OF_NO_ESTIMATE):
        return Accuracy(
            error, "We cannot tell the error as a share of the crowd's size, because that is 0."
        )
    if checked["ends_badly"][checked["error"].argmax()] and not met_a_pole(findings).any():
        how_far = "may be far off" if math.isinf(error) else f"is off by {_share(error)}"
        return Accuracy(
            error,
            f"{scheme.name} {how_far} at its end: the drift soars just before t = {grid.T:.6g}, as "
            "at a pole, where the error falls slowly with Δ, if at all. End the run earlier.",
        )
    halvings, other = _ways_out(findings, scheme, error)
    halvings *= halvings <= math.log2(MOST_STEPS / grid.steps)
    ways = [other] if other else []
    if halvings:
        ways.append(f"a step {2**halvings:,} times smaller, Δ = {grid.dt / 2**halvings:.6g}")
    so_far = "" if steps_done == grid.steps else f"Up to t = {grid.times(steps_done):.3g}, "
    note = so_far + _how_far(checked, len(findings), scheme, error)
    is_a_probe = findings["check_lost"].any() and not findings["stable_halvings"].any()
    purpose = ", to see whether the step or the model is to blame" * bool(is_a_probe)
    note += f" Try {', or '.join(ways)}{purpose}." if ways else ""
    return Accuracy(error, note, grid.steps << halvings if halvings else None, other)


def may_hide_an_error(findings: Findings) -> bool:
    """Whether a path met a pole, or took an unstable step and was not found close all the same."""
    is_close = findings["checked"] & (findings["error"] <= TOLERATED)
    return bool((met_a_pole(findings) | ((findings["stable_halvings"] > 0) & ~is_close)).any())


def _how_far(checked: Findings, paths: int, scheme: Scheme, error: float) -> str:
    step = checked["check_step"][0]
    ratio = "twice" if step == 2 else f"1/{1 / step:.0f} of"
    check = f"{REFERENCE_SCHEME.name} at {ratio} the step on the same noise"
    if checked["stop_step"].any():
        return f"{scheme.name} has an infinite error, because it diverged."
    if math.isinf(error):
        return f"{scheme.name} may be far off. We cannot tell: its check ({check}) broke down."
    which = f", on {checked.size} of the {paths:,} paths" if checked.size < paths else ""
    return f"{scheme.name} is off by {_share(error)} (against {check}{which})."


def _share(error: float) -> str:
    rounded = float(f"{error:.2g}")
    amount = f"{rounded:.0%} of" if rounded < 10 else f"{rounded:,.0f} times"
    amount = f"{rounded:.2g} times" if rounded >= 1e6 else amount
    return f"about {amount} the crowd's size"


def _ways_out(findings: Findings, scheme: Scheme, error: float) -> tuple[int, str | None]:
    """How often to halve the step, and another scheme."""
    if met_a_pole(findings).any():  # its own note says that no step will do
        return 0, None
    if halvings := int(findings["stable_halvings"].max()):
        return halvings, None
    if findings["check_lost"].any():
        return 2, None
    method = method_of(scheme)
    other = None if method.is_implicit else REFERENCE_SCHEME.name
    if not method.least_order or math.isinf(error):
        return (0 if other else 2), other
    return math.ceil(min(math.log2(error / _AIM) / method.least_order, 999)), other
