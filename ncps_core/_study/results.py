"""What a study found."""

import csv
import io
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, nearest_name, positive_number
from .._kernels.jit import Floats, Ints
from .._model.system import ParticleSystem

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


class _NotStudied(InputError, KeyError):
    """Bad input, and also what a mapping must raise."""


@dataclass(frozen=True, eq=False, repr=False)
class Study(Mapping[str, SchemeResult]):
    """A result for each scheme, by name."""

    dts: Floats
    paths: int  # fewer than asked for, if the study was cancelled
    seed: int
    reference_dt: float
    reference_error: float  # an estimate; infinite if the reference diverged
    notes: tuple[str, ...]
    _results: Mapping[str, SchemeResult]
    system: ParticleSystem | None = None
    T: float = math.nan
    milstein: bool = False

    def __getitem__(self, scheme: str) -> SchemeResult:
        if scheme not in self._results:
            raise _NotStudied(
                "scheme",
                f"This study has no {scheme!r}.{nearest_name(str(scheme), self)} "
                f"It has {', '.join(self)}.",
            )
        return self._results[scheme]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return f"<Study of {', '.join(self)}: {self.dts.size} steps, {self.paths} paths>"

    def to_csv(self) -> str:
        """A row for each scheme and step, at full precision. A missing value is an empty cell."""
        rows = [self._row(result, n) for result in self.values() for n in range(self.dts.size)]
        text = io.StringIO()
        writer = csv.DictWriter(text, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()

    def _row(self, result: SchemeResult, n: int) -> dict[str, object]:
        row: dict[str, object] = {"scheme": result.scheme, "dt": self.dts[n], "paths": self.paths}
        order = None if result.order is None else np.full(n + 1, result.order)
        order_interval = result.order_interval and np.tile(result.order_interval, (n + 1, 1))
        for name, values, intervals in (
            ("error", result.errors, result.error_intervals),
            ("order", order, order_interval),
            ("crossed", result.crossed_fraction, result.crossed_intervals),
            ("bias", result.bias, result.bias_intervals),
        ):
            low, high = (None, None) if intervals is None else intervals[n]
            row[name] = None if values is None else values[n]
            row[f"{name}_low"], row[f"{name}_high"] = low, high
        return row | {
            "diverged": result.diverged[n],
            "seconds_per_path": result.seconds[n],
            "near_reference": int(result.near_reference[n]),
            "dominated": int(result.dominated[n]),
            "reference_dt": self.reference_dt,
            "reference_error": self.reference_error,
            "no_order_reason": result.no_order_reason,
        }
