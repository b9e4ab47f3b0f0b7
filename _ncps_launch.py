"""The commands' entry points. They are outside the packages, which take seconds to import."""

import importlib
import os
import signal

_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def _obey_sigterm() -> None:
    """Process 1, as in a container, ignores a signal that has no handler."""
    if os.getpid() == 1:
        # Not by an exception, which a library that is loading or compiling may swallow.
        signal.signal(signal.SIGTERM, lambda number, _: os._exit(128 + number))


def prepare_server() -> None:
    """Call it before NumPy is imported."""
    _obey_sigterm()
    for name in _BLAS_THREADS:  # on a busy server, BLAS's threads spin while they wait for a core
        os.environ.setdefault(name, "1")


def dashboard() -> None:
    prepare_server()
    importlib.import_module("ncps_dashboard.command").main()


def ncps() -> None:
    _obey_sigterm()
    importlib.import_module("ncps_core._cli").main()
