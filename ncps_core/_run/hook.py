"""Lets the compiled loop call a model's Python functions before each step."""

import ctypes
import weakref

import numpy as np

from .._kernels.jit import Floats
from .._kernels.state import State
from .._model.coefficients import Coefficients
from .._model.functions import OnPaths

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_double)


class Hook:
    """An exception cannot pass through the loop, so it stops every path and is raised after it."""

    def __init__(self, model: Coefficients, x: Floats, state: State) -> None:
        self.address, self._x, self._state = 0, x, state
        self._failure: BaseException | None = None
        if model.function:
            self._drift, myself = OnPaths(model.function), weakref.proxy(self)
            self._callback = _SIGNATURE(lambda t: myself._evaluate(t))
            self.address = ctypes.cast(self._callback, ctypes.c_void_p).value or 0

    def _evaluate(self, t: float) -> None:
        try:
            self._state.drift[:] = self._drift(self._x.T, t).T
        except BaseException as failure:
            self._failure = self._failure or failure
            self._state.x[:] = self._x[:] = np.nan

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure
