"""A model laid out as the arrays that the kernels step."""

import numpy as np

from .._formula.algebra import substitute
from .._formula.assemble import assemble
from .._formula.derivative import half_slope_of_square
from .._formula.tree import ZERO, Node
from .._kernels.block import Block, CompiledChart
from .._kernels.forces import blocked, direct
from .._kernels.forces.field import NO_CURVE, Field, Kernel, new_curve, new_pairs, new_sums
from .._kernels.forces.multipole import adapter
from .._kernels.forces.multipole.boxes import NO_BOXES, new_boxes
from .._kernels.gaps import new_chain
from .._kernels.monitors.crossings import new_order_monitor
from .._kernels.monitors.events import new_events
from .._kernels.monitors.hazards import new_overshoots, new_pole_steps
from .._kernels.monitors.touching import NO_TOUCHING, Touching, new_touching
from .._kernels.noise.brownian import new_tree
from .._kernels.noise.diffusion import Diffusion
from .._kernels.runtime.arrays import aligned
from .._kernels.runtime.jit import Floats, Ints
from .._kernels.solvers.state import new_state
from .._model import poles
from .._model.coefficients import Coefficients
from .._theory.touching import bessel_orders
from ..families._family import dynamics_of
from ..schemes._scheme import method_of
from .compiled import address
from .setup import Setup

# The line's kernels for one γ, and the d from which each is the quickest.
LINE_KERNELS: dict[int, Kernel] = {0: direct.kernel, 32: blocked.kernel, 513: adapter.kernel}


def kernel_for_size(d: int) -> Kernel:
    return LINE_KERNELS[max(least for least in LINE_KERNELS if least <= d)]


def line_kernel(model: Coefficients) -> Kernel:
    """Chosen by the model alone, so that a path has the same bits however it is run."""
    has_one_gamma = isinstance(model.gamma, float) and not model.is_free
    if not (has_one_gamma and dynamics_of(model.family).sums_on_the_line):
        return direct.kernel
    return kernel_for_size(model.d)


def force_kernels(model: Coefficients) -> tuple[Kernel, Kernel, Kernel]:
    """A field's `kernel`, `line` and `direct`."""
    of_line, own = line_kernel(model), dynamics_of(model.family).kernel
    return of_line if model.is_free or own is direct.kernel else own, of_line, direct.kernel


def new_field(model: Coefficients, lanes: int) -> Field:
    """Blocks of one width may share it, if they take turns."""
    family, dynamics = model.family, dynamics_of(model.family)
    walls, pairs = len(model.wall_strengths), new_pairs(model.gamma, model.d, lanes)
    own, of_line, plain = force_kernels(model)
    return Field(
        kernel=address(own),
        line=address(of_line),
        direct=address(plain),
        has_far_force=pairs.reach > 1 or not dynamics.is_the_papers,
        chain=new_chain(model.strengths, walls, family.is_ring, dynamics.span, lanes),
        pairs=pairs,
        sums=new_sums(model.d, lanes),
        curve=NO_CURVE if own is of_line else new_curve(model.d, lanes),
        boxes=new_boxes(model.d, lanes) if of_line is adapter.kernel else NO_BOXES,
    )


def new_block(setup: Setup, field: Field, seed: int, paths: Ints, start: Floats) -> Block:
    """`start` is in y, of shape (lanes, d) or (1, d)."""
    model, grid, stop = setup.model, setup.grid, setup.stop
    d, lanes, method = model.d, paths.size, method_of(setup.scheme)
    state = new_state(start.T, lanes, setup.solver_tolerance)
    formulas = () if model.confinement == 0 else model.formulas
    steps_from = state.hidden if method.steps_from_hidden else state.x
    regions = [poles.region(*model.singular_formulas(n)) for n in range(len(formulas) or 1)]
    chart = CompiledChart(assemble((), d, lanes), assemble((), d, lanes), steps_from)
    if own := model.chart:
        position, stretch = (assemble([node], d, lanes) for node in (own.position, own.stretch))
        chart = CompiledChart(position, stretch, aligned(d, lanes))
        regions = [substitute(region, {"x": own.position}) for region in regions]
    if set(regions) == {ZERO}:
        regions = []
    return Block(
        t0=grid.t0,
        duration=grid.duration,
        steps=grid.steps,
        field=field,
        state=state,
        steps_from=steps_from,
        before=aligned(d * (field.chain.ring or field.chain.low_wall), lanes),
        chart=chart,
        drift=assemble(formulas, d, lanes),
        drift_times=1,
        averaging_end=grid.T,
        hook=0,
        diffusion=_diffusion(model, lanes, setup.milstein),
        tree=new_tree(seed, grid.t0, grid.duration, grid.steps, d, paths),
        monitor=new_order_monitor(d, lanes, setup.scheme.keeps_order, method.sorts),
        overshoots=new_overshoots(d, lanes, bool(formulas or model.function)),
        pole_steps=new_pole_steps(assemble(regions, d, lanes), d, lanes),
        events=new_events(assemble([stop] if stop else [], 1, lanes), d, lanes),
        touching=_touching(model, start, lanes) if setup.watches_touches else NO_TOUCHING,
        martingale=np.zeros(0),
        decay=1.0,
        take_step=0,
        running=np.zeros(1, np.int64),
    )


def _touching(model: Coefficients, start: Floats, lanes: int) -> Touching:
    gaps = np.broadcast_to(model.gaps(start).T, (model.d + 1, lanes))
    return new_touching(*bessel_orders(model), gaps)


def _diffusion(model: Coefficients, lanes: int, milstein: bool) -> Diffusion:
    sigma, d = model.sigma, model.d
    formulas = [sigma] if isinstance(sigma, Node) else []
    columns, diagonal = np.empty((0, 0)), aligned(d, lanes)
    if isinstance(sigma, float | np.ndarray):
        if np.ndim(sigma) == 2:
            columns = model.sigma_columns
        else:
            diagonal[:] = np.reshape(sigma, (-1, 1))
    slopes = [
        half_slope_of_square(formula)
        for formula in formulas
        if milstein and model.has_milstein_term
    ]
    return Diffusion(
        columns=columns,
        diagonal=diagonal,
        formula=assemble(formulas, d, lanes),
        is_full=any("j" in formula.variables for formula in formulas),
        milstein=assemble(slopes, d, lanes),
        increments=aligned(d, lanes),
        work=aligned(d, lanes),
    )
