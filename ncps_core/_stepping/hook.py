"""Lets the compiled loop call Python before each step: a drift, a σ, or a whole scheme."""

import contextlib
import ctypes
import weakref
from collections.abc import Callable, Generator, Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np

from .._errors import InputError, quoted
from .._kernels.block import Block
from .._kernels.solvers.state import LOAD_IMPLICIT, State
from .._model.functions import Function, OnPaths
from .._model.terms import times_noise
from ..schemes._lookup import IMPLICIT
from ..schemes._scheme import method_of
from .compiled import address, step_of
from .setup import Setup

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_double)
_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


@contextlib.contextmanager
def watching_steps(check: Callable[[], None]) -> Iterator[None]:
    """On this thread, a step that takes long calls `check` now and then, which may raise.

    Example:
        >>> from ncps_core import ParticleSystem, simulate
        >>> from ncps_core.frontend import watching_steps
        >>> with watching_steps(lambda: None):
        ...     run = simulate(ParticleSystem([0, 1]))
    """
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def _address(callback: Any) -> int:
    return ctypes.c_void_p.from_buffer(callback).value or 0


def _listen(state: State, failures: list[BaseException]) -> Generator[None, float]:
    """A generator resumes inside its `try`. A function would lose a waiting Ctrl-C on entry."""
    try:
        while True:
            if (yield) == LOAD_IMPLICIT:
                state.implicit_step[0] = address(step_of(IMPLICIT))
            else:
                _check.get()()
    except GeneratorExit:
        raise
    except BaseException as failure:
        failures.append(failure)
        state.cancel.is_cancelled[0] = 1
    yield


class Hook:
    """An exception cannot pass through the loop, so it stops every path and is raised after it."""

    def __init__(self, setup: Setup, block: Block) -> None:
        self.address, self.is_implicit_start = 0, False
        self._setup, self._block, model = setup, block, setup.model
        self._step = method_of(setup.scheme).users_step
        self._failures: list[BaseException] = []
        next(listener := _listen(block.state, self._failures))
        self._listener = _SIGNATURE(listener.send)
        block.state.cancel.callback[0] = _address(self._listener)
        self._drift = model.function and OnPaths(model.function)
        self._sigma = OnPaths(model.sigma) if isinstance(model.sigma, Function) else None
        if setup.has_python:
            myself = weakref.proxy(self)
            self._callback = _SIGNATURE(lambda t: myself._guarded(t))
            self.address = _address(self._callback)

    def _evaluate(self, t: float) -> None:
        state, x = self._block.state, self._block.chart.x.T
        if self._step and not self.is_implicit_start:
            self._take_step(self._step, t)
            return
        if self._drift:
            state.drift[:] = self._drift(x, t).T
        if self._sigma:
            state.noise[:] = times_noise(self._sigma(x, t), self._block.diffusion.increments.T).T

    def _take_step(self, step: Callable[..., Any], t: float) -> None:
        state, grid = self._block.state, self._setup.grid
        live = ~np.isnan(state.x[0])
        if not live.any():
            return
        x, dW = (
            self._setup.model.position(state.x.T[live]),
            self._block.diffusion.increments.T[live],
        )
        number = round((t - grid.t0) / grid.dt) + 1
        name = quoted(self._setup.scheme.name)
        where = f"Your scheme {name}, at step {number:,} (from t = {t:.6g}),"
        try:
            with np.errstate(all="ignore"):
                result = step(self._setup.system, x, t, grid.dt, dW)
        except Exception as error:
            raise InputError("scheme", f"{where} raised {error!r}.") from error
        is_real = hasattr(result, "shape") and np.asarray(result).dtype.kind in "iuf"
        if not is_real or np.shape(result) != x.shape:
            what = f"the shape {np.shape(result)}" if is_real else quoted(result)
            raise InputError(
                "scheme", f"{where} returned {what}. Return real positions of shape {x.shape}."
            )
        with np.errstate(all="ignore"):
            state.hidden.T[live] = self._setup.model.coordinate(np.asarray(result, float))

    def _guarded(self, t: float) -> None:
        try:
            self._evaluate(t)
        except BaseException as failure:
            self._failures.append(failure)
            self._block.state.x[:] = self._block.state.hidden[:] = np.nan

    def raise_failure(self) -> None:
        if self._failures:
            raise self._failures[0]
