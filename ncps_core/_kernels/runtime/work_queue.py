"""A lock-free work queue: one thread posts the pieces of a task, and helper threads claim them.

The poster claims pieces too, so a task ends even if nobody helps. A task takes about a
millisecond, which is too short to sleep between two: a waiting thread only yields the processor.
"""

import ctypes
import sys
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic

from .jit import Ints, call, inline

TASK, LANE, DISMISSED, _YIELD, _UNCLAIMED, _UNFINISHED = range(6)

if sys.platform == "win32":
    _yield = ctypes.windll.kernel32.SwitchToThread
else:
    _yield = ctypes.CDLL(None).sched_yield


def new_queue() -> Ints:
    queue = np.zeros(8, np.int64)
    queue[_YIELD] = ctypes.cast(_yield, ctypes.c_void_p).value or 0
    return queue


def _atomic(operation: str) -> Callable[[Ints, int, int], int]:
    """`(queue, entry, value)`, which returns the old entry. Sequentially consistent."""

    def define(typing_context: Any, queue: Any, entry: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            data = context.make_array(queue)(context, builder, args[0]).data
            return builder.atomic_rmw(operation, builder.gep(data, [args[1]]), args[2], "seq_cst")

        return types.int64(queue, types.int64, types.int64), build

    return cast(Callable[[Ints, int, int], int], cast(Any, intrinsic)(define))


_add, _swap = _atomic("add"), _atomic("xchg")


@inline
def post(queue: Ints, task: int, pieces: int) -> None:
    queue[TASK] = task
    _swap(queue, _UNFINISHED, pieces)
    _swap(queue, _UNCLAIMED, pieces)


@inline
def claim(queue: Ints) -> int:
    """A piece's number, which is negative if none is left. Read the task after it."""
    return _add(queue, _UNCLAIMED, -1) - 1


@inline
def finish(queue: Ints) -> None:
    _add(queue, _UNFINISHED, -1)


@inline
def wait_for_the_rest(queue: Ints) -> None:
    while _add(queue, _UNFINISHED, 0):
        call(queue[_YIELD], ())


@inline
def keep_helping(queue: Ints) -> bool:
    """For a thread that found no piece: wait a moment, and say whether to look again."""
    call(queue[_YIELD], ())
    return not _add(queue, DISMISSED, 0)
