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
    """The step that reaches an error, as `SchemeResult.step_for` returns it.

    Attributes:
        dt: the step.
        seconds: the processor time of one path at that step.
        extrapolated: whether it is finer than every step that was measured.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study
        >>> system, scheme = ParticleSystem(range(4)), "neighbour-implicit"
        >>> result = convergence_study(system, schemes=[scheme], paths=50)[scheme]
        >>> advice = result.step_for(1e-4)
        >>> print(advice.extrapolated, advice.dt < result.dts.min())
        True True
    """

    dt: float
    seconds: float
    extrapolated: bool


@dataclass(frozen=True, eq=False)
class SchemeResult:
    """One scheme's figures in a `Study`. docs/schemes.md says how each is found.

    Arrays have the shape (dts,), and those of intervals (dts, 2). Intervals are 95%.

    Attributes:
        scheme: its name.
        dts: the steps Δ.
        errors: the strong error (E maxₙ ‖Yₙ − X(tₙ)‖₂²)^½ of the scheme's paths Y from the
            reference X; infinite if any path diverged.
        error_intervals: their intervals.
        order: the least-squares slope of log error against log Δ, over the steps that are neither
            `dominated` nor `unstable`; or None.
        order_interval: its interval, or None.
        no_order_reason: why there is no order, or None.
        crossed_fraction: the share of paths on which some step changed the particles' order.
        crossed_intervals: its intervals.
        diverged: the number of paths that stopped being finite.
        seconds: the processor time of one path, noise included.
        bias: of E‖X(T)‖², as a share of its exact value; None if that is unknown.
        bias_intervals: its intervals, or None.
        near_reference: where the reference's own error shows in the error.
        dominated: where a few paths make most of the error, so that the intervals do not hold.
        unstable: where the step is too large for the drift.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study
        >>> system, scheme = ParticleSystem(range(4)), "neighbour-implicit"
        >>> result = convergence_study(system, schemes=[scheme], paths=50)[scheme]
        >>> print(result.errors.round(2), result.crossed_fraction)
        [0.08 0.03 0.01] [0. 0. 0.]
    """

    scheme: str
    dts: Floats
    errors: Floats
    error_intervals: Floats
    order: float | None
    order_interval: tuple[float, float] | None
    no_order_reason: str | None
    crossed_fraction: Floats
    crossed_intervals: Floats
    diverged: Ints
    seconds: Floats
    bias: Floats | None
    bias_intervals: Floats | None
    near_reference: NDArray[np.bool_]
    dominated: NDArray[np.bool_]
    unstable: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    _has_reference: bool = field(default=True, repr=False)  # False if that diverged or is flawed

    def step_for(self, error: float) -> StepAdvice | None:
        """The step at which the scheme reaches an error, and the time that a path then takes.

        It is interpolated between the measured steps, and is never above the largest. Past the
        finest it follows the fitted order, or 1 if that is less.

        Args:
            error: the strong error to reach, as a distance in x.

        Returns:
            A `StepAdvice`, or None if the study gives no ground to say.

        Example:
            >>> from ncps_core import ParticleSystem, convergence_study
            >>> system, scheme = ParticleSystem(range(4)), "neighbour-implicit"
            >>> result = convergence_study(system, schemes=[scheme], paths=50)[scheme]
            >>> round(result.step_for(0.05).dt, 2)  # the error is 0.08 at 1/16, and 0.03 at 1/64
            0.03
        """
        target = math.log(positive_number("error", error))
        if not self._has_reference:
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
