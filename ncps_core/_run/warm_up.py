"""Compiling ahead of the first request."""

import sys
import threading
from collections.abc import Callable, Iterable
from typing import Any

from numba.core import event

from .._model.system import ParticleSystem, coefficients
from .._stepping.compiled import helper_thread_kernel, is_loaded, kernel_address
from .._stepping.helper_threads import helper_threads_for
from .._stepping.layout import LINE_KERNELS, kernel_for_size, line_kernel
from ..families import FAMILIES
from ..families._family import dynamics_of
from ..schemes import SCHEMES
from ..schemes._lookup import REFERENCE_SCHEME
from .simulate import simulate

_MESSAGE = "Compiling kernels that are not in the cache. This can take a minute or more."


class _Herald(event.Listener):
    """Speaks at the first pass of numba's compiler in this thread. Loading runs no pass."""

    def __init__(self, announce: Callable[[str], object]) -> None:
        self._announce, self._thread, self._has_spoken = announce, threading.get_ident(), False

    def on_start(self, _: Any) -> None:
        if not self._has_spoken and threading.get_ident() == self._thread:
            self._has_spoken = True
            self._announce(_MESSAGE)

    def on_end(self, _: Any) -> None:
        pass


def warm_up(
    announce: Callable[[str], object],
    schemes: Iterable[str] = tuple(SCHEMES),
    families: Iterable[str] = (),
    d: int | None = None,
) -> None:
    """Compile or load the kernels of `schemes` now. `announce` gets a sentence if any is compiled.

    The default family is always among them. Any other is compiled when it is first used, and so
    are the pair sums for many particles. One named in `families` gets those for `d`, or for any d.

    Example:
        >>> from ncps_core import frontend
        >>> sentences = []
        >>> frontend.warm_up(sentences.append, schemes=["euler"])
    """
    with event.install_listener("numba:run_pass", _Herald(announce)):
        for name in dict.fromkeys([*schemes, REFERENCE_SCHEME.name]):
            simulate(ParticleSystem([0, 1]), dt=1, scheme=name, check=False)
        for name in families:
            dynamics = dynamics_of(FAMILIES[name])
            kernel_address(dynamics.kernel)
            if dynamics.sums_on_the_line:
                for kernel in [kernel_for_size(d)] if d else LINE_KERNELS.values():
                    kernel_address(kernel)
                if helper_threads_for(d or sys.maxsize, 2):
                    helper_thread_kernel()


def is_warm(system: ParticleSystem) -> bool:
    """Whether this process has the force of `system` at hand. If not, it may have to compile it.

    Example:
        >>> from ncps_core import ParticleSystem, frontend, simulate
        >>> run = simulate(ParticleSystem([0, 1]), check=False)
        >>> frontend.is_warm(run.system)
        True
    """
    model = coefficients(system)
    own = [] if model.is_free else [dynamics_of(model.family).kernel]
    return all(map(is_loaded, [line_kernel(model), *own]))
