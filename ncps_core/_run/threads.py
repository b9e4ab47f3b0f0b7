"""Serial kernels on a thread pool: unlike numba's own threads, safe under a server and a fork."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import cache

from .._cgroups import cpu_quotas
from .._errors import whole_number

_LOOK_SECONDS = 0.2


def thread_count(threads: int | None) -> int:
    if threads is not None:
        return whole_number("threads", threads, 1, 1024)
    return min([os.process_cpu_count() or 1, *_quotas()])


@cache
def _quotas() -> list[int]:
    """A container sees all of its host's cores, however little of their time it may use."""
    return [math.ceil(quota) for quota in cpu_quotas()]


def run_all[Job](
    work: Callable[[Job], None], jobs: Sequence[Job], threads: int, stop: threading.Event
) -> None:
    """Do every job. An error or Ctrl-C sets `stop`, which long jobs must look at."""
    waiting, lock = iter(jobs), threading.Lock()

    def drain() -> None:
        while not stop.is_set():
            with lock:
                job = next(waiting, None)
            if job is None:
                return
            work(job)

    if min(threads, len(jobs)) <= 1:
        drain()
        return
    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = {pool.submit(drain) for _ in range(min(threads, len(jobs)))}
            while futures:  # on Windows, Ctrl-C does not break a wait
                done, futures = wait(futures, _LOOK_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
        except BaseException:
            stop.set()
            raise
