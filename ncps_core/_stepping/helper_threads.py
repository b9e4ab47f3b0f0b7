"""Spare threads share the pair sums of one large path."""

import contextlib
import threading
from collections.abc import Iterator

from .._kernels.forces.multipole.boxes import MOST_THREADS, Boxes
from .._kernels.runtime import work_queue as crew
from .._kernels.runtime.records import Reference
from .compiled import assistant

_LEAST_PARTICLES_A_THREAD = 2000


def assistants_for(d: int, threads: int) -> int:
    """How many can usefully join the block's own thread."""
    return max(min(threads, d // _LEAST_PARTICLES_A_THREAD, MOST_THREADS) - 1, 0)


@contextlib.contextmanager
def assisted(boxes: Boxes, threads: int) -> Iterator[None]:
    """For a field that is used once: its assistants stay dismissed."""
    started = []
    try:
        for number in range(1, 1 + assistants_for(boxes.d, threads)):
            thread = threading.Thread(target=assistant(), args=(Reference(boxes), number))
            thread.start()
            started.append(thread)
        yield
    finally:
        boxes.board[crew.DISMISSED] = 1
        for thread in started:
            thread.join()
