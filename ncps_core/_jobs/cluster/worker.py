"""The worker's side: computes a batch while it is wanted."""

import contextlib
import functools
import logging
import threading
from collections.abc import Callable, Iterator
from typing import Any

from celery import signals
from redis.exceptions import RedisError

from ..batches import Plan
from .protocol import (
    KEPT_SECONDS,
    LEASE_SECONDS,
    RENEW_SECONDS,
    TASK,
    WORKERS,
    Keys,
    celery_app,
    connect,
    plan_from_json,
)

_log = logging.getLogger("ncps")


@contextlib.contextmanager
def _repeating(renew: Callable[[], object]) -> Iterator[None]:
    over = threading.Event()

    def loop() -> None:
        while not over.wait(RENEW_SECONDS):
            with contextlib.suppress(RedisError):
                renew()

    threading.Thread(target=loop, daemon=True).start()
    try:
        yield
    finally:
        over.set()


def compute_batch(
    store: Any, load: Callable[[str], Plan], plan_key: str, batch_key: str, batch: range
) -> None:
    """Idempotent: a second delivery of the same message finds nothing to do."""
    keys, stop = Keys.of(batch_key), threading.Event()

    def renew() -> None:
        store.expire(keys.running, LEASE_SECONDS)
        if not store.exists(keys.wanted):
            stop.set()

    wanted, result = store.mget(keys.wanted, keys.result)
    claimed = wanted and not result and store.set(keys.running, 1, ex=LEASE_SECONDS, nx=True)
    store.delete(keys.queued)
    if not claimed:
        return
    outcome = store.pipeline()
    with _repeating(renew):
        try:
            plan = load(plan_key)
            if plan.key(batch) != batch_key:
                outcome.set(keys.refusal, "a worker of the same version", ex=LEASE_SECONDS)
            elif (result := plan.run(batch, stop)) is not None:
                outcome.set(keys.result, result, ex=KEPT_SECONDS)
        except _PlanMissing:
            pass  # the caller stores it again
        except Exception:
            _log.exception("A batch failed.")
            outcome.set(
                keys.refusal, "a worker that can compute it (see their logs)", ex=LEASE_SECONDS
            )
    outcome.delete(keys.running).rpush(keys.bell, 1).expire(keys.bell, LEASE_SECONDS).execute()


class _PlanMissing(Exception):
    pass


def serve(url: str, processes: int) -> None:
    app, store = celery_app(url), connect(url)

    @functools.lru_cache(maxsize=4)
    def load(plan_key: str) -> Plan:
        if (text := store.get(plan_key)) is None:
            raise _PlanMissing
        return plan_from_json(text)

    def batch_task(plan_key: str, batch_key: str, first: int, stop: int) -> None:
        try:
            compute_batch(store, load, plan_key, batch_key, range(first, stop))
        except RedisError as error:
            _log.warning("Redis is away (%s); the caller will send this batch again.", error)

    app.task(name=TASK)(batch_task)
    with contextlib.ExitStack() as stack:

        def announce(**_: object) -> None:
            # Started only once the pool has forked.
            stack.enter_context(_repeating(lambda: store.set(WORKERS, 1, ex=LEASE_SECONDS)))

        signals.worker_ready.connect(announce)
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.worker_main(["worker", f"--concurrency={processes}", "--loglevel=WARNING", *quiet])
