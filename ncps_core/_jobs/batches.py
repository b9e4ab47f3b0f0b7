"""Finds or computes each batch of a plan."""

import threading
from concurrent.futures import CancelledError

from .._progress import Report
from .._run.threads import run_all
from .engines import BatchCache, Engine, Plan, fits


def run_batches(
    plan: Plan,
    paths: int,
    engine: Engine,
    progress: Report | None,
    cancel: threading.Event | None,
    cache: BatchCache | None,
) -> list[bytes]:
    """In their order. After `cancel`, those that had finished."""
    batches, stop = plan.batches(paths), cancel or threading.Event()
    finished: dict[range, bytes] = {}
    if cache is not None:
        kept = {batch: cache.get(plan.key(batch)) for batch in batches}
        finished = {batch: data for batch, data in kept.items() if data and fits(plan, batch, data)}
    missing = [batch for batch in batches if batch not in finished]
    lock, done, to_do = threading.Lock(), 0.0, sum(map(len, missing))

    def work(batch: range) -> None:
        def report(share: float) -> None:
            nonlocal done
            with lock:
                done += share * len(batch)
                if progress:
                    progress(min(done / to_do, 1.0))

        if (result := engine.run(plan, batch, stop, report)) is not None:
            with lock:
                finished[batch] = result
                if cache is not None:
                    cache[plan.key(batch)] = result

    run_all(work, missing, engine.in_flight, stop)
    if not finished:
        raise CancelledError("The work was cancelled before its first batch had finished.")
    return [finished[batch] for batch in batches if batch in finished]
