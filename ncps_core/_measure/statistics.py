"""A quantity's mean at each time, and its interval for sampling and for the step together."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels.runtime.jit import Floats
from .._study.intervals import margins, share_of_few, student_margin, wilson_interval
from .._theory.touching import bessel_orders
from ..schemes._scheme import method_of
from .passes import REFINEMENT, is_rerun
from .plan import MeasurePlan, Records
from .quantities import Quantity

_ROUNDING = 1e-13
_TAIL_ROOM = 2.5  # more would make an unflagged interval over 1.5 times as wide as Student's
_FEW_EVENTS = 10  # below it, a chance such as `touched` needs Wilson's interval as an event does


class Errors(NamedTuple):
    """Each has a row for each time."""

    mean: Floats
    interval: Floats  # (times, 2)
    step_error: Floats  # `bias`, and the margin with which it is known
    bias: Floats  # as the paths so far show it
    sampling: Floats  # the half-width that more paths would remove
    share_of_few: Floats  # of the variance; 0 where the values are bounded
    is_flat: NDArray[np.bool_]  # every path has one value, though they need not


def weak_order(plan: MeasurePlan, quantity: Quantity) -> float:
    """The least power of Δ with which the reference scheme's bias falls.

    It is lower where a gap can close, at a wall too: as measured, a quarter of its dimension.
    """
    order = min(method_of(plan.passes["reference"].setup.scheme).least_order, plan.dimension / 4)
    if "touched" in quantity.variables and plan.setup.watches_touches:
        orders = bessel_orders(plan.setup.model)[0]
        return min(order, float(orders[orders > 0].min()))
    return order


def _is_random(plan: MeasurePlan, quantity: Quantity) -> NDArray[np.bool_]:
    model, variables = plan.setup.model, quantity.variables - {"t"}
    if not variables or (variables == {"touched"} and plan.never_touches):
        return np.zeros(plan.steps.size, bool)
    return np.asarray((plan.steps > 0) & model.has_noise | model.starts_in_equilibrium)


def errors_of(plan: MeasurePlan, records: Records, n: int) -> Errors:
    """Of quantity n. A path without a finite value makes them NaN."""
    quantity, values = plan.quantities[n], records["values"][:, n]
    with np.errstate(all="ignore"):
        mean = values.mean(axis=0)
        mean[~np.isfinite(mean)] = np.nan
        is_random = _is_random(plan, quantity)
        is_rare = np.minimum(mean, 1 - mean) * len(values) < _FEW_EVENTS
        is_event = ((values == 0) | (values == 1)).all(axis=0) | (quantity.is_probability & is_rare)
        is_event &= is_random
        centred = values - mean
        shares = np.where(is_event, 0.0, share_of_few(centred**2))
        wilson = wilson_interval(np.where(is_event, mean, 0.0), len(values)) - mean[:, None]
        student = margins(values, share_of_few(abs(centred)))
        student = np.maximum(abs(student), _room_for_a_tail(centred, shares))
        sampling = abs(np.where(is_event[:, None], wilson, student))
        sampling += _ROUNDING * abs(values).max(axis=0)[:, None]

        bias, doubt = _step_errors(plan, records, n, is_event)
        doubts = np.hypot(sampling, doubt[..., None])
        interval = mean[:, None] + (bias[..., None] + doubts).max(axis=0) * [-1, 1]
    if quantity.is_probability:
        interval = interval.clip(0, 1)
    return Errors(
        mean=mean,
        interval=interval,
        step_error=np.where(np.isnan(mean), np.nan, (bias + doubt).max(axis=0)),
        bias=bias.max(axis=0),
        sampling=doubts.max(axis=0).mean(axis=1),
        share_of_few=shares * (not quantity.is_probability),
        is_flat=is_random & (np.ptp(values, axis=0) == 0) & ~(is_event & quantity.is_probability),
    )


def _room_for_a_tail(centred: Floats, shares: Floats) -> Floats:
    """The least margins, as (times, 2), where a few paths make these shares of the variance.

    Of a long tail's samples, just those that missed it escape the flag. So that side is widened.
    """
    is_upper = centred.max(axis=0) > -centred.min(axis=0)
    margin = student_margin(centred) * (1 + _TAIL_ROOM * shares**3)
    return np.where(np.c_[~is_upper, is_upper], margin[:, None], 0.0)


def _step_errors(
    plan: MeasurePlan, records: Records, n: int, is_event: NDArray[np.bool_]
) -> Floats:
    """Bounds on the bias, of which the largest counts, and their margins: (2, bounds, times).

    The bias is the distance from the rerun, and the rerun's own bias. At order ½ that is as large
    as its distance from the reference, and at a higher order it is less. But two parts of
    the bias can cancel, so that it is the same at both steps. A coarser step then still differs.
    """
    again, has_stepped = is_rerun(records["path"]), plan.steps > 0
    values, rerun = records["values"][:, n], records["rerun"][again, n]
    rest = 1 / (REFINEMENT ** weak_order(plan, plan.quantities[n]) - 1)

    def size_of_mean(differences: Floats) -> Floats:
        """With its margin. An event that has not differed yet may do so on the next path."""
        margin = np.hypot(student_margin(differences), is_event / len(differences))
        figures = np.array([abs(differences.mean(axis=0)), margin])
        return np.where(has_stepped, np.where(np.isnan(figures), np.inf, figures), 0.0)

    of_reference = size_of_mean(rerun - records["reference"][again, n])
    of_coarse = size_of_mean(records["near"][again, n] - records["coarse"][again, n]) / 2
    bounds = [size_of_mean(rerun - values[again]) + rest * of_reference]
    bounds.append(np.where(np.isfinite(of_coarse), of_coarse, 0.0))
    if plan.redraws[n]:
        bounds.append(2 * size_of_mean(records["redrawn"][:, n] - values))
    return np.stack(bounds, axis=1)
