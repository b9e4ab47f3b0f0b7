"""What a scheme's step is given, beside the field. Arrays are (d, lanes) unless they say so."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from ..forces.field import Field
from ..runtime.arrays import several
from ..runtime.cancelling import Cancel, new_cancel
from ..runtime.jit import Floats, Ints, call, inline
from .conjugate_gradients import CGScratch, Tridiagonal

TOLERANCE = 1e-13  # on the relative error that an implicit solve leaves in any gap
LOAD_IMPLICIT = 1.0  # asks the cancel callback to fill in `State.implicit_step`


class Scratch(NamedTuple):
    """Any step may use these as it likes. Their names say what they usually hold."""

    force: Floats
    target: Floats  # where the explicit part of a step leads
    spare: Floats
    gaps: Floats  # (d + 1, lanes), like the next three
    push: Floats
    rate: Floats
    kick: Floats
    mean: Floats  # (lanes,), like the next three
    carry: Floats
    active: Floats
    worst: Floats


class Pushes(NamedTuple):
    """The scratch of `neighbours`. Arrays are (d + 1, lanes)."""

    slack: Floats  # the target's gap, less the adjacent pushes
    exact: Floats  # ψ(slack)
    root: Floats  # the square root of the quadratic's discriminant
    ratio: Floats  # (d + 3, lanes), like the next two: row j + 1 is gap j's, between rows of 0
    step: Floats
    response: Floats


class Newton(NamedTuple):
    """The scratch of `newton`."""

    shift: Floats  # (d, lanes), like the next two
    residual: Floats
    move: Floats
    push: Floats  # (d + 1, lanes), like the next two
    inverse_gap: Floats
    widening: Floats  # of each gap, under the move
    growth: Floats  # (lanes,), like the next three: the largest relative growth of any gap
    shrinkage: Floats
    length: Floats  # the damping of the step
    forcing: Floats  # the relative residual of the linear solve
    pull: Floats  # (2, lanes): away from the lower and from the upper wall


class State(NamedTuple):
    x: Floats  # the step replaces it; in the family's own coordinate, where the noise is additive
    drift: Floats  # b at the start of the step
    noise: Floats  # σ·ΔW
    hidden: Floats  # kept between steps and in checkpoints; starts as x
    flagged: Ints  # (lanes,): counts the steps that the scheme's `flag` is about
    unsolved: Ints  # (lanes,): set where an implicit solve gave up
    wanted: Floats  # (lanes,): 1 on the lanes that an implicit solve is to move, else 0
    tolerance: float
    implicit_step: Ints  # (1,): the address of semi-implicit's step; 0 until needed, without walls
    scratch: Scratch
    pushes: Pushes
    newton: Newton
    matrix: Tridiagonal
    cg: CGScratch
    cancel: Cancel


@inline
def step_implicitly(field: Field, state: State, h: float, elapsed: float) -> None:
    """Fall back on semi-implicit. Few runs do, and it is slow to compile, so it is loaded now.

    If that fails, no lane moves, and Python raises the error once the driver returns.
    """
    if not (state.implicit_step[0] or state.cancel.is_cancelled[0]):
        call(state.cancel.callback[0], (LOAD_IMPLICIT,))
    if state.implicit_step[0]:
        call(state.implicit_step[0], (field, state, h, elapsed))


def new_state(start: Floats, lanes: int, tolerance: float = TOLERANCE) -> State:
    """`start` is (d, lanes) or (d, 1)."""
    d = len(start)
    by_particle, by_gap = iter(several(15, d, lanes)), iter(several(11, d + 1, lanes))
    by_lane = iter(several(15, lanes))
    x, drift, noise, hidden = islice(by_particle, 4)
    wanted, ends = next(by_lane), several(1, 2, lanes)
    x[:] = hidden[:] = start
    wanted[:] = 1
    return State(
        x=x,
        drift=drift,
        noise=noise,
        hidden=hidden,
        flagged=np.zeros(lanes, np.int64),
        unsolved=np.zeros(lanes, np.int64),
        wanted=wanted,
        tolerance=tolerance,
        implicit_step=np.zeros(1, np.int64),
        scratch=Scratch(*islice(by_particle, 3), *islice(by_gap, 4), *islice(by_lane, 4)),
        pushes=Pushes(*islice(by_gap, 3), *several(3, d + 3, lanes)),
        newton=Newton(*islice(by_particle, 3), *islice(by_gap, 3), *islice(by_lane, 4), *ends),
        matrix=Tridiagonal(*islice(by_gap, 1), *islice(by_particle, 2), *islice(by_lane, 2)),
        cg=CGScratch(*by_particle, *by_lane),
        cancel=new_cancel(),
    )
