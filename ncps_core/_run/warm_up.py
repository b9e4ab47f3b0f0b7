"""Compiling ahead of the first request."""

import threading
from collections.abc import Callable, Iterable

from .._model.system import ParticleSystem
from ..schemes import SCHEMES
from ..schemes._lookup import YARDSTICK
from .simulate import simulate

_LOADING_SECONDS = 2.0  # reading the disk cache is quicker than this, and compiling is slower
_MESSAGE = "Compiling the kernels for this machine. This happens once, in under a minute."


def warm_up(announce: Callable[[str], object], schemes: Iterable[str] = tuple(SCHEMES)) -> None:
    """Compile or load the kernels now. `announce` gets a sentence if that takes a while."""
    timer = threading.Timer(_LOADING_SECONDS, announce, [_MESSAGE])
    timer.start()
    try:
        for name in dict.fromkeys([*schemes, YARDSTICK.name]):
            simulate(ParticleSystem([0, 1]), dt=1, scheme=name, check=False)
    finally:
        timer.cancel()
        timer.join()
