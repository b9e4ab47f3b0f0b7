"""The one loop that advances a block of paths: for `simulate`, live runs, ensembles and studies."""

import math
import time
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._diagnostics.error_estimate import ErrorEstimator, reference_stepper
from .._diagnostics.findings import Findings, examine
from .._kernels.driver import Frames
from .._kernels.reference import SharedReference
from .._kernels.runtime.jit import Floats, Ints
from .._stepping.cost import STEP_OVERHEAD, step_cost
from .._stepping.draws import starts_of
from .._stepping.layout import new_field
from .._stepping.setup import Setup
from .._stepping.stepper import EMPTY, NONE, UNSHARED, Stepper
from .warm_up import prepare

_SLICE_NANOSECONDS = 3e7
_SLICE_VALUES = 2**17  # in any one buffer
_GROWTH = 16  # the most by which a slice is longer than the one before


class Slice(NamedTuple):
    steps: int  # how many were taken
    saved: Ints  # the steps that were saved
    frames: list[Frames]  # for each setup, at those of the saved steps that are on its grid


class PathBlock:
    """Paths that are stepped side by side, under one or more setups on the same noise.

    The setups share a system and a span of time. Steps are counted on the first one's grid, in
    which the others' are nested. The error is estimated on the paths among `checked`, and then all
    setups must have one grid. Without `x0`, the paths have the system's start, drawn if need be.
    """

    def __init__(
        self,
        setups: Sequence[Setup],
        seed: int,
        paths: Ints,
        checked: Ints = NONE,
        x0: Floats | None = None,
    ) -> None:
        prepare(setups, is_checked=checked.size > 0)
        self.paths, self.field = paths, new_field(setups[0].model, paths.size)
        is_drawn = x0 is None and setups[0].model.starts_in_equilibrium
        x0 = starts_of(setups[0].model, seed, paths) if is_drawn else x0
        self.steppers = [Stepper(setup, seed, paths, self.field, x0, is_drawn) for setup in setups]
        self.estimators: list[ErrorEstimator] = []
        self._checked_lanes = lanes = np.flatnonzero((paths[:, None] == checked).any(axis=1))
        if lanes.size:
            reference = reference_stepper(self.steppers[0], seed, lanes)
            self.estimators = [ErrorEstimator(one, reference, lanes) for one in self.steppers]
        self._steps = setups[0].grid.steps
        self._cost = sum(
            (step_cost(one.system, one.scheme) * paths.size + STEP_OVERHEAD) * one.grid.steps
            for one in setups
        )

    @property
    def step(self) -> int:
        return self.steppers[0].step

    def slices(
        self,
        saved: Ints | range = NONE,
        dW: Floats | None = None,
        nanoseconds: float = _SLICE_NANOSECONDS,
        most_frames: int = _SLICE_VALUES,
        first_share: float = 1 / _GROWTH,
        end: int | None = None,
    ) -> Iterator[Slice]:
        """Advance to the last step or to `end`, a slice at a time.

        Between two, the caller may report or leave. A slice takes about `nanoseconds`, or one step
        if that is longer. Each is sized by the measured time of the last. The first is sized by a
        forecast, which can be far too low, so it aims at only `first_share` of that time. `saved`
        lists steps, rising. `dW`, of shape (all paths, steps, d), replaces the seed's noise.
        """
        d, is_shared = self.steppers[0].setup.system.d, len(self.estimators) > 1
        room = math.ceil(_SLICE_VALUES / (d * self.paths.size))
        cost = self._cost / self._steps + sum(one.step_cost() for one in self.estimators[:1])
        length = math.ceil(first_share * nanoseconds / cost)
        end = self._steps if end is None else end
        while (first := self.step) < end:
            until, began = min(first + length, end), time.thread_time_ns()
            if is_shared or dW is not None:  # these hold every step
                until = min(until, first + room)
            frame = bisect_right(saved, first)
            if (last_frame := frame + min(room, most_frames) - 1) < len(saved):
                until = min(until, int(saved[last_frame]))
            save = np.asarray(saved[frame : bisect_right(saved, until)], np.int64)
            increments, shared = EMPTY, UNSHARED
            if dW is not None:
                increments = np.array(dW[self.paths, first:until].transpose(1, 2, 0), order="C")
            if is_shared:
                positions = np.empty((until - first, d, self._checked_lanes.size))
                shared = SharedReference(positions, np.zeros(until - first, np.int64))
            frames = []
            for stepper in self.steppers:
                stride = self._steps // stepper.setup.grid.steps
                own = save[save % stride == 0] // stride
                frames.append(stepper.advance(until // stride, own, increments, shared))
            taken = max(time.thread_time_ns() - began, 1)
            length = min(math.ceil((until - first) * nanoseconds / taken), _GROWTH * length)
            yield Slice(until - first, save, frames)

    def findings(self) -> list[Findings]:
        """For each setup, of the steps so far."""
        found = [examine(stepper) for stepper in self.steppers]
        for estimator, own in zip(self.estimators, found, strict=False):
            estimator.add_to(own)
        return found

    def memory(self) -> list[NDArray[Any]]:
        """Everything that changes between steps. Fill it and call `resume` to go on elsewhere."""
        arrays = [
            a for part in (self.steppers, self.estimators) for one in part for a in one.memory()
        ]
        return list({id(array): array for array in arrays}.values())

    def resume(self, step: int) -> None:
        for stepper in self.steppers:
            stepper.resume(step)

    def reseed(self, seed: int, paths: Ints) -> None:
        """Start again on other noise, once the steppers' arrays are as they first were."""
        self.paths, first = paths, self.steppers[0]
        x0 = starts_of(first.setup.model, seed, paths) if first.is_drawn else None
        for part in (self.steppers, self.estimators):
            for one in part:
                one.reseed(seed, paths, x0)
