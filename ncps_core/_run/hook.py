"""Lets the compiled loop call a model's Python functions before each step."""

import contextlib
import ctypes
import weakref
from collections.abc import Callable, Generator, Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np

from .._kernels.block import Block
from .._kernels.pulse import Pulse
from .._model.coefficients import Coefficients
from .._model.functions import Function, OnPaths
from .._model.terms import times_noise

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

    def __init__(self, model: Coefficients, block: Block) -> None:
        self.address, self._block = 0, block
        self._failures: list[BaseException] = []
        next(listener := _listen(block.state.pulse, self._failures))
        self._listener = _SIGNATURE(listener.send)
        block.state.pulse.listener[0] = _address(self._listener)
        self._drift = model.function and OnPaths(model.function)
        self._sigma = OnPaths(model.sigma) if isinstance(model.sigma, Function) else None
        if model.has_python:
            myself = weakref.proxy(self)
            self._callback = _SIGNATURE(lambda t: myself._guarded(t))
            self.address = _address(self._callback)

    def _evaluate(self, t: float) -> None:
        state, x = self._block.state, self._block.chart.x.T
        if self._drift:
            state.drift[:] = self._drift(x, t).T
        if self._sigma:
            state.noise[:] = times_noise(self._sigma(x, t), self._block.diffusion.increments.T).T

    def _guarded(self, t: float) -> None:
        try:
            self._evaluate(t)
        except BaseException as failure:
            self._failures.append(failure)
            self._block.state.x[:] = self._block.state.hidden[:] = np.nan

    def raise_failure(self) -> None:
        if self._failures:
            raise self._failures[0]
