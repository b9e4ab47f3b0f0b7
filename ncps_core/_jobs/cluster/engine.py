"""The caller's side: has a batch computed, or says why it cannot be."""

import logging
import threading
import time
import uuid
from dataclasses import dataclass, field
from typing import Any

from kombu import Connection, Producer

from ..._progress import Report
from ..engines import Plan, fits
from .address import Address
from .connection import FAILURES, TRANSPORT, connect, explain
from .protocol import (
    ANY_WORKER,
    BUSY,
    KEPT_SECONDS,
    LEASE_SECONDS,
    OUR_WORKER,
    PREFIX,
    QUEUE,
    QUEUE_NAME,
    TASK,
    ClusterError,
    Keys,
    gave_up,
    plan_to_json,
)

_log = logging.getLogger("ncps")
_POLL_SECONDS = 0.5
_HANDOVER_SECONDS = 2  # from the queue to a worker's lease
_QUEUED_SECONDS = 30  # then a queue that is never empty may have lost the message unseen
_MOST_LOSSES = 4
_IDLE_WORKERS = "a worker to take a batch"
_SILENT_LOSS = "Either the workers die on it, or Redis drops it because its maxmemory is too small."


@dataclass
class _PendingBatch:
    """One batch, and what we know of it. The times are of our own monotonic clock."""

    plan: Plan
    batch: range
    keys: Keys
    sent: float | None = None  # while the message may be in the queue
    last_seen: float | None = None  # in the queue or with a worker; None once it counts as lost
    last_progress: float = field(default_factory=time.monotonic)  # of any batch, on any worker
    losses: int = 0
    failure: str = _SILENT_LOSS
    blocked_by: str = ""

    def is_due(self, now: float, is_running: bool, has_backlog: bool) -> bool:
        """Whether to send the batch. One that keeps getting lost raises `ClusterError`."""
        if is_running:
            self.sent, self.last_seen = None, now
        elif has_backlog and self.sent is not None:
            self.last_seen = now
            return now - self.sent > _QUEUED_SECONDS
        elif self.last_seen is not None and now - self.last_seen > _HANDOVER_SECONDS:
            self.sent, self.last_seen, self.losses = None, None, self.losses + 1
            if self.losses == _MOST_LOSSES:
                raise ClusterError(
                    f"Paths {self.batch[0]} to {self.batch[-1]} went to the workers "
                    f"{self.losses} times, and no result came back. {self.failure}"
                )
        return self.last_seen is None


class ClusterEngine:
    """Sends batches to workers. Gives up when none has computed anything for `timeout` seconds.

    Without `reuse` its batches have names of their own, so it finds no result of another call.
    """

    def __init__(self, address: Address, in_flight: int, timeout: float, reuse: bool) -> None:
        self.in_flight = in_flight
        self.waiting_for: str | None = None
        self._address, self._timeout, self._redis = address, timeout, connect(address)
        self._key_suffix = "" if reuse else f"/{uuid.uuid4().hex}"
        self._sending = threading.Lock()
        self._broker: Any = None

    def check(self) -> None:
        """Raise unless a batch could start without waiting for Redis or for a worker."""
        try:
            ours, others = self._redis.mget(OUR_WORKER, ANY_WORKER)
        except FAILURES as error:
            raise ClusterError(f"Redis does not answer: {explain(error, self._address)}.") from None
        if not ours:
            raise ClusterError(f"There is no {_missing_worker(others)}.")

    def run(
        self, plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
    ) -> bytes | None:
        pending = _PendingBatch(plan, batch, Keys.of(plan.key(batch) + self._key_suffix))
        while not stop.is_set():
            try:
                result = self._poll(pending)
            except FAILURES as error:
                result = None
                self._wait_for(pending, "Redis", explain(error, self._address))
                stop.wait(_POLL_SECONDS)
            if result is not None:
                self.waiting_for = None
                if progress:
                    progress(1.0)
                return result
            if time.monotonic() - pending.last_progress > self._timeout:
                raise gave_up(self._timeout, pending.blocked_by or _IDLE_WORKERS)
        return None

    def _poll(self, pending: _PendingBatch) -> bytes | None:
        """Renew our lease, send the batch if nobody has it, and wait a moment for its result."""
        keys, pipeline = pending.keys, self._redis.pipeline(transaction=False)
        pipeline.set(keys.wanted, 1, ex=LEASE_SECONDS).llen(QUEUE)
        pipeline.mget(keys.result, keys.running, keys.failure, OUR_WORKER, ANY_WORKER, BUSY)
        _, backlog, (result, running, failure, ours, others, busy) = pipeline.execute()
        if fits(pending.plan, pending.batch, result):
            return bytes(result)
        if result is not None:
            self._redis.delete(keys.result)
        now = time.monotonic()
        if failure:
            pending.failure = f"A worker says: {failure.decode(errors='replace')}"
        if running or busy:
            pending.last_progress = now
        if ours or running:
            is_stalled = now - pending.last_progress > LEASE_SECONDS
            self._wait_for(pending, _IDLE_WORKERS if is_stalled else None)
        else:
            self._wait_for(pending, f"a {_missing_worker(others)}")
        if pending.is_due(now, bool(running), bool(backlog)) and ours:
            self._send(pending)
        self._redis.blpop([keys.wake_up], timeout=_POLL_SECONDS)
        return None

    def _send(self, pending: _PendingBatch) -> None:
        plan, batch = pending.plan, pending.batch
        # The matrices travel once; each message only names them.
        plan_key = f"{PREFIX}plan:{plan.key(range(0))}"
        if not self._redis.expire(plan_key, KEPT_SECONDS):
            self._redis.set(plan_key, plan_to_json(plan), ex=KEPT_SECONDS)
        self._publish([plan_key, plan.key(batch) + self._key_suffix, batch.start, batch.stop])
        pending.sent = pending.last_seen = time.monotonic()

    def _publish(self, arguments: list[object]) -> None:
        """In Celery's message format. A Celery app would obey other programs' CELERY_* here."""
        with self._sending:
            if self._broker is None:
                self._broker = Connection(
                    self._address.broker_url,
                    ssl=self._address.tls,
                    transport_options={**TRANSPORT, "max_retries": 0},
                )
            try:
                Producer(self._broker.default_channel).publish(
                    [arguments, {}, {}],
                    routing_key=QUEUE_NAME,
                    serializer="json",
                    headers={"lang": "py", "task": TASK, "id": str(uuid.uuid4())},
                )
            except FAILURES:
                broken, self._broker = self._broker, None
                broken.collect()
                raise

    def _wait_for(self, pending: _PendingBatch, what: str | None, detail: str = "") -> None:
        pending.blocked_by = f"{what} ({detail})" if detail else what or ""
        previous, self.waiting_for = self.waiting_for, what
        if what and what != previous:
            _log.warning("Waiting for %s.", pending.blocked_by)


def _missing_worker(has_others: object) -> str:
    return "worker of the same version" if has_others else "Celery worker"
