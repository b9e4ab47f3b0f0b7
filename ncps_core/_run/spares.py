"""The steppers of a live run, kept for the next chunk of any run of the same model.

Laying out a small model's arrays takes longer than stepping it through a chunk.
"""

import contextlib
import threading
from collections import deque
from collections.abc import Iterator

import numpy as np

from .._io.scenario import Scenario
from .._model.system import coefficients
from ..schemes import SCHEMES
from ..schemes._fitting import fitted
from .blocks import new_field
from .grid import Grid
from .stepper import Stepper

_LARGEST_KEPT = 128  # particles


class _Set:
    def __init__(self, key: object, steppers: list[Stepper]) -> None:
        self.key, self.steppers = key, steppers
        arrays = [array for stepper in steppers for array in stepper.arrays()]
        wholes = (array.base if isinstance(array.base, np.ndarray) else array for array in arrays)
        distinct = {id(whole): whole for whole in wholes if whole.size and whole.flags.writeable}
        self._as_new = [(whole, whole.copy()) for whole in distinct.values()]

    def renew(self, seed: int) -> None:
        """Scratch too, so that nothing of an earlier run can reach this one."""
        for whole, values in self._as_new:
            whole[...] = values
        for stepper in self.steppers:
            stepper.reseed(seed)


_idle: deque[_Set] = deque(maxlen=64)
_lock = threading.Lock()


@contextlib.contextmanager
def live_steppers(scenario: Scenario, grid: Grid) -> Iterator[list[Stepper]]:
    """One for each scheme, at step 0 of path 0, with one check. After an error they are dropped."""
    system, model = scenario.system, coefficients(scenario.system)
    schemes = [fitted(SCHEMES[name], model) for name in scenario.schemes]

    def build() -> list[Stepper]:
        field, checked = new_field(model, 1), np.zeros(1, np.int64)
        common = (grid, scenario.seed, range(1), scenario.milstein, field, checked)
        first = Stepper(system, schemes[0], *common)
        return [first, *(Stepper(system, other, *common, beside=first) for other in schemes[1:])]

    if system.d > _LARGEST_KEPT or model.has_python:
        yield build()
        return
    key = (model.fingerprint, grid, scenario.milstein, schemes)
    with _lock:
        if spare := next((idle for idle in _idle if idle.key == key), None):
            _idle.remove(spare)
    if spare:
        spare.renew(scenario.seed)
    spare = spare or _Set(key, build())
    yield spare.steppers
    with _lock:
        _idle.append(spare)
