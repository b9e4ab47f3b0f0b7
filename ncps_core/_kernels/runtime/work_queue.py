"""A board on which one thread posts the pieces of a task, and any thread claims them.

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


def new_board() -> Ints:
    board = np.zeros(8, np.int64)
    board[_YIELD] = ctypes.cast(_yield, ctypes.c_void_p).value or 0
    return board


def _atomic(operation: str) -> Callable[[Ints, int, int], int]:
    """`(board, entry, value)`, which returns the entry as it was. Other writes keep their side."""

    def define(typing_context: Any, board: Any, entry: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            data = context.make_array(board)(context, builder, args[0]).data
            return builder.atomic_rmw(operation, builder.gep(data, [args[1]]), args[2], "seq_cst")

        return types.int64(board, types.int64, types.int64), build

    return cast(Callable[[Ints, int, int], int], cast(Any, intrinsic)(define))


_add, _swap = _atomic("add"), _atomic("xchg")


@inline
def post(board: Ints, task: int, pieces: int) -> None:
    board[TASK] = task
    _swap(board, _UNFINISHED, pieces)
    _swap(board, _UNCLAIMED, pieces)


@inline
def claim(board: Ints) -> int:
    """A piece's number, which is negative if none is left. Read the task after it."""
    return _add(board, _UNCLAIMED, -1) - 1


@inline
def finish(board: Ints) -> None:
    _add(board, _UNFINISHED, -1)


@inline
def wait_for_the_rest(board: Ints) -> None:
    while _add(board, _UNFINISHED, 0):
        call(board[_YIELD], ())


@inline
def stays(board: Ints) -> bool:
    """For a thread that found no piece: wait a moment, and say whether to look again."""
    call(board[_YIELD], ())
    return not _add(board, DISMISSED, 0)
