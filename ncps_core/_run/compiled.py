"""Compiles each kernel once in a process, or loads it from the disk cache."""

import threading
from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np

from .._kernels.driver import advance
from .._kernels.jit import callback
from .._kernels.state import new_pairs, new_state
from ..schemes import Scheme

_lock = threading.Lock()
_steps: dict[object, Any] = {}
_driver: list[Callable[..., None]] = []


def driver(arguments: tuple[object, ...]) -> Callable[..., None]:
    """`advance`, for arguments of these types, which every later call must have too.

    numba's dispatcher would work out some thirty types again at each call, with the GIL held.
    """
    if not _driver:
        with _lock:
            _driver.append(cast(Any, advance).compile(tuple(map(numba.typeof, arguments))))
    return _driver[0]


def step_address(scheme: Scheme) -> int:
    if scheme._step not in _steps:
        with _lock:
            if scheme._step not in _steps:
                example = (new_pairs(1.0, 2, 1), new_state(np.zeros(2), 1), 1.0, 1.0)
                _steps[scheme._step] = callback(scheme._step, tuple(map(numba.typeof, example)))
    return int(_steps[scheme._step].address)
