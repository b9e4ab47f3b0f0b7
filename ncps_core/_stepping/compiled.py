"""Compiles each kernel once in a process, or loads it from the disk cache."""

import threading
from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np

from .._kernels.driver import advance
from .._kernels.forces.field import NO_CURVE, Field, Kernel, new_pairs, new_sums
from .._kernels.forces.multipole.boxes import NO_BOXES
from .._kernels.forces.multipole.summation import assist
from .._kernels.gaps import new_chain
from .._kernels.runtime.jit import callback
from .._kernels.runtime.records import ByReference
from .._kernels.solvers.state import new_state
from ..schemes._scheme import Scheme, method_of

_lock = threading.Lock()
_callbacks: dict[object, Any] = {}
_driver: list[Callable[..., None]] = []


def driver(arguments: tuple[object, ...]) -> Callable[..., None]:
    """`advance`, for arguments of these types, which every later call must have too.

    numba's dispatcher would work out some thirty types again at each call, with the GIL held.
    """
    if not _driver:
        with _lock:
            _driver.append(cast(Any, advance).compile(tuple(map(numba.typeof, arguments))))
    return _driver[0]


def helper_thread_kernel() -> Callable[[ByReference, int], None]:
    with _lock:
        kinds = tuple(map(numba.typeof, (ByReference(NO_BOXES), 1)))
        return cast(Callable[[ByReference, int], None], cast(Any, assist).compile(kinds))


def step_address(scheme: Scheme) -> int:
    def example(field: Field) -> tuple[object, ...]:
        return ByReference(field), ByReference(new_state(np.zeros((2, 1)), 1, 0)), 1.0, 1.0

    return _address(method_of(scheme).step, example)


def kernel_address(kernel: Kernel) -> int:
    def example(field: Field) -> tuple[object, ...]:
        return 0, ByReference(field), field.sums.diagonal, 1.0, field.sums.diagonal

    return _address(kernel, example)


def is_loaded(kernel: Kernel) -> bool:
    return kernel in _callbacks


def _address(function: Callable[..., None], example: Callable[[Field], tuple[object, ...]]) -> int:
    if function not in _callbacks:
        with _lock:
            if function not in _callbacks:
                chain = new_chain(np.zeros(3), 0, False, 0.0, 1)
                arrays = new_pairs(1.0, 2, 1), new_sums(2, 1), NO_CURVE
                field = Field(0, 0, 0, False, chain, *arrays, NO_BOXES)
                _callbacks[function] = callback(function, tuple(map(numba.typeof, example(field))))
    return int(_callbacks[function].address)
