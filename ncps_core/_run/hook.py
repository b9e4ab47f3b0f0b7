"""Lets the compiled loop call Python: a model's functions, and a check in a long step."""

import contextlib
import ctypes
import weakref
from collections.abc import Callable, Generator, Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np

from .._kernels.jit import Floats
from .._kernels.pulse import Pulse
from .._kernels.state import State
from .._model.coefficients import Coefficients
from .._model.functions import OnPaths

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_double)
_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


@contextlib.contextmanager
def watching_steps(check: Callable[[], None]) -> Iterator[None]:
    """On this thread, a step that takes long calls `check` now and then, which may raise."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def _address(callback: Any) -> int:
    return ctypes.c_void_p.from_buffer(callback).value or 0


def _listen(pulse: Pulse, failures: list[BaseException]) -> Generator[None, float, None]:
    """A generator resumes inside its `try`. A function would lose a waiting Ctrl-C on entry."""
    try:
        while True:
            yield
            _check.get()()
    except GeneratorExit:
        raise
    except BaseException as failure:
        failures.append(failure)
        pulse.halted[0] = 1
    yield


class Hook:
    """An exception cannot pass through the loop, so it stops every path and is raised after it."""

    def __init__(self, model: Coefficients, x: Floats, state: State) -> None:
        self.address, self._x, self._state = 0, x, state
        self._failures: list[BaseException] = []
        next(listener := _listen(state.pulse, self._failures))
        self._listener = _SIGNATURE(listener.send)
        state.pulse.listener[0] = _address(self._listener)
        if model.function:
            self._drift, myself = OnPaths(model.function), weakref.proxy(self)
            self._callback = _SIGNATURE(lambda t: myself._evaluate(t))
            self.address = _address(self._callback)

    def _evaluate(self, t: float) -> None:
        try:
            self._state.drift[:] = self._drift(self._x.T, t).T
        except BaseException as failure:
            self._failures.append(failure)
            self._state.x[:] = self._x[:] = np.nan

    def raise_failure(self) -> None:
        if self._failures:
            raise self._failures[0]
