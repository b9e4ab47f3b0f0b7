"""A block of paths, and one step of it with any scheme."""

from typing import NamedTuple

from .brownian import Tree
from .diffusion import Diffusion, scale_increments
from .hazards import Leaps, Swings, after_leap, before_leap, watch_swings
from .jit import Floats, call, helper
from .program import Program, evaluate
from .state import Pairs, State
from .watch import Watch, observe


class Block(NamedTuple):
    horizon: float
    steps: int
    pairs: Pairs
    state: State
    drift: Program
    hook: int  # the address of Python's own coefficients, as `hook(t)`; or 0
    drift_at: Floats  # x, or the hidden state for a scheme that steps from it
    diffusion: Diffusion
    tree: Tree
    watch: Watch
    swings: Swings
    leaps: Leaps
    martingale: Floats  # (lanes,): Σ 2·x·n, shrunk by `decay` at each step; or empty
    decay: float


@helper
def _add_to_martingale(total: Floats, state: State, decay: float) -> None:
    for i in range(state.x.shape[0]):
        for lane in range(total.size):
            total[lane] += 2.0 * state.x[i, lane] * state.noise[i, lane]
    for lane in range(total.size):
        total[lane] *= decay


@helper
def take_step(block: Block, scheme: int, first: int, stop: int, origin: int) -> int:
    """One step over these steps of the grid, on the increments in place. Counts the live lanes."""
    state, unit = block.state, block.horizon / block.steps
    t, h = block.horizon * (first / block.steps), (stop - first) * unit
    if block.hook:
        call(block.hook, (t,))
    scale_increments(block.diffusion, block.drift_at, t, h, state.noise)
    if block.drift.operands.size:
        evaluate(block.drift, block.drift_at, t, state.drift)
    if block.swings.last_x.size:
        watch_swings(block.swings, block.drift_at, state.drift, t, h)
    if block.leaps.from_x.size:
        before_leap(block.leaps, state.x, t)
    if block.martingale.size:
        _add_to_martingale(block.martingale, state, block.decay)
    call(scheme, (block.pairs, state, h, (stop - origin) * unit))
    if block.leaps.from_x.size:
        next_t = block.horizon * (stop / block.steps)
        after_leap(block.leaps, state, block.diffusion.diagonal, t, next_t)
    return observe(block.watch, state, stop)
