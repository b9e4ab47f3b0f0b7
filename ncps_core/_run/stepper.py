"""A block of paths on its way through time: the one Python face of the compiled driver."""

import math
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._formula.assemble import assemble
from .._formula.derivative import half_slope_of_square
from .._formula.tree import Node
from .._kernels import watch
from .._kernels.brownian import new_tree
from .._kernels.diffusion import Diffusion
from .._kernels.driver import Block, Frames
from .._kernels.jit import Floats, Ints
from .._kernels.state import Pairs, aligned, new_pairs, new_state
from .._model.functions import OnPaths
from .._model.system import ParticleSystem, coefficients
from ..schemes import SCHEMES, Scheme
from .compiled import driver, step_address
from .grid import Grid

_UNUSED = np.empty((0, 0, 0))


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
    passes = 3 + math.sqrt(d) if scheme.name == "semi-implicit" else 1
    model = coefficients(system)
    matrix_noise = d * d / 4 if np.ndim(model.sigma) == 2 else 0  # type: ignore[arg-type]
    return passes * (d * d / 4 + 8 * d) + matrix_noise + 2 * d * model.formula_size


def starts_implicitly(system: ParticleSystem, scheme: Scheme, h: float) -> bool:
    gaps, floors = np.diff(system.x0), 2 * np.sqrt(coefficients(system).neighbour_gamma * h)
    return bool(np.any((gaps == 0) | (gaps < scheme._least_start_gap * floors)))


class Stepper:
    def __init__(
        self,
        system: ParticleSystem,
        scheme: Scheme,
        grid: Grid,
        seed: int,
        paths: range,
        milstein: bool = False,
        pairs: Pairs | None = None,
    ) -> None:
        """`pairs` may come from another stepper with the same model and number of paths."""
        d, lanes = system.d, len(paths)
        self.system, self.scheme, self.grid = system, scheme, grid
        self.step = 0
        self.timed = False
        self.seconds = 0.0  # of processor time in the driver
        self.origin = int(starts_implicitly(system, scheme, grid.dt))
        state = new_state(system.x0, lanes)
        model = coefficients(system)
        formulas = () if model.confinement == 0 else model.formulas
        self._drift = OnPaths(model.function) if model.function else None
        self.block = Block(
            horizon=grid.T,
            steps=grid.steps,
            pairs=pairs or new_pairs(model.gamma, d, lanes),
            state=state,
            drift=assemble(formulas, d, lanes),
            drift_at=state.hidden if scheme._steps_from_hidden else state.x,
            diffusion=_diffusion(system, lanes, milstein),
            tree=new_tree(seed, grid.T, grid.steps, d, paths),
            watch=watch.new_watch(d, lanes, scheme.keeps_order, scheme._sorts),
            martingale=np.zeros(0),
            decay=1.0,
        )

    def follow_martingale(self, theta: float) -> None:
        """Sum the noise term of Itô's formula for ‖X‖² under the drift −θx. Its mean is 0."""
        decay = math.exp(min(-2 * theta * self.grid.dt, 700))
        self.block = self.block._replace(
            martingale=np.zeros_like(self.block.watch.smallest), decay=decay
        )

    def advance(
        self, stop: int, save: Ints, increments: Floats = _UNUSED, trace: Floats = _UNUSED
    ) -> Frames:
        """Go to step `stop`, saving the steps `save` on the way.

        `increments` replaces the seed's noise, and `trace` receives every step. Both have the
        shape (stop − step, d, lanes).
        """
        state = self.block.state
        d, lanes = state.x.shape
        frames = Frames(
            steps=save,
            x=np.full((save.size, d, lanes), np.nan),
            gap=np.full((save.size, lanes), np.inf),
            crossings=np.zeros((save.size, lanes, 3), np.int64),
        )
        first = self.step
        while self.step < stop and not self.block.watch.counts[watch.STOP_STEP].all():
            opening = self.step < self.origin
            until = self.step + 1 if opening or self._drift else stop
            if self._drift:
                t = self.grid.T * (self.step / self.grid.steps)
                state.drift[:] = self._drift(self.block.drift_at.T, t).T
            address = step_address(SCHEMES["semi-implicit"] if opening else self.scheme)
            given, traced = increments[self.step - first :], trace[self.step - first :]
            done = int(np.searchsorted(save, self.step, side="right"))
            ahead = Frames(save[done:], frames.x[done:], frames.gap[done:], frames.crossings[done:])
            arguments = (self.block, address, self.origin, self.step, until, given, traced, ahead)
            advance = driver(arguments)
            if self.timed:  # an empty call first, so that a short run is not charged a cold start
                advance(*arguments[:4], self.step, *arguments[5:])
            began = time.thread_time()
            advance(*arguments)
            self.seconds += time.thread_time() - began
            if opening:
                state.hidden[:] = state.x
            self.step = until
        self.step = stop
        return frames

    def memory(self) -> dict[str, NDArray[Any]]:
        """Everything that changes between steps. With `step`, it is a whole checkpoint."""
        state, checks = self.block.state, self.block.watch
        return {
            "x": state.x,
            "hidden": state.hidden,
            "flagged": state.flagged,
            "smallest": checks.smallest,
            "counts": checks.counts,
            "frame_gap": checks.frame_gap,
            "frame_crossings": checks.frame_crossings,
        }

    def resume(self, step: int) -> None:
        """Go on from `step`, once the arrays of `memory` have been filled."""
        self.step = step
        self.block.watch.ranking[:] = np.argsort(self.block.state.x, axis=0, kind="stable").T
        self.block.watch.shuffled[:] = not self.scheme.keeps_order and not self.scheme._sorts


def _diffusion(system: ParticleSystem, lanes: int, milstein: bool) -> Diffusion:
    model = coefficients(system)
    sigma, d = model.sigma, system.d
    formulas = [sigma] if isinstance(sigma, Node) else []
    columns, diagonal = np.empty((0, 0)), aligned(d, lanes)
    if not isinstance(sigma, Node):
        if np.ndim(sigma) == 2:
            columns = model.sigma_columns
        else:
            diagonal[:] = np.reshape(sigma, (-1, 1))
    slopes = [half_slope_of_square(formula) for formula in formulas if milstein]
    return Diffusion(
        columns=columns,
        diagonal=diagonal,
        formula=assemble(formulas, d, lanes),
        milstein=assemble(slopes, d, lanes),
        increments=aligned(d, lanes),
        work=aligned(d, lanes),
    )
