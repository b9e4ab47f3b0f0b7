"""What a study found of one scheme."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import positive_number
from .._kernels.runtime.jit import Floats, Ints

# Below this order, a line through the points says nothing about smaller steps.
_LEAST_ORDER = 0.05


class StepAdvice(NamedTuple):
    dt: float
    seconds: float  # for one path
    extrapolated: bool  # past the finest step that was measured


@dataclass(frozen=True, eq=False)
class SchemeResult:
    """One scheme's figures. Arrays have a row for each of `dts`; intervals are 95%."""

    scheme: str
    dts: Floats
    errors: Floats  # (E maxₙ ‖Yₙ − X(tₙ)‖₂²)^½; infinite if any path diverged
    error_intervals: Floats  # (dts, 2)
    order: float | None  # fitted to the steps that are neither `dominated` nor `unstable`
    order_interval: tuple[float, float] | None
    no_order_reason: str | None
    crossed_fraction: Floats
    crossed_intervals: Floats  # (dts, 2)
    diverged: Ints  # paths
    seconds: Floats  # of processor time for one path, noise included
    bias: Floats | None  # of E‖X(T)‖², as a share of its exact value; None if that is unknown
    bias_intervals: Floats | None  # (dts, 2)
    near_reference: NDArray[np.bool_]  # the reference's own error shows in this point
    dominated: NDArray[np.bool_]  # a few paths make this error, so its row's intervals do not hold
    unstable: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))  # for the drift

    def step_for(self, error: float) -> StepAdvice | None:
        """The step and the time that reach `error`; None if the study gives no ground to say."""
        target = math.log(positive_number("error", error))
        if (self.no_order_reason or "").startswith("the reference"):
            return None
        coarse_first = np.argsort(-self.dts)
        with np.errstate(divide="ignore"):
            dts, errors = np.log(self.dts[coarse_first]), np.log(self.errors[coarse_first])
        seconds = np.log(np.maximum(self.seconds[coarse_first], 1e-12))
        too_large = np.flatnonzero(errors > target)
        n = int(too_large[-1]) + 1 if too_large.size else 0
        if n < dts.size:
            dt, time = dts[n], seconds[n]
            if n and np.isfinite(errors[n - 1 : n + 1]).all():
                share = (target - errors[n]) / (errors[n - 1] - errors[n])
                dt, time = dt + share * (dts[n - 1] - dt), time + share * (seconds[n - 1] - time)
            return StepAdvice(math.exp(dt), math.exp(time), False)
        least_order = self.order_interval[0] if self.order_interval else self.order
        if self.order is None or least_order is None or least_order < _LEAST_ORDER:
            return None
        # A steeper line comes from steps that are still too coarse for the drift.
        refinement = (errors[-1] - target) / min(self.order, 1.0)
        if refinement > math.log(1e30):
            return None
        return StepAdvice(math.exp(dts[-1] - refinement), math.exp(seconds[-1] + refinement), True)
