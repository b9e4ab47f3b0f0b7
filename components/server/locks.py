"""Keeps two of the server's processes off one batch. The system frees a dead process's locks."""

import contextlib
import os
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from ncps_core._dashboard import cache_folder

_AWAITED_SECONDS = 2.0


def _path(key: str) -> Path:
    return cache_folder() / "locks" / key


@contextlib.contextmanager
def attempt(key: str) -> Iterator[bool]:
    """Whether we hold the lock. With no writable folder we go ahead, and may repeat work."""
    with contextlib.ExitStack() as stack:
        held = True
        try:
            stack.enter_context(FileLock(_path(key), timeout=0))
            stack.callback(_remove, key)
            os.utime(_path(key), (0, 0))
        except Timeout:
            held = False
            with contextlib.suppress(OSError):
                os.utime(_path(key))  # for `is_awaited`
        except OSError:
            pass
        yield held


def _remove(key: str) -> None:
    """Two processes may then both get the lock, but the holder first looks for the result."""
    with contextlib.suppress(OSError):
        _path(key).unlink()


def is_awaited(key: str) -> bool:
    """Whether a process has just tried for this lock."""
    try:
        return abs(time.time() - _path(key).stat().st_mtime) < _AWAITED_SECONDS
    except OSError:
        return False
