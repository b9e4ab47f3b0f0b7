"""Lets Python cancel an implicit solve, whose number of iterations has no useful bound."""

from typing import NamedTuple

import numpy as np

from .jit import Ints, call, inline

_PAIRS_BETWEEN_POLLS = 50_000_000  # some tens of milliseconds


class Cancel(NamedTuple):
    """Each array holds one number."""

    callback: Ints  # the address of `callback(0.0)`, or 0
    pairs: Ints  # visited since it was last called
    is_cancelled: Ints  # set by the callback; every solve then fails at once


def new_cancel() -> Cancel:
    return Cancel(*np.zeros((3, 1), np.int64))


@inline
def poll_cancel(cancel: Cancel, pairs: int) -> None:
    cancel.pairs[0] += pairs
    if cancel.pairs[0] > _PAIRS_BETWEEN_POLLS and cancel.callback[0]:
        cancel.pairs[0] = 0
        call(cancel.callback[0], (0.0,))
