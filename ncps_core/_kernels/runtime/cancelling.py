"""Lets Python stop a solve that goes on and on. Its iterations have no useful bound."""

from typing import NamedTuple

import numpy as np

from .jit import Ints, call, inline

_PAIRS_A_BEAT = 50_000_000  # some tens of milliseconds


class Pulse(NamedTuple):
    """Each array holds one number."""

    listener: Ints  # the address of `listener(0.0)`, or 0
    pairs: Ints  # visited since it was last called
    halted: Ints  # set by the listener; every solve then fails at once


def new_pulse() -> Pulse:
    return Pulse(*np.zeros((3, 1), np.int64))


@inline
def beat(pulse: Pulse, pairs: int) -> None:
    pulse.pairs[0] += pairs
    if pulse.pairs[0] > _PAIRS_A_BEAT and pulse.listener[0]:
        pulse.pairs[0] = 0
        call(pulse.listener[0], (0.0,))
