"""Time grids."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, positive_number, quoted
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats, Ints

MOST_STEPS = 2**40
# 0.07/0.01 is 7.000000000000001, which means 7 steps.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Grid:
    T: float
    steps: int
    t0: float = 0.0

    @classmethod
    def covering(cls, T: object, dt: object, field: str = "dt", t0: object = 0.0) -> Grid:
        """The fewest equal steps that are no longer than `dt`."""
        end, step, start = positive_number("T", T), positive_number(field, dt), _start_time(t0)
        if start >= end:
            raise InputError(
                "t0", f"t0 = {start:.15g} must be before T = {end:.15g}, the time at the end."
            )
        if end / step > MOST_STEPS:
            raise InputError(
                field,
                f"{field} = {step:g} needs {end / step:.3g} steps to reach T = {end:g}, "
                f"past the limit of {MOST_STEPS:.3g}. Use a larger step or a smaller T.",
            )
        length = (end - start) / step * (1 - _ROUNDING) - 4e-16 * start / step
        return cls(end, max(1, math.ceil(length)), start)

    @property
    def duration(self) -> float:
        return self.T - self.t0

    @property
    def dt(self) -> float:
        return self.duration / self.steps

    def times(self, steps: Ints | int) -> Floats:
        return np.where(steps == self.steps, self.T, self.t0 + self.duration * (steps / self.steps))

    def nearest_steps(self, times: ArrayLike) -> Ints:
        values = np.atleast_1d(real_array("times", times))
        if values.ndim != 1 or not values.size:
            raise InputError("times", f"times = {quoted(times)} must list one time or more.")
        slack = 1e-7 * self.T  # float32's rounding
        if (outside := values[~((self.t0 - slack <= values) & (values <= self.T + slack))]).size:
            raise InputError(
                "times",
                f"times holds {outside[0]:.15g}, but the run goes from {self.t0:.15g} to "
                f"T = {self.T:.15g}. Remove it, or change T.",
            )
        return np.rint((values - self.t0) / self.dt).astype(np.int64).clip(0, self.steps)

    def frame_steps(self, frames: int) -> Ints:
        """At most `frames` step numbers, as evenly spread as can be, both ends among them."""
        intervals = min(frames - 1, self.steps)
        whole, rest = divmod(self.steps, intervals)
        n = np.arange(intervals + 1, dtype=np.int64)
        return n * whole + (n * rest + intervals // 2) // intervals


def _start_time(t0: object) -> float:
    try:
        is_zero = np.ndim(np.array(t0, object)) == 0 and t0 == 0 and not isinstance(t0, bool)
        return 0.0 if is_zero else positive_number("t0", t0)
    except InputError:
        raise InputError("t0", f"t0 = {quoted(t0)} must be a finite number, 0 or more.") from None


def nested_grids(T: object, dts: Sequence[float]) -> list[Grid]:
    """For each of `dts`, the nearest grid with m·2ᵏ steps, for the one m that moves them least."""
    horizon = positive_number("T", T)
    wanted = [Grid.covering(T, dt, "dts").steps for dt in dts]
    ideal = np.log2([max(horizon / float(dt), 1.0) for dt in dts])

    def levels(m: int) -> Floats:
        return np.maximum(np.round(ideal - math.log2(m)), 0)

    def misfit(m: int) -> float:
        return round(float(np.sum((levels(m) + math.log2(m) - ideal) ** 2)), 12)

    fewest = min(wanted)
    candidates = np.unique(np.geomspace(max(fewest / 2, 1), fewest * 2, 400).round()).astype(int)
    m = min([fewest, *candidates.tolist()], key=misfit)
    return [Grid(horizon, m << int(k)) for k in levels(m)]
