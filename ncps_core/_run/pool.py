"""Blocks that are kept for the next paths of an ensemble, or the next chunk of a live run.

Laying out a small model's arrays takes as long as stepping it some hundreds of times.
"""

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from .._kernels.runtime.jit import Ints
from .._stepping.setup import Setup
from .loop import PathBlock

_LARGEST_KEPT = 128  # particles


class _Kept:
    def __init__(self, key: object, block: PathBlock) -> None:
        self.key, self.block = key, block
        arrays = [array for stepper in block.steppers for array in stepper.arrays()]
        wholes = (array.base if isinstance(array.base, np.ndarray) else array for array in arrays)
        distinct = {id(whole): whole for whole in wholes if whole.size and whole.flags.writeable}
        self._as_new = [(whole, whole.copy()) for whole in distinct.values()]

    def renew(self, seed: int, paths: Ints) -> None:
        """Scratch too, so that nothing of an earlier run can reach this one."""
        for whole, values in self._as_new:
            whole[...] = values
        self.block.reseed(seed, paths)


def is_worth_keeping(setup: Setup) -> bool:
    return setup.system.d <= _LARGEST_KEPT and not setup.has_python


class BlockPool:
    def __init__(self) -> None:
        self._idle: deque[_Kept] = deque(maxlen=64)
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def lend(
        self, key: object, build: Callable[[], PathBlock], seed: int, paths: Ints
    ) -> Iterator[PathBlock]:
        """What `build` would give. Blocks of one key may differ only in their seed and paths.

        `key=None` turns pooling off. After an error the block is dropped.
        """
        if key is None:
            yield build()
            return
        with self._lock:
            if kept := next((idle for idle in self._idle if idle.key == key), None):
                self._idle.remove(kept)
        if kept:
            kept.renew(seed, paths)
        kept = kept or _Kept(key, build())
        yield kept.block
        with self._lock:
            self._idle.append(kept)
