"""A block of paths on its way through time: the one Python face of the compiled driver."""

import math
import time
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._diagnostics.findings import FINDINGS, Findings, met_a_pole, record_instability, record_poles
from .._diagnostics.reference_steps import check_pace
from .._diagnostics.singular_end import shortfall, soars_at_end
from .._formula.tree import Node
from .._kernels.driver import Frames
from .._kernels.forces import direct
from .._kernels.forces.field import Field
from .._kernels.monitors import crossings
from .._kernels.noise.brownian import noise_key, streams_of
from .._kernels.reference import Reference as Check
from .._kernels.reference import SharedReference as Trail
from .._kernels.runtime.jit import Floats, Ints
from .._kernels.runtime.records import ByReference, arrays_of
from .._kernels.solvers.state import TOLERANCE
from .._model.coefficients import Coefficients
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients
from ..schemes._fitting import fitted
from ..schemes._lookup import IMPLICIT, REFERENCE_SCHEME
from ..schemes._scheme import Scheme, method_of
from .compiled import driver, step_address
from .hook import Hook
from .layout import line_kernel, new_block, new_field
from .starts import openings

_CHECK_TOLERANCE = 1e-4  # of a gap: far below what one step of the check is off by itself
_ROUNDING = 1e-9  # of the positions: no error, even in a crowd of no size
_UNUSED = np.empty((0, 0, 0))
NONE = np.zeros(0, np.int64)
_UNSHARED = Trail(_UNUSED, NONE)


def lanes_for(system: ParticleSystem) -> int:
    """How many paths to step side by side: enough to fill vectors, few enough to stay in cache."""
    model = coefficients(system)
    if system.d > (512 if isinstance(model.gamma, float) else 128):
        return 1
    values = 2048 if system.d > 32 and isinstance(model.gamma, float) else 1024
    return min(128, 1 << (values // system.d).bit_length() - 1)


def step_cost(system: ParticleSystem, scheme: Scheme) -> float:
    """Roughly the nanoseconds of one step of one path. Only for cutting work into pieces."""
    d = system.d
    model = coefficients(system)
    passes, one_pass = 3 + math.sqrt(d), d * d / 4
    if line_kernel(model) is not direct.kernel:
        passes, one_pass = 3 + 5 * d**0.25, d * min(d / 8, 64)
    passes = passes if method_of(scheme).solves_all_pairs else 1
    matrix_noise = d * d / 4 if np.ndim(model.sigma) == 2 else 0  # type: ignore[arg-type]
    return passes * (one_pass + 8 * d) + matrix_noise + 2 * d * model.formula_size


def stepped_model(system: ParticleSystem, scheme: Scheme) -> Coefficients:
    """A user's scheme steps x, and so it can leave the domain."""
    model = coefficients(system)
    is_signed = model.chart and method_of(scheme).users_step
    return replace(model, is_signed=True) if is_signed else model


class Stepper:
    def __init__(
        self,
        system: ParticleSystem,
        scheme: Scheme,
        grid: Grid,
        seed: int,
        paths: range | Ints,
        milstein: bool = False,
        field: Field | None = None,
        checked: Ints = NONE,
        tolerance: float = TOLERANCE,
        x0: Floats | None = None,
        stop: Node | None = None,
        beside: "Stepper | None" = None,
    ) -> None:
        """`scheme` is fitted. `field` may come from a stepper with the same model and width.

        The lanes `checked` also measure their own error. `x0` is (lanes, d), and its rows must
        all have the same `openings`. `beside` differs only in its scheme, and the two then share
        one check: advance them in turn to the same step, with one `Trail`.
        """
        d, lanes = system.d, len(paths)
        model = stepped_model(system, scheme)
        self.system, self.scheme, self.grid = system, scheme, grid
        self.step = 0
        self.timed = False
        self.seconds = 0.0  # of processor time in the driver
        self.model, numbers = model, np.asarray(paths)
        self._start = start = model.coordinate(model.x0[None] if x0 is None else x0)
        self._opening = openings(model, scheme, start, grid.dt)
        self.origin = int(self._opening.any())
        field = field or new_field(model, lanes)
        block = new_block(
            model, field, scheme, grid, seed, numbers, start, milstein, tolerance, stop
        )
        self._hook = Hook(system, model, scheme, grid, block)
        self.block = block._replace(hook=self._hook.address)
        self._yardstick = None
        distance, spread = np.zeros((2, checked.size))
        self.check = Check(self.block, 0, 0, 0, checked, distance, spread, _UNUSED)
        if checked.size:
            pace = check_pace(model, grid)
            self._yardstick = own = (beside and beside._yardstick) or Stepper(
                system,
                fitted(REFERENCE_SCHEME, model),
                replace(grid, steps=pace.pieces * grid.steps),
                seed,
                numbers[checked],
                milstein,
                field if checked.size == lanes else None,
                tolerance=_CHECK_TOLERANCE,
                x0=None if x0 is None else x0[checked],
            )
            halted_together = own.block.state._replace(cancel=block.state.cancel)
            x = model.position(own.block.state.x)
            self.check.spread[:] = ((x - x.sum(axis=0) / d) ** 2).sum(axis=0)
            self.check = self.check._replace(
                block=own.block._replace(
                    state=halted_together,
                    drift_times=pace.drift_times,
                    averaging_end=pace.averaging_end,
                ),
                fine_steps=pace.fine_steps,
                first_scheme=own._address(0),
                scheme=own._address(1),
                pieces=np.empty((pace.pieces, d, checked.size)),
            )
        if x0 is not None:
            self.resume(0)

    def _address(self, step: int) -> int:
        return step_address(IMPLICIT if step < self.origin else self.scheme)

    def follow_martingale(self, theta: float) -> None:
        """Sum the noise term of Itô's formula for ‖X‖² under the drift −θx. Its mean is 0."""
        decay = math.exp(min(-2 * theta * self.grid.dt, 700))
        self.block = self.block._replace(
            martingale=np.zeros_like(self.block.monitor.smallest), decay=decay
        )

    @cached_property
    def _references(self) -> tuple[ByReference, ByReference]:
        return ByReference(self.block), ByReference(self.check)

    def advance(
        self, stop: int, save: Ints = NONE, increments: Floats = _UNUSED, trail: Trail = _UNSHARED
    ) -> Frames:
        """Go to step `stop`, saving the steps `save` on the way.

        `increments` replaces the seed's noise, and has the shape (stop − step, d, lanes).
        """
        state = self.block.state
        d, lanes = state.x.shape
        frames = Frames(
            steps=save,
            x=np.full((save.size, d, lanes), np.nan),
            gap=np.full((save.size, lanes), np.inf),
            crossings=np.zeros((save.size, lanes, 3), np.int64),
            shared=trail,
        )
        first, (block, check) = self.step, self._references
        while self.step < stop and not self.block.monitor.counts[crossings.DIVERGED_STEP].all():
            opening = self.step < self.origin
            until, address = self.step + 1 if opening else stop, self._address(self.step)
            given = increments[self.step - first :]
            done = int(np.searchsorted(save, self.step, side="right"))
            rest = Trail(trail.x[self.step - first :], trail.known[self.step - first :])
            ahead = Frames(
                save[done:], frames.x[done:], frames.gap[done:], frames.crossings[done:], rest
            )
            arguments = (
                block,
                address,
                self.origin,
                self.step,
                until,
                given,
                ByReference(ahead),
                check,
            )
            advance, self._hook.is_opening = driver(arguments), opening
            if self.timed:  # an empty call first, so that a short run is not charged a cold start
                advance(*arguments[:4], self.step, *arguments[5:])
            began = time.thread_time()
            advance(*arguments)
            self.seconds += time.thread_time() - began
            for stepper in filter(None, (self, self._yardstick)):
                stepper._hook.raise_failure()
            if opening:
                state.hidden[:] = state.x
            self.step = until
        self.step = stop
        events = self.block.events
        if (stopped := events.step >= 0).any():
            is_later = stopped & (save[:, None, None] >= events.step)
            np.copyto(frames.x, events.last, where=is_later)
        return frames._replace(x=self.model.position(frames.x))

    @property
    def positions(self) -> Floats:
        """(d, lanes), now."""
        events = self.block.events
        return self.model.position(np.where(events.step < 0, self.block.state.x, events.last))

    def hold(self, lanes: NDArray[np.bool_]) -> None:
        """Stop these lanes at the start. The driver then stops their check."""
        state, events = self.block.state, self.block.events
        events.step[lanes], events.last[:] = 0, state.x
        state.x[:, lanes] = state.hidden[:, lanes] = np.nan

    def findings(self, h: float | None = None) -> Findings:
        """Of the steps so far, which had the size `h` if that is not the grid's."""
        block, model = self.block, self.model
        counts = block.monitor.counts
        found = np.zeros(counts.shape[1], FINDINGS)
        found["min_gap"], found["crossings"] = block.monitor.smallest, counts[crossings.CROSSINGS]
        found["first_crossing"] = counts[crossings.FIRST_STEP : crossings.FIRST_UPPER + 1].T
        found["stop_step"], found["stop_cause"] = (
            counts[crossings.DIVERGED_STEP],
            counts[crossings.DIVERGED_CAUSE],
        )
        found["flagged"] = block.state.flagged
        found["opening"], found["event_step"] = self._opening, block.events.step
        found["stop_cause"] = np.where(
            np.isnan(self._start[:, 0]), crossings.LOST_BEFORE, found["stop_cause"]
        )
        found["stop_step"][block.events.step >= 0] = 0
        record_poles(found, model, block.pole_steps, self.grid.T)
        if not method_of(self.scheme).users_step:  # it may treat the drift in any way
            step = h or self.grid.dt
            record_instability(found, model, block.overshoots, self._start, self.grid.t0, step)
        if self._yardstick:
            check = self.check
            own = self._yardstick.findings(self.check_step * self.grid.dt)
            found["check_step"] = self.check_step
            diverged = found["stop_step"][check.lanes] > 0
            is_spoilt = (own["stable_halvings"] > 0) | met_a_pole(own)
            lost = (own["stop_step"] > 0) | is_spoilt
            with np.errstate(all="ignore"):
                size = np.fmax(abs(self._yardstick.positions).max(axis=0), 0.0)  # 0 for NaN
                is_off = check.distance > (_ROUNDING * size) ** 2 * (check.spread == 0)
                error = np.where(is_off, np.sqrt(check.distance / check.spread), 0.0)
            error[lost | diverged] = np.inf
            if self.step == self.grid.steps and soars_at_end(model, self.grid):
                at_end = self._end_errors()
                found["ends_badly"][check.lanes], error = at_end > error, np.fmax(error, at_end)
            for name, values in (("checked", True), ("error", error), ("check_lost", lost)):
                found[name][check.lanes] = values
        return found

    def _end_errors(self) -> Floats:
        """Of the checked lanes; NaN for one that has stopped."""
        ends = self.model.position(self.block.state.x).T[self.check.lanes]
        errors = [math.nan if np.isnan(x[0]) else shortfall(self.model, self.grid, x) for x in ends]
        with np.errstate(all="ignore"):
            return np.asarray(errors / np.sqrt(self.check.spread))

    @property
    def check_step(self) -> float:
        """The check's longest step, as a multiple of the run's."""
        return 2 if self.check.fine_steps < self.grid.steps else 1 / len(self.check.pieces)

    def check_is_crowded(self) -> bool:
        """Whether the check is likely to fall back on semi-implicit steps for now."""
        x = (self._yardstick or self).block.state.x
        return bool(
            np.any(x[2:] - x[:-2] < math.sqrt(2 * self.grid.dt * self.block.field.pairs.largest))
        )

    def memory(self) -> list[NDArray[Any]]:
        """Everything that changes between steps. With `step`, it is a whole checkpoint."""
        state, checks, pole_steps = self.block.state, self.block.monitor, self.block.pole_steps
        arrays = [state.x, state.hidden, state.flagged, self.check.distance, self.check.spread]
        arrays += [checks.smallest, checks.counts, checks.frame_gap, checks.frame_crossings]
        arrays += [
            pole_steps.last_region,
            pole_steps.strength,
            pole_steps.particle,
            pole_steps.start,
            pole_steps.end,
        ]
        if self._yardstick:  # between two steps, it holds half of its increment
            own = self._yardstick.block
            arrays += [*self._yardstick.memory(), own.diffusion.increments]
        return [*arrays, *self.block.overshoots]

    def arrays(self) -> list[NDArray[Any]]:
        """All that the kernels are given."""
        return [array for reference in self._references for array in arrays_of(reference.record)]

    def reseed(self, seed: int, paths: Ints) -> None:
        """Start again on other noise, once `arrays` are as they first were."""
        self.step, tree = 0, self.block.tree
        tree.seed[0] = noise_key(seed, self.grid.t0)
        tree.streams[:] = streams_of(self.system.d, paths)
        if self._yardstick:
            self._yardstick.reseed(seed, paths[self.check.lanes])

    def resume(self, step: int) -> None:
        """Go on from `step`, once the arrays of `memory` have been filled."""
        self.step = step
        self.block.monitor.ranking[:] = np.argsort(self.block.state.x, axis=0, kind="stable").T
        self.block.monitor.shuffled[:] = (
            not self.scheme.keeps_order and not self.block.monitor.sorts
        )
