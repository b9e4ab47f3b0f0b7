"""Spare threads share the pair sums of one large path."""

import contextlib
import threading
from collections.abc import Iterator

from .._kernels.forces.multipole.boxes import MOST_THREADS, Boxes
from .._kernels.forces.multipole.summation import assist
from .._kernels.runtime import work_queue
from .._kernels.runtime.records import ByReference
from .compiled import load

_LEAST_PARTICLES_A_THREAD = 2000


def helper_threads_for(d: int, threads: int) -> int:
    """How many can usefully join the block's own thread."""
    return max(min(threads, d // _LEAST_PARTICLES_A_THREAD, MOST_THREADS) - 1, 0)


@contextlib.contextmanager
def helper_threads(boxes: Boxes, threads: int) -> Iterator[None]:
    """For a field that is used once: its assistants stay dismissed."""
    started = []
    try:
        for number in range(1, 1 + helper_threads_for(boxes.d, threads)):
            thread = threading.Thread(target=load(assist), args=(ByReference(boxes), number))
            thread.start()
            started.append(thread)
        yield
    finally:
        boxes.queue[work_queue.DISMISSED] = 1
        for thread in started:
            thread.join()
