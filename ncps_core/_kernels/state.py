"""What a scheme's step is given, beside the field. Arrays are (d, lanes) unless they say so."""

from typing import NamedTuple

import numpy as np

from .arrays import aligned, several
from .jit import Floats, Ints

TOLERANCE = 1e-13  # on the relative error that an implicit solve leaves in any gap
NEWTON_ARRAYS = 12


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

    slack: Floats
    exact: Floats
    root: Floats
    ratio: Floats  # (d + 3, lanes), like the next two: row j + 1 is gap j's, between rows of 0
    step: Floats
    echo: Floats


class State(NamedTuple):
    x: Floats  # the step replaces it; in the family's own coordinate, where the noise is additive
    drift: Floats  # b at the start of the step
    noise: Floats  # σ·ΔW
    hidden: Floats  # kept between steps and in checkpoints; starts as x
    flagged: Ints  # (lanes,): counts the steps that the scheme's `flag_note` is about
    unsolved: Ints  # (lanes,): set where an implicit solve gave up
    wanted: Floats  # (lanes,): 1 on the lanes that an implicit solve is to move, else 0
    tolerance: float
    implicit_step: int  # the address of semi-implicit's step, to fall back on
    scratch: Scratch
    pushes: Pushes
    # The scratch that `implicit` names. Every step is handed all of this, so it is in few pieces.
    newton: Floats  # (NEWTON_ARRAYS, d + 1, lanes)
    newton_by_lane: Floats  # (NEWTON_ARRAYS, lanes)


def new_state(start: Floats, implicit_step: int, tolerance: float = TOLERANCE) -> State:
    d, lanes = start.shape
    x, drift, noise, hidden, *by_particle = several(7, d, lanes)
    by_gap, (wanted, *by_lane) = several(7, d + 1, lanes), several(5, lanes)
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
        implicit_step=implicit_step,
        scratch=Scratch(*by_particle, *by_gap[:4], *by_lane),
        pushes=Pushes(*by_gap[4:], *several(3, d + 3, lanes)),
        newton=aligned(NEWTON_ARRAYS, d + 1, lanes),
        newton_by_lane=aligned(NEWTON_ARRAYS, lanes),
    )
