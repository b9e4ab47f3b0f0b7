"""Locks between the server's processes. The system frees those of a process that dies."""

import contextlib
import threading
from collections.abc import Iterator

from filelock import FileLock, Timeout

from ncps_core._dashboard import cache_folder

_POLL_SECONDS = 0.02


@contextlib.contextmanager
def attempt(name: str) -> Iterator[bool]:
    """Whether we hold the lock. With no writable folder we go ahead, and may repeat work."""
    with contextlib.ExitStack() as stack:
        held = True
        try:
            stack.enter_context(FileLock(cache_folder() / "locks" / name, timeout=0))
        except Timeout:
            held = False
        except OSError:
            pass
        yield held


@contextlib.contextmanager
def _first_free(names: list[str], stop: threading.Event) -> Iterator[None]:
    while not stop.is_set():
        for name in names:
            with attempt(name) as held:
                if held:
                    yield
                    return
        stop.wait(_POLL_SECONDS)
    yield


@contextlib.contextmanager
def slot(count: int, stop: threading.Event) -> Iterator[None]:
    """One of `count` slots, or none once `stop` is set."""
    with contextlib.ExitStack() as stack:
        # Whoever waits holds this lock, so that one process cannot take its own slot straight back.
        with _first_free(["gate"], stop):
            stack.enter_context(_first_free([f"slot-{n}" for n in range(count)], stop))
        yield
