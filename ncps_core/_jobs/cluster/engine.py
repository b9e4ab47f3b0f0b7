"""The caller's side: has a batch computed, whatever happens to Redis or the workers meanwhile."""

import logging
import threading

from kombu.exceptions import KombuError
from redis.exceptions import RedisError

from ..batches import Plan, Report, fits
from .protocol import (
    KEPT_SECONDS,
    LEASE_SECONDS,
    QUEUED_SECONDS,
    TASK,
    WORKERS,
    Keys,
    celery_app,
    connect,
    plan_to_json,
)

_log = logging.getLogger("ncps")
_POLL_SECONDS = 0.5


class ClusterEngine:
    def __init__(self, url: str, in_flight: int) -> None:
        self.in_flight = in_flight
        self.waiting_for: str | None = None
        self._redis, self._celery = connect(url), celery_app(url)
        self._celery.conf.broker_transport_options.update(max_retries=0, socket_timeout=2)

    def run(
        self, plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
    ) -> bytes | None:
        while not stop.is_set():
            try:
                result = self._attend(plan, batch)
            except (RedisError, KombuError, OSError) as error:
                self._wait_for("Redis", type(error).__name__)
                stop.wait(_POLL_SECONDS)
                continue
            if result is not None:
                if progress:
                    progress(1.0)
                return result
        return None

    def _attend(self, plan: Plan, batch: range) -> bytes | None:
        """Renew our lease, send the batch if nobody has it, and wait a moment for its result."""
        keys = Keys.of(plan.key(batch))
        looks = self._redis.pipeline()
        looks.set(keys.wanted, 1, ex=LEASE_SECONDS)
        looks.mget(keys.result, keys.running, keys.refusal, WORKERS)
        result, running, refusal, workers = looks.execute()[1]
        if fits(plan, batch, result):
            return bytes(result)
        if refusal:
            self._wait_for(refusal.decode(errors="replace"))
        elif not (workers or running):
            self._wait_for("a Celery worker")
        else:
            self._wait_for(None)
            if not running and self._redis.set(keys.queued, 1, ex=QUEUED_SECONDS, nx=True):
                self._send(plan, batch, keys)
        self._redis.blpop([keys.bell], timeout=_POLL_SECONDS)
        return None

    def _send(self, plan: Plan, batch: range, keys: Keys) -> None:
        # The matrices travel once; each message only names them.
        plan_key = f"ncps:plan:{plan.key(range(0))}"
        try:
            if not self._redis.expire(plan_key, KEPT_SECONDS):
                self._redis.set(plan_key, plan_to_json(plan), ex=KEPT_SECONDS)
            message = [plan_key, plan.key(batch), batch.start, batch.stop]
            self._celery.send_task(TASK, message, expires=QUEUED_SECONDS, ignore_result=True)
        except (RedisError, KombuError, OSError):
            self._redis.delete(keys.queued)
            raise

    def _wait_for(self, what: str | None, detail: str = "") -> None:
        if what and what != self.waiting_for:
            _log.warning("Waiting for %s%s.", what, f" ({detail})" if detail else "")
        self.waiting_for = what
