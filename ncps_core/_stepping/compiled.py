"""Compiles each kernel once in a process, or loads it from the disk cache."""

import contextlib
import gc
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import Any, cast

from numba.extending import is_jitted

from .._kernels.runtime.disk_cache import KERNEL_FOLDER, is_cached, is_writable
from .._kernels.runtime.jit import callback
from ..schemes._scheme import Scheme, method_of

# A function that is compiled and cached on its own: an `entry`, or one that is called by address.
Piece = Callable[..., None]

_COMPILING = "Compiling kernels that are not in the cache. This can take a minute."

_loaded: dict[Piece, Any] = {}
_locks: dict[Piece, threading.Lock] = {}
_announced: set[Piece] = set()
_load_seconds = ContextVar("load_seconds", default=0.0)


def step_of(scheme: Scheme) -> Piece:
    return method_of(scheme).step


def is_loaded(piece: Piece) -> bool:
    return piece in _loaded


def is_ready(piece: Piece) -> bool:
    """Whether `load` has nothing to compile."""
    return piece in _loaded or is_cached(piece)


def with_cache_fault(sentence: str) -> str:
    """A sentence about compiling, and the reason if it will be needed again."""
    if is_writable():
        return sentence
    return (
        f"{sentence} The cache {KERNEL_FOLDER.parent} cannot be written, so every start compiles "
        "again. Set NCPS_CACHE_DIR to a folder that can."
    )


def announce_once(pieces: Iterable[Piece], announce: Callable[[str], object] | None = None) -> None:
    """Say that these are about to be compiled, by default on stderr, unless that has been said."""
    if not (news := set(pieces) - _announced):
        return
    _announced.update(news)
    sentence = with_cache_fault(_COMPILING)
    if announce:
        announce(sentence)
    elif sys.stderr:
        with contextlib.suppress(OSError, ValueError):  # it may be closed
            print(sentence, file=sys.stderr, flush=True)


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """The collector would take a tenth of a compile, and find little to free."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load(piece: Piece) -> Any:
    """An entry comes without numba's dispatcher, so its arguments' types are not checked.

    The dispatcher would work out some thirty types again at each call, with the GIL held.
    """
    if piece not in _loaded:
        from .signatures import signature_of  # it lays out a model, which needs this module

        with _locks.setdefault(piece, threading.Lock()), _without_collecting():
            if piece not in _loaded:
                began = time.thread_time()
                if not is_cached(piece):
                    announce_once([piece])
                kinds, function = signature_of(piece), cast(Any, piece)
                is_entry = cast(Any, is_jitted)(piece)
                _loaded[piece] = function.compile(kinds) if is_entry else callback(piece, kinds)
                _load_seconds.set(_load_seconds.get() + time.thread_time() - began)
    return _loaded[piece]


def computing_seconds() -> float:
    """This thread's processor time, less that of compiling, which says nothing of a run's cost."""
    return time.thread_time() - _load_seconds.get()


def address(piece: Piece) -> int:
    return int(load(piece).address)
