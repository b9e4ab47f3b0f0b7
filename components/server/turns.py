"""The queue in which heavy work takes turns. Each computation keeps its own thread meanwhile."""

import contextlib
import itertools
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

SLICE_SECONDS = 0.05
_OLDEST_EVERY = 4  # turns
_NICENESS = 5  # any lower a priority, and requests wait long for a thread that holds the GIL


@dataclass(eq=False)
class Ticket:
    """A thread's place in the queue. `used` gives the seconds that its job has had."""

    used: Callable[[], float]
    granted: threading.Event = field(default_factory=threading.Event)
    since: float = 0.0  # when its turn began


class Turns:
    """`count` threads go on at once. The next is the one whose job has used the least time.

    So small work passes large work. Every fourth turn goes to the one that has waited longest, so
    that a stream of small work cannot starve the rest. A turn that lasts over `patience` seconds,
    as when a kernel compiles, makes room for one more, up to twice `count` in all.
    """

    def __init__(self, count: int, patience: float = 1.0) -> None:
        self.count, self._patience = count, patience
        self._waiting: list[Ticket] = []
        self._running: set[Ticket] = set()
        self._lock, self._numbers = threading.Lock(), itertools.count(1)

    def take(self, ticket: Ticket) -> None:
        """Wait for a turn, handing on the one that `ticket` has."""
        with self._lock:
            self._running.discard(ticket)
            ticket.granted.clear()
            self._waiting.append(ticket)
            self._grant()
        while not ticket.granted.wait(1.0):
            with self._lock:
                self._grant()

    def leave(self, ticket: Ticket) -> None:
        with self._lock:
            self._running.discard(ticket)
            self._grant()

    def _grant(self) -> None:
        now = time.monotonic()
        overdue = sum(now - each.since > self._patience for each in self._running)
        while self._waiting and len(self._running) < self.count + min(overdue, self.count):
            ticket = self._waiting[0]
            if next(self._numbers) % _OLDEST_EVERY:
                ticket = min(self._waiting, key=lambda each: each.used())
            self._waiting.remove(ticket)
            self._running.add(ticket)
            ticket.since = now
            ticket.granted.set()


def lower_thread_priority() -> None:
    if sys.platform == "linux":  # elsewhere, this would slow the whole process
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)
