"""Compiling ahead of the first request."""

import sys
import threading
from collections.abc import Callable, Iterable

from .._model.system import ParticleSystem, coefficients
from ..families import FAMILIES
from ..families._family import dynamics_of
from ..schemes import SCHEMES
from ..schemes._lookup import YARDSTICK
from .assistants import assistants_for
from .blocks import LINE_KERNELS, kernel_for_size, line_kernel
from .compiled import assistant, is_loaded, kernel_address
from .simulate import simulate

_LOADING_SECONDS = 2.0  # reading the disk cache is quicker than this, and compiling is slower
_MESSAGE = "Compiling the kernels for this machine. This happens once, in under a minute."


def warm_up(
    announce: Callable[[str], object],
    schemes: Iterable[str] = tuple(SCHEMES),
    families: Iterable[str] = (),
    d: int | None = None,
) -> None:
    """Compile or load the kernels now. `announce` gets a sentence if that takes a while.

    The default family is always among them. Any other is compiled when it is first used, and so
    are the pair sums for many particles. A family that is named gets those for `d`, or all of them.
    """
    timer = threading.Timer(_LOADING_SECONDS, announce, [_MESSAGE])
    timer.start()
    try:
        for name in dict.fromkeys([*schemes, YARDSTICK.name]):
            simulate(ParticleSystem([0, 1]), dt=1, scheme=name, check=False)
        for name in families:
            dynamics = dynamics_of(FAMILIES[name])
            kernel_address(dynamics.kernel)
            if dynamics.sums_on_the_line:
                for kernel in [kernel_for_size(d)] if d else LINE_KERNELS.values():
                    kernel_address(kernel)
                if assistants_for(d or sys.maxsize, 2):
                    assistant()
    finally:
        timer.cancel()
        timer.join()


def is_warm(system: ParticleSystem) -> bool:
    """Whether this process has the system's force at hand. If not, it may have to compile it."""
    model = coefficients(system)
    own = [] if model.is_free else [dynamics_of(model.family).kernel]
    return all(map(is_loaded, [line_kernel(model), *own]))
