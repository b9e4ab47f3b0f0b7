"""Time grids."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._errors import InputError, positive_number
from .._kernels.jit import Floats, Ints

MOST_STEPS = 2**40
# 0.07/0.01 is 7.000000000000001, which means 7 steps.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Grid:
    T: float
    steps: int

    @classmethod
    def covering(cls, T: object, dt: object, field: str = "dt") -> "Grid":
        """The fewest equal steps that are no longer than `dt`."""
        horizon, step = positive_number("T", T), positive_number(field, dt)
        if horizon / step > MOST_STEPS:
            raise InputError(
                field,
                f"{field} = {step:g} needs {horizon / step:.3g} steps to reach T = {horizon:g}, "
                f"past the limit of {MOST_STEPS:.3g}. Use a larger step or a smaller T.",
            )
        return cls(horizon, max(1, math.ceil(horizon / step * (1 - _ROUNDING))))

    @property
    def dt(self) -> float:
        return self.T / self.steps

    def times(self, steps: Ints) -> Floats:
        return self.T * (steps / self.steps)

    def frame_steps(self, frames: int) -> Ints:
        """At most `frames` step numbers, as evenly spread as can be, both ends among them."""
        intervals = min(frames - 1, self.steps)
        whole, rest = divmod(self.steps, intervals)
        n = np.arange(intervals + 1, dtype=np.int64)
        return n * whole + (n * rest + intervals // 2) // intervals

    def notes(self, dt: float) -> list[str]:
        asked_dt = positive_number("dt", dt)
        if math.isclose(self.dt, asked_dt, rel_tol=1e-9):
            return []
        steps = "1 step" if self.steps == 1 else f"{self.steps:,} steps"
        return [
            f"dt = {asked_dt:.9g} does not divide T = {self.T:g}, so the run takes {steps} of "
            f"{self.dt:.9g} and ends exactly at T."
        ]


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
