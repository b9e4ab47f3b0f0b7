"""Studies and ensembles in the background, for as long as somebody polls them.

Jobs take turns batch by batch. All that matters is in the store or in the next poll, so a process
can die at any time.
"""

import contextlib
import logging
import os
import sys
import threading
import time
from dataclasses import dataclass, field

import numpy as np

from ncps_core._dashboard import ClusterError, Engine, LocalEngine, Plan, cluster_engine, fits

from . import locks
from .settings import Settings
from .store import Store

_log = logging.getLogger("ncps")
_UNWATCHED_SECONDS = 5.0
_STALLED_SECONDS = 1.5  # before the page is told that it is waiting
_LOOKAHEAD = 32  # batches; they finish roughly in order
_MAX_BYTES = 256 << 20
_MIN_JOB_BYTES = 1 << 20
_MAX_VIEWERS = 4096
_SEE_LOG = "Its log says why."


@dataclass(frozen=True)
class Progress:
    results: list[bytes]
    paths: int  # in those results
    waiting_for: str | None = None
    seconds_left: float | None = None
    failure: str | None = None


@dataclass(eq=False)
class _Job:
    plan: Plan
    batches: list[range]
    size: int
    viewers: dict[str, float] = field(default_factory=dict)  # and when each last polled
    results: dict[range, bytes] = field(default_factory=dict)
    claimed: set[range] = field(default_factory=set)
    running: int = 0
    last_turn: float = 0.0
    last_activity: float = field(default_factory=time.monotonic)
    began: tuple[float, int] | None = None  # the time of the first poll, and the paths done by then
    failure: str | None = None

    def missing(self) -> list[range]:
        return [batch for batch in self.batches if batch not in self.results][:_LOOKAHEAD]

    def is_watched(self) -> bool:
        return time.monotonic() - max(list(self.viewers.values()) or [-np.inf]) < _UNWATCHED_SECONDS


class _StopWhenUnwatched(threading.Event):
    def __init__(self, job: _Job) -> None:
        super().__init__()
        self._job = job

    def is_set(self) -> bool:
        return not self._job.is_watched()


class Jobs:
    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._settings = store, settings
        self._jobs: dict[tuple[str, int], _Job] = {}
        self._changed = threading.Condition()
        self._engine: Engine | None = None

    def poll(self, viewer: str, plan: Plan, paths: int, wanted: bool = True) -> Progress:
        """What is finished. The job replaces the viewer's last one, and goes on if `wanted`."""
        name = (plan.key(range(0)), paths)
        with self._changed:
            matrices = 16 * sum(
                getattr(m, "size", 1) for m in (plan.system.gamma, plan.system.sigma)
            )
            size = max(paths * plan.bytes_a_path + matrices, _MIN_JOB_BYTES)
            job = self._jobs.get(name) or _Job(plan, plan.batches(paths), size)
            self._forget(viewer, keep=job)
        self._collect(job)
        with self._changed:
            results = [job.results[batch] for batch in job.batches if batch in job.results]
            done = sum(map(len, job.results))
            if done == paths or not wanted or job.failure:
                job.viewers.pop(viewer, None)
                return Progress(results, done, failure=job.failure)
            held = sum(other.size for other in self._jobs.values())
            is_full = len(job.viewers) >= _MAX_VIEWERS
            if name not in self._jobs and held and held + size > _MAX_BYTES:
                return Progress(results, done, "room on the server")
            job = self._jobs.setdefault(name, job)
            now = time.monotonic()
            job.viewers["" if is_full else viewer] = now
            began, done_before = job.began = job.began or (now, done)
            engine = self._started_engine()
            self._changed.notify_all()
        stalled = not job.running and now - job.last_activity > _STALLED_SECONDS
        gained = done - done_before
        seconds_per_path = (now - began) / gained if gained > 0 else plan.seconds_a_path
        waiting_for = engine.waiting_for or ("a free slot on the server" if stalled else None)
        return Progress(results, done, waiting_for, seconds_per_path * (paths - done))

    def _forget(self, viewer: str, keep: _Job | None) -> None:
        for name, job in list(self._jobs.items()):
            if job is not keep:
                job.viewers.pop(viewer, None)
                if not job.is_watched():
                    del self._jobs[name]

    def _collect(self, job: _Job) -> None:
        """Take in the batches that the store has, from other processes or from earlier."""
        while found := {
            batch: data
            for batch in job.missing()
            if (data := self._store.get(job.plan.key(batch))) and fits(job.plan, batch, data)
        }:
            with self._changed:
                job.results.update(found)
                job.last_activity = time.monotonic()

    def _started_engine(self) -> Engine:
        # Not before the first poll: threads do not survive gunicorn's fork.
        if self._engine is None:
            url, in_flight = self._settings.redis_url, self._settings.in_flight
            local = LocalEngine(self._settings.study_slots)
            self._engine = cluster_engine(url, in_flight) if url else local
            for _ in range(self._engine.in_flight):
                threading.Thread(target=self._work, args=[self._engine], daemon=True).start()
        return self._engine

    def _work(self, engine: Engine) -> None:
        _lower_thread_priority()
        while True:
            with contextlib.ExitStack() as stack:
                with self._changed:
                    while not (turn := self._claim(stack)):
                        self._changed.wait(0.2 if self._jobs else None)
                job, batch = turn
                try:
                    self._compute(engine, job, batch)
                except Exception as error:
                    _log.exception("A batch failed.")
                    job.failure = str(error) if isinstance(error, ClusterError) else _SEE_LOG
                with self._changed:
                    job.claimed.discard(batch)

    def _claim(self, stack: contextlib.ExitStack) -> tuple[_Job, range] | None:
        """The next batch that no process has claimed, from the job that has waited longest."""
        self._forget("-", keep=None)
        for job in sorted(self._jobs.values(), key=lambda job: job.last_turn):
            for batch in [] if job.failure else job.missing():
                if batch in job.claimed:
                    continue
                with contextlib.ExitStack() as attempt:
                    if attempt.enter_context(locks.attempt(f"batch-{job.plan.key(batch)[:3]}")):
                        stack.push(attempt.pop_all())
                        job.claimed.add(batch)
                        job.last_turn = time.monotonic()
                        return job, batch
                job.last_activity = time.monotonic()
        return None

    def _compute(self, engine: Engine, job: _Job, batch: range) -> None:
        key, stop = job.plan.key(batch), _StopWhenUnwatched(job)
        result = self._store.get(key)
        if result is None or not fits(job.plan, batch, result):
            with contextlib.ExitStack() as stack:
                if isinstance(engine, LocalEngine):
                    stack.enter_context(locks.slot(engine.in_flight, stop))
                self._count_running(job, 1)
                stack.callback(self._count_running, job, -1)
                result = engine.run(job.plan, batch, stop)
            if result is None:
                return
            _log.info(
                "Computed paths %d to %d of %.12s.", batch[0], batch[-1], job.plan.key(range(0))
            )
            self._store.set(key, result)
        with self._changed:
            job.results[batch] = result

    def _count_running(self, job: _Job, change: int) -> None:
        with self._changed:
            job.running += change
            job.last_activity = time.monotonic()


def _lower_thread_priority() -> None:
    if sys.platform == "linux":  # elsewhere, this would slow the whole process
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
