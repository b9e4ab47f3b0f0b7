"""A block of paths under one scheme: the only Python code that calls the compiled driver."""

import math
import time
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernels.block import take_step
from .._kernels.driver import Frames, advance
from .._kernels.forces.field import Field
from .._kernels.monitors import crossings
from .._kernels.monitors.distance import new_distances
from .._kernels.noise.brownian import noise_key, streams_of
from .._kernels.reference import Reference, SharedReference
from .._kernels.runtime.jit import Floats, Ints
from .._kernels.runtime.records import ByReference, arrays_of
from ..schemes._lookup import IMPLICIT
from .compiled import address, is_loaded, load, step_of
from .hook import Hook
from .layout import new_block
from .setup import Setup
from .starts import implicit_draws, implicit_starts

NONE = np.zeros(0, np.int64)
EMPTY = np.empty((0, 0, 0))
_NO_DISTANCES = new_distances(2, 0)
UNSHARED = SharedReference(EMPTY, NONE)


class Stepper:
    def __init__(
        self,
        setup: Setup,
        seed: int,
        paths: Ints,
        field: Field,
        x0: Floats | None = None,
        is_drawn: bool = False,
    ) -> None:
        """`x0` is (lanes, d), and unless drawn, its rows must have one `implicit_starts`."""
        self.setup, self.paths, self.x0, model = setup, paths, x0, setup.model
        self.step, self.is_drawn = 0, is_drawn
        self.is_timed = False
        self.seconds = 0.0  # of processor time in the driver
        self.start = model.coordinate(model.x0[None] if x0 is None else x0)
        if is_drawn:
            self.implicit_start = np.array([implicit_draws(model, setup.scheme)])
        else:
            self.implicit_start = implicit_starts(model, setup.scheme, self.start, setup.grid.dt)
        self._first_own_step = int(self.implicit_start.any())
        block = new_block(setup, field, seed, paths, self.start)
        self._hooks = [Hook(setup, block)]
        self.block = block._replace(hook=self._hooks[0].address, take_step=address(take_step))
        if field.chain.low_wall or is_loaded(step_of(IMPLICIT)):
            block.state.implicit_step[0] = address(step_of(IMPLICIT))
        self._reference = Reference(self.block, 0, 0, 0, NONE, _NO_DISTANCES, EMPTY)
        if x0 is not None:
            self.resume(0)

    def scheme_address(self, step: int) -> int:
        return address(step_of(IMPLICIT if step < self._first_own_step else self.setup.scheme))

    def take_along(self, reference: Reference, its_stepper: Stepper) -> None:
        """Have the driver step these reference paths too. Call it before the first step."""
        self._reference = reference
        self._hooks += its_stepper._hooks

    def follow_martingale(self, theta: float, start: Floats) -> None:
        """Add to `start` the noise term of Itô's formula for ‖X‖² under the drift −θx."""
        decay = math.exp(min(-2 * theta * self.setup.grid.dt, 700))
        self.block = self.block._replace(martingale=start.copy(), decay=decay)

    @cached_property
    def _records(self) -> tuple[ByReference, ByReference]:
        seen: dict[int, list[object]] = {}
        return ByReference(self.block, seen), ByReference(self._reference, seen)

    def advance(
        self, stop: int, save: Ints, increments: Floats = EMPTY, shared: SharedReference = UNSHARED
    ) -> Frames:
        """Go to step `stop`, saving the steps `save` on the way.

        `increments` replaces the seed's noise, and has the shape (stop − step, d, lanes).
        """
        state, events, first = self.block.state, self.block.events, self.step
        d, lanes = state.x.shape
        x, gap = np.full((save.size, d, lanes), np.nan), np.full((save.size, lanes), np.inf)
        crossed = np.zeros((save.size, lanes, 3), np.int64)
        touches = np.zeros((save.size, self.block.touching.apart.size, 2))
        while self.step < stop and self._is_running():
            taken, saved = self.step - first, int(np.searchsorted(save, self.step, side="right"))
            rest = SharedReference(shared.x[taken:], shared.known[taken:])
            ahead = (part[saved:] for part in (save, x, gap, crossed, touches))
            frames = Frames._make([*ahead, rest])
            self._drive(stop, increments[taken:], frames)
        self.step = stop
        if (stopped := events.step >= 0).any():
            np.copyto(x, events.last, where=stopped & (save[:, None, None] >= events.step))
        return Frames(save, self.setup.model.position(x), gap, crossed, touches, shared)

    def _is_running(self) -> bool:
        if not self.block.monitor.counts[crossings.DIVERGED_STEP].all():
            return True
        return (
            bool(self._reference.lanes.size) and not np.isnan(self._reference.block.state.x).all()
        )

    def _drive(self, stop: int, increments: Floats, frames: Frames) -> None:
        """With one scheme: so only the first step, if that must be implicit."""
        is_implicit_start = self._hooks[0].is_implicit_start = self.step < self._first_own_step
        until, (block, reference) = self.step + 1 if is_implicit_start else stop, self._records
        before = (block, self.scheme_address(self.step), self._first_own_step, self.step)
        after = (increments, ByReference(frames), reference)
        driver = load(advance)
        if self.is_timed:  # an empty call first, so that a short run is not charged a cold start
            driver(*before, self.step, *after)
        began = time.thread_time()
        driver(*before, until, *after)
        self.seconds += time.thread_time() - began
        for hook in self._hooks:
            hook.raise_failure()
        if is_implicit_start:
            self.block.state.hidden[:] = self.block.state.x
        self.step = until

    @property
    def positions(self) -> Floats:
        """(d, lanes), now."""
        events, y = self.block.events, self.block.state.x
        return self.setup.model.position(np.where(events.step < 0, y, events.last))

    def hold(self, lanes: NDArray[np.bool_]) -> None:
        """Stop these lanes at the start. The driver then stops their reference paths."""
        state, events = self.block.state, self.block.events
        events.step[lanes], events.last[:] = 0, state.x
        state.x[:, lanes] = state.hidden[:, lanes] = np.nan

    def memory(self) -> list[NDArray[Any]]:
        """Everything that changes between steps. With `step`, it is a whole checkpoint."""
        state, monitor, poles = self.block.state, self.block.monitor, self.block.pole_steps
        touching = self.block.touching
        return [
            *(state.x, state.hidden, state.flagged, *self.block.overshoots),
            *(monitor.smallest, monitor.counts, monitor.frame_gap, monitor.frame_crossings),
            *(poles.last_region, poles.strength, poles.particle, poles.start, poles.end),
            *(touching.last_gaps, touching.apart, touching.in_frame),
        ]

    def resume(self, step: int) -> None:
        """Go on from `step`, once the arrays of `memory` have been filled."""
        self.step, monitor = step, self.block.monitor
        monitor.ranking[:] = np.argsort(self.block.state.x, axis=0, kind="stable").T
        monitor.shuffled[:] = not self.setup.scheme.keeps_order and not monitor.sorts

    def arrays(self) -> list[NDArray[Any]]:
        """All that the kernels are given."""
        return [array for each in self._records for array in arrays_of(each.record)]

    def reseed(self, seed: int, paths: Ints, x0: Floats | None) -> None:
        """Start again on other noise and draws `x0`, once `arrays` are as they first were."""
        self.step, self.paths, tree = 0, paths, self.block.tree
        tree.seed[0] = noise_key(seed, self.setup.grid.t0)
        tree.streams[:] = streams_of(self.setup.system.d, paths)
        if x0 is not None:
            model, state, touching = self.setup.model, self.block.state, self.block.touching
            self.x0, self.start = x0, model.coordinate(x0)
            state.x[:] = state.hidden[:] = self.start.T
            if touching.order.size:
                touching.last_gaps[:] = model.gaps(self.start).T
            self.resume(0)
