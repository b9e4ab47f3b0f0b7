"""Refuses a request that cannot fit in this machine's memory, before any of it is allocated."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator
from functools import cache

from ._cgroups import memory_limits
from ._errors import InputError

_WHERE_UNKNOWN = 2**36


def check_room(field: str, what: str, size: int, remedy: str) -> None:
    """`what` needs `size` bytes, or more."""
    if size > (limit := memory_limit()):
        raise InputError(
            field,
            f"{what} needs {_gigabytes(size)}, which is too much to hold: the memory here is "
            f"{_gigabytes(limit)}. {remedy}",
        )


def check_room_for_paths(paths: int, count: int, of: str, d: int, extra: int = 0) -> None:
    """For an array of shape (paths, count, d), and `extra` bytes for each path."""
    what = f"paths = {paths:,} with {count:,} {of} of {d:,} particles"
    check_room("paths", what, paths * (8 * count * d + extra), f"Ask for fewer paths or {of}.")


def check_room_for_matrices(d: int, copies: int) -> None:
    """For dense linear algebra that holds `copies` real d × d matrices at once."""
    what = f"Diagonalising a {d:,} × {d:,} matrix"
    check_room("system", what, 8 * copies * d * d, "Use fewer particles.")


def _gigabytes(size: int) -> str:
    return f"{size / 1e9:,.0f} GB" if size >= 1e10 else f"{size / 1e9:.2g} GB"


@cache
def memory_limit() -> int:
    """In bytes. Not what is free now, so that a request always gets the same answer."""
    limits = [*_system_limits(), *memory_limits()]
    return min((limit for limit in limits if limit > 0), default=_WHERE_UNKNOWN)


def _system_limits() -> Iterator[int]:
    """The physical memory, and `ulimit -v`."""
    with contextlib.suppress(AttributeError, ImportError, OSError, ValueError):
        if sys.platform == "win32":
            status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX, which begins with its size
            ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
            yield status[1]
        else:
            import resource  # Windows lacks it

            yield resource.getrlimit(resource.RLIMIT_AS)[0]
            yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
