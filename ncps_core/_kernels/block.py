"""A block of paths, and one step of it with any scheme."""

from typing import NamedTuple

from .forces.field import Field
from .gaps import Chain
from .monitors.crossings import OrderMonitor, observe
from .monitors.events import Events
from .monitors.hazards import (
    Overshoots,
    PoleSteps,
    note_pole_step,
    note_step_start,
    watch_overshoots,
)
from .monitors.touching import Touching
from .noise.brownian import Tree
from .noise.diffusion import Diffusion, scale_increments
from .program import Program, evaluate
from .runtime.arrays import copy, fill
from .runtime.jit import Floats, Ints, call, flat, helper, inline, inline_by_numba
from .solvers.state import State


class CompiledChart(NamedTuple):
    """The inverse Lamperti transform, from the stepped y to the position x. Empty if x = y."""

    position: Program
    stretch: Program  # dx/dy
    x: Floats  # (d, lanes): where b and σ are taken; y itself without a chart


class Block(NamedTuple):
    t0: float
    duration: float
    steps: int
    field: Field
    state: State
    steps_from: Floats  # state.x, or `state.hidden` for a scheme whose output is not its state
    before: Floats  # (d, lanes): state.x before the step, where there are walls or a ring
    chart: CompiledChart
    drift: Program
    drift_times: int  # b is the mean of its values at this many times in the step
    averaging_end: float  # from this time on, b is its value at the start of the step
    hook: int  # the address of `hook(t)`, which evaluates coefficients in Python; or 0
    diffusion: Diffusion
    tree: Tree
    monitor: OrderMonitor
    overshoots: Overshoots
    pole_steps: PoleSteps
    events: Events
    touching: Touching
    martingale: Floats  # (lanes,): Σ 2·x·n, shrunk by `decay` at each step; or empty
    decay: float
    take_step: int  # the address of `take_step`, which compiles beside the driver
    running: Ints  # (1,): the live lanes after the last step


@inline
def time_at(block: Block, step: int) -> float:
    return block.t0 + block.duration * (step / block.steps)


@helper
def _add_to_martingale(total: Floats, x: Floats, noise: Floats, decay: float) -> None:
    for i in range(x.shape[0]):
        for lane in range(total.size):
            total[lane] += 2.0 * x[i, lane] * noise[i, lane]
    for lane in range(total.size):
        total[lane] *= decay


@helper
def _return_to_walls(chain: Chain, before: Floats, x: Floats, on_wall: Floats) -> bool:
    """Undo the step on the lanes that began it on a wall, and mark them."""
    found = False
    for lane in range(on_wall.size):
        on_wall[lane] = before[0, lane] == 0 or (chain.high_wall and before[-1, lane] == chain.span)
        if on_wall[lane]:
            found = True
            for i in range(x.shape[0]):
                x[i, lane] = before[i, lane]
    return found


@helper
def _keep_off_walls(chain: Chain, y: Floats, out: Floats) -> None:
    """On a wall b/(dx/dy) is 0/0, so take it as near as float64 can tell x from the wall."""
    for m in range(y.size):
        out[m] = 1e-100 if abs(y[m]) < 1e-100 else y[m]
        out[m] = chain.span - 1e-7 if abs(chain.span - y[m]) < 1e-7 else out[m]


@inline_by_numba
def _set_coefficients(block: Block, t: float, h: float) -> None:
    state, chart, has_drift = block.state, block.chart, block.overshoots.last_x.size > 0
    is_transformed = has_drift and chart.position.operands.size > 0
    if is_transformed:
        _keep_off_walls(block.field.chain, flat(block.steps_from), flat(state.scratch.target))
        evaluate(chart.position, state.scratch.target, t, chart.x)
    scale_increments(block.diffusion, chart.x, t, h, state.noise)
    if block.hook:
        call(block.hook, (t,))
    if block.drift.operands.size:
        drift, later = flat(state.drift), flat(state.scratch.spare)
        times = block.drift_times if t < block.averaging_end else 1
        for n in range(times):
            out = state.scratch.spare if n else state.drift
            evaluate(block.drift, chart.x, t + h * n / times, out)
            if n:
                for m in range(drift.size):
                    drift[m] += (later[m] - drift[m]) / (n + 1)
    if is_transformed:
        evaluate(chart.stretch, state.scratch.target, t, state.scratch.spare)
        drift, stretch = flat(state.drift), flat(state.scratch.spare)
        for m in range(drift.size):
            drift[m] /= stretch[m]
    if has_drift:
        watch_overshoots(block.overshoots, block.steps_from, state.drift, t, h, t == block.t0)


def take_step(block: Block, scheme: int, first: int, stop: int, origin: int) -> None:
    """One step from grid point `first` to `stop`, on the ΔW in place.

    `scheme` is the address of a scheme's step, and `origin` the grid point at which it took over.
    """
    state, chain, unit = block.state, block.field.chain, block.duration / block.steps
    t, h = time_at(block, first), (stop - first) * unit
    _set_coefficients(block, t, h)
    if block.pole_steps.from_x.size:
        note_step_start(block.pole_steps, state.x, t, first == 0)
    if block.martingale.size:
        _add_to_martingale(block.martingale, state.x, state.noise, block.decay)
    copy(flat(block.before), flat(state.x))
    # At a wall an explicit force is 0/0, so that step goes to semi-implicit.
    implicit = state.implicit_step[0]
    may_fall_back = chain.low_wall and block.monitor.keeps_order and scheme != implicit
    fill(state.wanted, 1.0)
    for is_retry in range(1 + may_fall_back):
        if is_retry and not _return_to_walls(chain, block.before, state.x, state.wanted):
            break
        step = implicit if is_retry else scheme
        call(step, (block.field, state, h, (stop - origin) * unit))
    if block.pole_steps.from_x.size:
        next_t = time_at(block, stop)
        note_pole_step(block.pole_steps, state.x, state.drift, block.diffusion.diagonal, t, next_t)
    block.running[0] = observe(
        block.monitor, chain, state.x, state.hidden, block.before, state.unsolved, stop
    )
