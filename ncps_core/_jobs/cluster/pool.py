"""The processes of `ncps worker`, started afresh on every system.

Celery's own pool forks, which is unsafe on macOS once NumPy has run, and impossible on Windows. It
also needs a temporary folder, which a read-only container does not have.
"""

import logging
import math
import multiprocessing
import os
import signal
import threading
import time
from multiprocessing.process import BaseProcess
from typing import Any

from ..._run.warm_up import warm_up
from ..._terminal import exit_on_sigterm
from ...families import FAMILIES
from .address import Address, refusal
from .connection import REFUSED, connect, why_unavailable
from .protocol import ANY_WORKER, BUSY, OUR_WORKER, ClusterError, gave_up

_log = logging.getLogger("ncps")
_POLL_SECONDS = 1.0


def serve(address: Address, processes: int, timeout: float) -> None:
    """Run until a signal or a failure. A process that is killed, as for memory, is replaced."""
    _start_logging()
    exit_on_sigterm()
    # Celery lets these override what it is told, and reads some when it is imported.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    from .worker import holding_leases

    store = connect(address)
    _wait_for_redis(store, address, timeout)
    with holding_leases(store, OUR_WORKER, ANY_WORKER, BUSY):
        warm_up(_log.info, families=FAMILIES)  # once, into the cache that the processes load from
    pool: list[BaseProcess] = []
    try:
        while True:
            pool = [process for process in pool if not _was_killed(process)]
            while len(pool) < processes:
                spawn = multiprocessing.get_context("spawn")
                pool.append(spawn.Process(target=_work, args=[address], daemon=True))
                pool[-1].start()
            time.sleep(_POLL_SECONDS)
            _wait_for_redis(store, address, math.inf)
    finally:
        for process in multiprocessing.active_children():
            process.kill()


def _wait_for_redis(store: Any, address: Address, timeout: float) -> None:
    began, told = time.monotonic(), ""
    while reason := why_unavailable(store, address):
        if time.monotonic() - began > timeout:
            raise gave_up(timeout, f"Redis ({reason})")
        if reason != told:
            _log.warning("Waiting for Redis (%s).", reason)
        told = reason
        time.sleep(_POLL_SECONDS)


def _was_killed(process: BaseProcess) -> bool:
    """One that ended of its own accord would only do so again, so that is a failure."""
    if process.exitcode is None:
        return False
    if process.exitcode == REFUSED:
        raise refusal("is refused by Redis. The lines above say why.")
    if process.exitcode >= 0:
        raise ClusterError("A worker process has failed. The lines above say why.")
    _log.warning("Process %d was killed by signal %d.", process.pid, -process.exitcode)
    return True


def _work(address: Address) -> None:
    from .worker import consume

    def follow(parent: Any) -> None:
        parent.join()
        os._exit(1)

    _start_logging()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process; the parent acts
    threading.Thread(target=follow, args=[multiprocessing.parent_process()], daemon=True).start()
    consume(address)


def _start_logging() -> None:
    logging.basicConfig(format="[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s")
    _log.setLevel(logging.INFO)
