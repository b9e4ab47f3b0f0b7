"""One worker process: computes a batch while it is wanted.

It may be killed at any moment, which costs only the wait for its lease to lapse.
"""

import contextlib
import functools
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from celery import Celery
from celery.worker.consumer import Consumer
from redis.exceptions import RedisError

from ..._errors import InputError
from ..engines import Plan, run_here
from .address import Address
from .connection import REFUSED, TRANSPORT, connect, explain, why_unavailable
from .protocol import (
    ANY_WORKER,
    BUSY,
    KEPT_SECONDS,
    LEASE_SECONDS,
    OUR_WORKER,
    QUEUE_NAME,
    TASK,
    Keys,
    plan_from_json,
)

_log = logging.getLogger("ncps")
_RENEW_SECONDS = 1.0
_RETRY_SECONDS = 1.0


@contextlib.contextmanager
def holding_leases(
    store: Any, *leases: str, also: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Renew these leases from a thread, which runs on while kernels compute or compile."""
    over = threading.Event()

    def renew() -> None:
        with contextlib.suppress(RedisError):
            for lease in leases:
                store.set(lease, 1, ex=LEASE_SECONDS)  # anew, since Redis may have dropped it
            also()

    def loop() -> None:
        while not over.wait(_RENEW_SECONDS):
            renew()

    renew()
    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def compute_batch(
    store: Any, load: Callable[[str], Plan], plan_key: str, batch_key: str, batch: range
) -> None:
    """Idempotent: a second delivery of the same message finds nothing to do."""
    keys, stop = Keys.of(batch_key), threading.Event()
    wanted, result = store.mget(keys.wanted, keys.result)
    if not wanted or result or not store.set(keys.running, 1, ex=LEASE_SECONDS, nx=True):
        return

    def stop_if_unwanted() -> None:
        if not store.exists(keys.wanted):
            stop.set()

    outcome = store.pipeline()
    with holding_leases(store, keys.running, BUSY, also=stop_if_unwanted):
        try:
            plan = load(plan_key)
            if plan.key(batch) != batch_key.partition("/")[0]:  # the rest is a caller's own suffix
                raise ValueError("it reads the model differently from the caller")
            if (result := run_here(plan, batch, stop)) is not None:
                outcome.set(keys.result, result, ex=KEPT_SECONDS)
        except _PlanMissing:
            pass  # the caller stores it again
        except Exception as error:
            _log.exception("A batch failed.")
            outcome.set(keys.failure, f"{type(error).__name__}: {error}", ex=LEASE_SECONDS)
    outcome.delete(keys.running).rpush(keys.wake_up, 1).expire(
        keys.wake_up, LEASE_SECONDS
    ).execute()


class _PlanMissing(Exception):
    pass


def _wait_for_redis(error: BaseException, address: Address) -> None:
    """Return once Redis takes writes again. If it refuses us, end the process."""
    try:
        reason = explain(error, address)
        with connect(address) as store:
            if not why_unavailable(store, address):  # or else the parent says what we all wait for
                _log.warning("Redis failed, and is tried again: %s.", reason)
            time.sleep(_RETRY_SECONDS)
            while why_unavailable(store, address):
                time.sleep(_RETRY_SECONDS)
    except InputError as refusal:
        _log.error("%s", refusal)
        os._exit(REFUSED)  # Celery would catch an exception, and go on


class _SteadyConsumer(Consumer):  # type: ignore[misc]
    """Tries Redis every second.

    Celery's own waits up to 30 s for one that is away, longer than a caller may, and not at all for
    one that answers with an error.
    """

    def on_connection_error_before_connected(self, exc: Exception) -> None:
        _wait_for_redis(exc, self.app.address)

    def on_connection_error_after_connected(self, exc: Exception) -> None:
        _wait_for_redis(exc, self.app.address)
        log = logging.getLogger(Consumer.__module__)
        log.disabled = True  # Celery tidies up here, and would report the error again
        try:
            super().on_connection_error_after_connected(exc)
        finally:
            log.disabled = False

    def ensure_connected(self, conn: Any) -> Any:
        return conn.ensure_connection(interval_start=1, interval_max=1)


def _celery_app(address: Address) -> Any:
    app = Celery("ncps", broker=address.broker_url, fixups=[])
    app.address = address
    app.conf.update(
        accept_content=["json"],
        task_default_queue=QUEUE_NAME,
        task_ignore_result=True,
        task_acks_late=True,  # or a busy worker would reserve the next batch
        worker_consumer=_SteadyConsumer,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_use_ssl=address.tls,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,  # as when Redis is full
        broker_transport_options={
            # The leases recover a lost batch. kombu's record of what is unacknowledged would stall
            # us for good after one failed write, and is shared with other programs' tasks.
            "ack_emulation": False,
            "socket_keepalive": True,
            **TRANSPORT,
        },
    )
    return app


def consume(address: Address) -> None:
    """Compute batches in this thread. It returns only if Celery has failed, and has logged why."""
    app, store = _celery_app(address), connect(address)

    @functools.lru_cache(maxsize=4)
    def load(plan_key: str) -> Plan:
        if (text := store.get(plan_key)) is None:
            raise _PlanMissing
        return plan_from_json(text)

    def batch_task(plan_key: str, batch_key: str, first: int, stop: int) -> None:
        try:
            compute_batch(store, load, plan_key, batch_key, range(first, stop))
        except RedisError as error:
            _wait_for_redis(error, address)  # the caller sends the batch again

    app.task(name=TASK)(batch_task)
    with contextlib.ExitStack() as stack:

        def announce(_: object) -> None:
            stack.enter_context(holding_leases(store, OUR_WORKER, ANY_WORKER))
            _log.info("Ready for batches.")

        alone = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
        app.WorkController(pool_cls="solo", concurrency=1, ready_callback=announce, **alone).start()
