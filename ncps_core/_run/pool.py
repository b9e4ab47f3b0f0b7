"""Steppers that are kept for the next block of an ensemble, or the next chunk of a live run.

Laying out a small model's arrays takes as long as stepping it some hundreds of times.
"""

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

import numpy as np

from .._kernels.runtime.jit import Ints
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients
from .._scenario.scenario import Scenario
from .._stepping.layout import new_field
from .._stepping.stepper import Stepper
from ..schemes import SCHEMES
from ..schemes._fitting import fitted

_LARGEST_KEPT = 128  # particles


class _Set:
    def __init__(self, key: object, steppers: list[Stepper]) -> None:
        self.key, self.steppers = key, steppers
        arrays = [array for stepper in steppers for array in stepper.arrays()]
        wholes = (array.base if isinstance(array.base, np.ndarray) else array for array in arrays)
        distinct = {id(whole): whole for whole in wholes if whole.size and whole.flags.writeable}
        self._as_new = [(whole, whole.copy()) for whole in distinct.values()]

    def renew(self, seed: int, paths: Ints) -> None:
        """Scratch too, so that nothing of an earlier run can reach this one."""
        for whole, values in self._as_new:
            whole[...] = values
        for stepper in self.steppers:
            stepper.reseed(seed, paths)


def is_worth_keeping(system: ParticleSystem) -> bool:
    return system.d <= _LARGEST_KEPT and not coefficients(system).has_python


class Spares:
    def __init__(self) -> None:
        self._idle: deque[_Set] = deque(maxlen=64)
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def lend(
        self, key: object, build: Callable[[], list[Stepper]], seed: int, paths: Ints
    ) -> Iterator[list[Stepper]]:
        """What `build` would give. Those of one key may differ only in their seed and paths.

        None is no key, and keeps nothing. After an error the steppers are dropped.
        """
        if key is None:
            yield build()
            return
        with self._lock:
            if spare := next((idle for idle in self._idle if idle.key == key), None):
                self._idle.remove(spare)
        if spare:
            spare.renew(seed, paths)
        spare = spare or _Set(key, build())
        yield spare.steppers
        with self._lock:
            self._idle.append(spare)


_of_live_runs = Spares()


def live_steppers(scenario: Scenario, grid: Grid) -> AbstractContextManager[list[Stepper]]:
    """One for each scheme, at step 0 of path 0, with one check."""
    system, model = scenario.system, coefficients(scenario.system)
    schemes, only = (
        [fitted(SCHEMES[name], model) for name in scenario.schemes],
        np.zeros(1, np.int64),
    )

    def build() -> list[Stepper]:
        common = (grid, scenario.seed, only, scenario.milstein, new_field(model, 1), only)
        first = Stepper(system, schemes[0], *common)
        return [first, *(Stepper(system, other, *common, beside=first) for other in schemes[1:])]

    is_kept = is_worth_keeping(system)
    key = (model.fingerprint, grid, scenario.milstein, schemes) if is_kept else None
    return _of_live_runs.lend(key, build, scenario.seed, only)
