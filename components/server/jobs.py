"""The jobs of this process. A repeated request joins the job that is running.

All that matters is in the store or in the next poll, so a process can die at any time.
"""

import functools
import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from ncps_core import InputError
from ncps_core._dashboard import ClusterError, Engine, Plan, Report, cluster_engine, fits

from .job import Job, Work
from .settings import Settings
from .store import Store
from .turns import Turns

_log = logging.getLogger("ncps")
LEASE_SECONDS = 5.0  # for which a poll keeps its job going
_MOST_HANDICAP_SECONDS = 10.0
_MAX_BYTES = 512 << 20
_MIN_JOB_BYTES = 1 << 20
_MAX_VIEWERS = 4096
_SEE_LOG = "Its log says why."


@dataclass(frozen=True)
class Progress:
    results: list[bytes]
    paths: int  # in those results
    seconds: float  # of the processor, so far
    waiting_for: str | None = None
    seconds_left: float | None = None
    failure: str | None = None


class Jobs:
    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._settings = store, settings
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()
        self._turns = Turns(settings.study_slots)
        self._cluster_turns = Turns(settings.in_flight, patience=math.inf)

    @functools.cached_property
    def _cluster(self) -> Engine | None:
        url = self._settings.redis_url
        return cluster_engine(url, self._settings.in_flight) if url else None

    def find(self, work: Work, turns: Turns | None = None) -> Job:
        """The job that does `work`, or a new one, with all that the store has of it."""
        with self._lock:
            self._jobs = {name: job for name, job in self._jobs.items() if not job.is_idle()}
            job = self._jobs.get(work.name) or Job(work, self._store, turns or self._turns)
        job.collect()
        return job

    def watch(self, job: Job, viewer: str, seconds: float = LEASE_SECONDS) -> Job | None:
        """Keep it going for `seconds`, or its twin if that came first. None if there is no room."""

        def size(job: Job) -> int:
            return max(job.work.size, _MIN_JOB_BYTES)

        with self._lock:
            held = sum(map(size, self._jobs.values()))
            # None takes over half of what is free, so large jobs leave room for small ones.
            if job.work.name not in self._jobs and held and held + 2 * size(job) > _MAX_BYTES:
                return None
            job = self._jobs.setdefault(job.work.name, job)
            viewer = viewer if len(job.viewers) < _MAX_VIEWERS else ""
            job.viewers[viewer] = max(job.viewers.get(viewer, 0), time.monotonic() + seconds)
        if not job.ended.is_set():
            job.start()
        return job

    def drop(self, job: Job) -> None:
        with self._lock:
            if self._jobs.get(job.work.name) is job:
                del self._jobs[job.work.name]

    def poll(
        self,
        viewer: str,
        plan: Plan,
        paths: int,
        refusal: Callable[[float], InputError],
        wanted: bool = True,
    ) -> Progress:
        """What is finished. The job replaces the viewer's last one, and goes on if `wanted`."""
        cluster, work = self._cluster, self._work(plan, paths, refusal)
        # The workers' time is not measured here, so they are held to the plan's forecast.
        if cluster and (forecast := plan.seconds_a_path * paths) > self._settings.study_seconds:
            raise refusal(forecast)
        job = self.find(work, self._cluster_turns if cluster else None)
        with self._lock:
            for other in self._jobs.values():
                if other is not job or not wanted or job.failure:
                    other.viewers.pop(viewer, None)
        if isinstance(job.failure, InputError):
            self.watch(job, "")  # so that its other viewers need not measure it again
            raise job.failure
        results = [job.results[batch] for batch in work.batches if batch in job.results]
        done = sum(map(len, results)) // plan.bytes_a_path
        so_far = functools.partial(Progress, results, done, job.seconds)
        if job.failure:
            is_plain = isinstance(job.failure, ClusterError)
            return so_far(failure=str(job.failure) if is_plain else _SEE_LOG)
        # A finished job is watched too, so that it is at hand while its figures are made.
        watched = self.watch(job, viewer) if wanted else None
        if done == paths or not wanted:
            return so_far()
        if not watched:
            return so_far("room on the server")
        left = watched.pace.seconds_left(time.monotonic(), watched.share())
        return so_far(cluster.waiting_for if cluster else None, left)

    def _work(self, plan: Plan, paths: int, refusal: Callable[[float], InputError]) -> Work:
        name, cluster = plan.key(range(0)), self._cluster

        def run(batch: range, stop: threading.Event, report: Report) -> bytes | None:
            result = cluster.run(plan, batch, stop) if cluster else plan.run(batch, stop, report)
            if result is not None:
                _log.info("Computed paths %d to %d of %.12s.", batch[0], batch[-1], name)
            return result

        matrices = sum(getattr(m, "size", 1) for m in (plan.system.gamma, plan.system.sigma))
        return Work(
            name=f"{name}:{paths}",
            batches=plan.batches(paths),
            key=plan.key,
            run=run,
            limit=math.inf if cluster else self._settings.study_seconds,
            refusal=refusal,
            size=paths * plan.bytes_a_path + 16 * matrices,
            fits=functools.partial(fits, plan),
            # Or a small job would share equally with every large one that has only just begun.
            seconds_before=min(plan.seconds_a_path * paths / 10, _MOST_HANDICAP_SECONDS),
        )
