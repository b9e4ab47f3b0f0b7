"""The cluster for a Python program, which must finish whatever its environment holds."""

import logging
import os
import threading

from ..._errors import InputError
from ..._progress import Report
from ..engines import Engine, LocalEngine, Plan, run_here
from ..settings import setting
from . import engine_with_timeout, redis_url
from .address import VARIABLE
from .protocol import ClusterError, is_serialisable

_log = logging.getLogger("ncps")


def cluster_or_local(plan: Plan, threads: int) -> Engine:
    try:
        if os.environ.get(VARIABLE) and is_serialisable(plan) and (url := redis_url()):
            in_flight, timeout = setting("NCPS_IN_FLIGHT"), setting("NCPS_MAX_WAIT_SECONDS")
            cluster = engine_with_timeout(url, in_flight, timeout)
            cluster.check()
            return _Fallback(cluster, threads)
    except (ClusterError, InputError) as error:
        _warn(error)
    return LocalEngine(threads)


def _warn(error: Exception) -> None:
    _log.warning("Computing on this machine, and not on the cluster. %s", error)


class _Fallback:
    """The cluster until it fails, and then our own threads."""

    def __init__(self, cluster: Engine, threads: int) -> None:
        self.in_flight = cluster.in_flight
        self.waiting_for: str | None = None
        self._cluster, self._threads = cluster, threading.Semaphore(threads)
        self._failed = threading.Lock()  # taken by the first failure, and never given back

    def run(
        self, plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
    ) -> bytes | None:
        if not self._failed.locked():
            try:
                return self._cluster.run(plan, batch, stop, progress)
            except (ClusterError, InputError) as error:
                if self._failed.acquire(blocking=False):
                    _warn(error)
        with self._threads:
            return run_here(plan, batch, stop, progress)
