"""One piece of heavy work: its batches, computed in turns for as long as somebody waits."""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ncps_core import InputError
from ncps_core._dashboard import Report, computing_seconds, pausing, watching_steps

from . import locks
from .pace import Pace
from .store import Store
from .turns import SLICE_SECONDS, Ticket, Turns, lower_thread_priority

_log = logging.getLogger("ncps")
_LOOKAHEAD = 32  # batches; they finish roughly in order
_MEASURE_SECONDS = 2.0  # before a job can be refused for its cost
_SLACK = 3  # work that reports progress is cut off only at this multiple of its limit
_NOTE_SECONDS = 0.5  # between two notes of a batch's progress, for the other processes
_RETRY_SECONDS = 0.05


@dataclass(frozen=True)
class Work:
    """A plan's batches of paths, or the one batch of a single answer."""

    name: str
    batches: list[range]
    key: Callable[[range], str]
    run: Callable[[range, threading.Event, Report], bytes | None]  # as `Plan.run`
    limit: float  # seconds of the processor
    refusal: Callable[[float], InputError]  # given the seconds that it would need
    size: int  # bytes, roughly
    fits: Callable[[range, bytes], bool] = lambda batch, result: True
    stored_from: float = 0.0  # seconds: a quicker batch is not worth storing
    seconds_before: float = 0.0  # that count as used already, for its place in the queue

    @property
    def is_shared(self) -> bool:
        """With the other processes."""
        return self.stored_from < math.inf


class _Unwanted(Exception):
    pass


class _Stop(threading.Event):
    def __init__(self, is_set: Callable[[], bool]) -> None:
        super().__init__()
        self._is_set = is_set

    def is_set(self) -> bool:
        return self._is_set()


class Job:
    def __init__(self, work: Work, store: Store, turns: Turns) -> None:
        self.work, self._store, self._turns = work, store, turns
        self.viewers: dict[str, float] = {}  # and until when each counts as waiting
        self.results: dict[range, bytes] = {}
        self.failure: Exception | None = None
        self.ended = threading.Event()
        self.seconds = 0.0  # of this process's processor time
        self.pace = Pace()
        self._paths = sum(map(len, work.batches))
        self._running: dict[range, float] = {}  # and the share of each that is done
        self._threads, self._lock = 0, threading.Lock()

    def is_watched(self) -> bool:
        return time.monotonic() < max(list(self.viewers.values()), default=-math.inf)

    def is_idle(self) -> bool:
        return not (self._threads or self.is_watched())

    def _missing(self) -> list[range]:
        return [batch for batch in self.work.batches if batch not in self.results][:_LOOKAHEAD]

    def _stored(self, batch: range) -> bytes | None:
        result = self._store.get(self.work.key(batch)) if self.work.is_shared else None
        return result if result and self.work.fits(batch, result) else None

    def _add(self, results: dict[range, bytes]) -> None:
        self.results.update(results)
        if len(self.results) == len(self.work.batches):
            self.ended.set()

    def collect(self) -> None:
        """Take in the batches that the store has, from other processes or from earlier."""
        while found := {batch: data for batch in self._missing() if (data := self._stored(batch))}:
            self._add(found)

    def share(self) -> float:
        """How much is done, with the batches that are under way here and in other processes."""
        done = float(sum(map(len, list(self.results))))
        for batch in self._missing()[: 4 * self._turns.count]:
            share = self._running.get(batch)
            if share is None and self.work.is_shared:
                share = float(self._store.get(f"progress:{self.work.key(batch)}") or 0)
            done += len(batch) * (share or 0)
        return min(done / self._paths, 1.0)

    def start(self) -> None:
        """Threads end with the job, or once nobody waits. So none is made before gunicorn forks."""
        with self._lock:
            while self._threads < min(self._turns.count, len(self._missing())):
                threading.Thread(target=self._work, daemon=True).start()
                self._threads += 1

    def _work(self) -> None:
        lower_thread_priority()
        ticket = Ticket(lambda: self.work.seconds_before + self.seconds)
        try:
            while self.is_watched() and not self.ended.is_set():
                self._turns.take(ticket)
                with self._claim() as batch:
                    if batch is not None:
                        self._compute(batch, ticket)
                if batch is None:
                    if self._threads > 1:  # one is enough to wait for another process
                        return
                    self._turns.leave(ticket)
                    self.ended.wait(_RETRY_SECONDS)
        except _Unwanted:
            pass
        except Exception as error:
            if not isinstance(error, InputError):
                _log.exception("A batch failed.")
            self.failure = error
            self.ended.set()
        finally:
            self._turns.leave(ticket)
            with self._lock:
                self._threads -= 1

    @contextlib.contextmanager
    def _claim(self) -> Iterator[range | None]:
        """The next batch that no thread and no process has."""
        for batch in self._missing() if self.is_watched() else []:
            with contextlib.ExitStack() as stack:
                with self._lock:
                    if batch in self._running or batch in self.results:
                        continue
                    attempt = locks.attempt(self.work.key(batch))
                    if self.work.is_shared and not stack.enter_context(attempt):
                        continue
                    self._running[batch] = 0.0
                stack.callback(self._running.pop, batch)
                yield batch
                return
        yield None

    def _compute(self, batch: range, ticket: Ticket) -> None:
        work, key = self.work, self.work.key(batch)
        began = counted = computing_seconds()
        noted = time.monotonic()
        stop = _Stop(lambda: bool(self.failure) or not (self.is_watched() or locks.is_awaited(key)))

        def count_time() -> None:
            nonlocal counted
            before, counted = counted, computing_seconds()
            with self._lock:
                self.seconds += counted - before

        def pause() -> None:
            count_time()
            slack = _SLACK if self._running[batch] or self.results else 1
            if self.seconds > slack * work.limit:
                raise work.refusal(self.seconds)
            if time.monotonic() - ticket.since >= SLICE_SECONDS:
                self._turns.take(ticket)
                if stop.is_set():
                    raise _Unwanted

        def report(gain: float) -> None:
            nonlocal noted
            count_time()
            self._running[batch] += gain
            least = min(_MEASURE_SECONDS, work.limit / 2)
            cost = self.pace.cost(self.seconds, gain * len(batch) / self._paths, least)
            if cost and cost > work.limit:
                raise work.refusal(cost)
            if self._running[batch] < 1:
                if work.is_shared and time.monotonic() - noted > _NOTE_SECONDS:
                    self._store.set(f"progress:{key}", str(self._running[batch]).encode())
                    noted = time.monotonic()
                pause()

        if (result := self._stored(batch)) is None:
            with watching_steps(pause), pausing(pause):
                result = work.run(batch, stop, report)
            count_time()
            if result is None:
                raise _Unwanted
            if counted - began >= work.stored_from:
                self._store.set(key, result)
        self._add({batch: result})
