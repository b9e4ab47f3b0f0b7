"""`tolerance=`: takes more paths, or a smaller step, until every interval is narrow enough."""

import math
from collections.abc import Callable
from concurrent.futures import CancelledError
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from .._diagnostics.diagnostic import data_of, remedy_of
from .._diagnostics.number_words import duration, figure
from .._errors import InputError
from .._model.grid import Grid
from .._run.batches import MOST_BATCHED_PATHS
from .diagnose import Doubt, diagnose
from .plan import MeasurePlan
from .statistics import Errors, errors_of, weak_order

# The batches of a plan's first paths. The last argument is the share of what is left that they are.
Run = Callable[[MeasurePlan, int, float], list[bytes]]

FIRST_STEPS, PILOT_PATHS = 16, 256
# A halving doubles a path's cost, and at order 1 saves half of the paths from this share on.
_BIAS_SHARE = 0.45
_PILOT_SHARE = 0.01  # of the progress that is left
_GROWTH = 8  # at most, before the bias is looked at again
_MOST_SECONDS = 3600.0  # of one core, by the forecast
_CHEAP_SECONDS = 0.5
_MOST_LOST_TRIALS, _MOST_HALVINGS = 5, 60
_EXTRA_STEPS, _MOST_EXTRA_STEPS = 1000, 100_000  # more than the first only for an early time
_NAMES_ITS_STEP = {"unstable-step": "stable_dt", "touches-too-high": "dt"}


def step_for(T: float, dt: float, times: ArrayLike | None) -> float:
    """A step of at most `dt` on which the times fall, if a few more steps allow that.

    If not, one that is small enough to move them only a little.
    """
    grid = Grid.covering(T, dt)
    grid.nearest_steps(T if times is None else times)  # refuses bad times
    shares, parts = np.array(T if times is None else times, float, ndmin=1) / grid.T, 1
    earliest = shares[shares > 0].min(initial=1)
    extra = round(min(max(1 / earliest, _EXTRA_STEPS), _MOST_EXTRA_STEPS))
    most = grid.steps + extra
    for share in shares.tolist():
        if abs(share * parts - round(share * parts)) > 1e-7 * parts:
            fraction = Fraction(share).limit_denominator(most)
            parts = math.lcm(parts, fraction.denominator)
            if parts > most or abs(fraction - share) > 1e-7:
                return min(grid.dt, grid.T / extra)
    return grid.T / (parts * math.ceil(grid.steps / parts))


def refined(
    plan: MeasurePlan, paths: int, tolerance: float, run: Run
) -> tuple[MeasurePlan, list[bytes]]:
    """The plan and the batches that will do, from at least so many paths."""
    least, share, lost_trials = paths, _PILOT_SHARE, 0
    latest = None
    while True:
        try:
            batches = run(plan, paths, share)
        except CancelledError:
            if latest:
                return latest
            raise
        latest = plan, batches
        if len(records := plan.records(batches)) < paths:  # cancelled
            return latest
        errors = [errors_of(plan, records, n) for n in range(len(plan.quantities))]
        doubts = diagnose(plan, records, errors)
        half_width = np.max([np.diff(each.interval) / 2 for each in errors])
        halvings = _halvings_to_cure(doubts, plan.setup.grid.dt)
        if not np.isfinite(half_width):
            lost_trials, halvings = lost_trials + (not halvings), max(halvings, 1)
            if lost_trials > _MOST_LOST_TRIALS:
                raise _out_of_reach(plan, tolerance, "there is no finite interval", doubts)
        elif half_width <= tolerance and not halvings:
            return latest
        # The figures of a step that must be cured are no guide.
        needed, halvings = (
            (0.0, halvings) if halvings else _forecast(plan, errors, paths, tolerance)
        )
        halvings = min(halvings, _MOST_HALVINGS)
        # Half of the way, since a coarse step's bias can fall faster than forecast.
        finer, fewer = 2 ** math.ceil(halvings / 2), max(least, paths // 2)
        # A bad step can inflate the variance too, so a cheap trial beats the forecast.
        if not (halvings and plan.seconds_a_path * finer * fewer < _CHEAP_SECONDS):
            seconds = plan.seconds_a_path * 2.0**halvings * (needed := max(needed, least))
            if needed > MOST_BATCHED_PATHS or seconds > _MOST_SECONDS:
                smaller = f" of a step {figure(2.0**halvings)} times smaller" if halvings else ""
                need = f"{figure(needed, 2)} paths{smaller}, and {duration(seconds)} of one core"
                reason = f"the half-width is {half_width:.2g}, and it would take about {need}"
                raise _out_of_reach(plan, tolerance, reason, doubts)
        if halvings:
            plan, paths, share = plan.with_step(plan.setup.grid.dt / finer), fewer, _PILOT_SHARE
        else:
            wanted = max(math.ceil(1.05 * needed), paths + paths // 8)
            more = min(wanted, _GROWTH * paths, MOST_BATCHED_PATHS)
            paths, share = more, 0.95 * (more - paths) / (wanted - paths)


def _halvings_to_cure(doubts: list[Doubt], dt: float) -> float:
    """A remedy has a margin, of under one halving."""
    needs = [0.0]
    for diagnostic, _ in doubts:
        if (remedy := remedy_of(diagnostic)).grid:
            needs.append(max(remedy.halvings - 1, 1))
        elif remedy.is_out_of_reach:
            needs.append(math.inf)
        elif key := _NAMES_ITS_STEP.get(diagnostic.code):
            needs.append(math.ceil(math.log2(dt / data_of(diagnostic)[key])))
    return max(needs)


def _forecast(
    plan: MeasurePlan, errors: list[Errors], paths: int, tolerance: float
) -> tuple[float, int]:
    """The paths that are needed, and the least halvings of the step, for the worst interval."""
    needed, halvings = 0.0, 0
    for quantity, own in zip(plan.quantities, errors, strict=True):
        is_known = np.isfinite(own.bias + own.sampling)
        bias, sampling = own.bias[is_known], own.sampling[is_known]
        sure = np.maximum(2 * bias - own.step_error[is_known], 0)
        is_too_wide = bias + sampling > tolerance
        # Once sampling is small, a bias that is not sure is in the way all the same.
        excess = np.where(sampling < tolerance / 2, bias, sure)[is_too_wide] / _BIAS_SHARE
        if (worst := excess.max(initial=0) / tolerance) > 1:
            hopeful_order = 2 * weak_order(plan, quantity)
            halvings = max(halvings, math.ceil(math.log2(worst) / hopeful_order))
        room = tolerance - np.minimum(bias, _BIAS_SHARE * tolerance)
        needed = max(needed, paths * float((sampling / room).max(initial=0)) ** 2)
    return needed, halvings


def _out_of_reach(
    plan: MeasurePlan, tolerance: float, reason: str, doubts: list[Doubt]
) -> InputError:
    causes = (each.diagnostic for each in doubts if each.diagnostic.level == "warning")
    return InputError(
        "tolerance",
        f"tolerance = {tolerance:g} is out of reach for {plan.setup.scheme.name}: at Δ = "
        f"{plan.setup.grid.dt:.3g} {reason}. Raise the tolerance, or give dt and paths instead."
        + "".join(f" {each.text}" for each in causes),
    )
