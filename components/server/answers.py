"""Heavy answers to requests. The queue computes them, and a request waits briefly or not at all."""

import hashlib
import json
import math
import secrets
import threading
from collections.abc import Callable

from flask import request

from ncps_core import InputError
from ncps_core._dashboard import Report, duration

from .job import Job, Work
from .jobs import LEASE_SECONDS, Jobs
from .requests import NotYet, will_ask_again
from .settings import Settings
from .turns import SLICE_SECONDS

_BRIEF_SECONDS = 0.25


class Answers:
    def __init__(self, jobs: Jobs, settings: Settings) -> None:
        self._jobs, self._limit = jobs, settings.request_seconds
        # The other half of the request threads never waits, and so is there for live runs.
        self._may_wait = threading.BoundedSemaphore(max(settings.threads // 2, 1))
        self._version = secrets.token_hex()  # a restart may bring other code or other limits

    def get(
        self,
        question: object,
        compute: Callable[[Report], bytes],
        *,
        size: int = 0,
        after_seconds: float | None = None,
        is_fleeting: bool = False,
        refusal: InputError | None = None,
    ) -> bytes:
        """What `compute` gives, or else `NotYet` is raised. It may report each share that it gains.

        Args:
            question: all that the answer depends on, beside the route.
            compute: runs on another thread, with no request.
            size: roughly the bytes that it holds.
            after_seconds: for a part of some longer work, the time which that counts as having
                used. Such an answer is not stored.
            is_fleeting: the page will not ask for it again, so it stops with the request.
            refusal: what to raise past the limit on a request's time.
        """
        named = json.dumps([self._version, request.path, question], sort_keys=True)
        key = hashlib.sha256(named.encode()).hexdigest()
        work = Work(
            name=key,
            batches=[range(1)],
            key=lambda batch: key,
            run=lambda batch, stop, report: compute(report),
            limit=self._limit,
            refusal=lambda seconds: refusal or self._refusal(),
            size=size,
            stored_from=SLICE_SECONDS if after_seconds is None else math.inf,
            seconds_before=after_seconds or 0.0,
        )
        job = self._jobs.find(work)
        if not job.ended.is_set():
            job = self._wait(job, is_fleeting and will_ask_again())
        if not job.ended.is_set():
            raise NotYet(job.share())
        # A slow refusal stays a while, so that others who ask need not measure it again.
        if not (isinstance(job.failure, InputError) and job.seconds > SLICE_SECONDS):
            self._jobs.drop(job)
        if job.failure:
            raise job.failure
        return job.results[range(1)]

    def _wait(self, job: Job, is_fleeting: bool) -> Job:
        lease = _BRIEF_SECONDS if is_fleeting else LEASE_SECONDS
        if not (watched := self._jobs.watch(job, "", lease)):
            return job
        if self._may_wait.acquire(blocking=False):
            try:
                while not watched.ended.wait(_BRIEF_SECONDS) and not will_ask_again():
                    self._jobs.watch(watched, "")
            finally:
                self._may_wait.release()
        return watched

    def _refusal(self) -> InputError:
        return InputError(
            "dt",
            f"This needs more than the limit of {duration(self._limit)} for one request. Use a "
            "larger Δ or fewer particles, or “Copy as Python” and run it on your own machine.",
        )
