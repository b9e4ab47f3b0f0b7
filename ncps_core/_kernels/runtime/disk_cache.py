"""numba's disk cache, made safe against edits, damage and folders that cannot be written."""

import contextlib
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, cast

import numba
from filelock import FileLock, Timeout
from llvmlite import binding
from numba.core import caching, codegen

from ..._folders import PACKAGE, cache_folder, source_digest

# numba notices an edit only in the file of the cached function, not in the ones that it calls.
_COMPILED = ("_kernels", "schemes", "families")
_SOURCES = [file for folder in _COMPILED for file in PACKAGE.glob(f"{folder}/**/*.py")]
_LONGEST_WAIT = 600  # seconds, for another process's compile; it may have been suspended


def _target() -> str:
    """Names what the machine code is for, so that unlike machines can share one cache."""
    config: Any = numba.config
    name, features = config.CPU_NAME or binding.get_host_cpu_name(), config.CPU_FEATURES
    if features is None:
        features = cast(Any, codegen).get_host_cpu_features()
    details = features, binding.get_process_triple(), numba.__version__, sys.version_info[:2]
    return f"{name}-{hashlib.sha256(repr(details).encode()).hexdigest()[:8]}"


KERNEL_FOLDER = cache_folder().absolute() / "kernels" / f"{source_digest(_SOURCES)}-{_target()}"


def _file(function: Callable[..., Any], suffix: str) -> Path:
    package, _, module = function.__module__.rpartition(".")
    return KERNEL_FOLDER / (package or "_") / f"{module}.{function.__name__}{suffix}"


def _digest(function: Callable[..., Any]) -> bytes:
    return source_digest(_numbas_files(function)).encode()


def _numbas_files(function: Callable[..., Any]) -> list[Path]:
    pattern = _file(function, "-*.nb[ic]")
    return list(pattern.parent.glob(pattern.name))


def is_writable() -> bool:
    """If not, numba does not read the cache either."""
    with contextlib.suppress(OSError):
        KERNEL_FOLDER.mkdir(parents=True, exist_ok=True)
    return KERNEL_FOLDER.is_dir() and os.access(KERNEL_FOLDER, os.W_OK)


def is_cached(function: Callable[..., Any]) -> bool:
    """Whether its machine code is on the disk, and undamaged."""
    try:
        return _file(function, ".sha256").read_bytes() == _digest(function) and is_writable()
    except OSError:
        return False


def is_being_compiled(function: Callable[..., Any]) -> bool:
    try:
        with FileLock(_file(function, ".lock"), timeout=0):
            return False
    except (OSError, NotImplementedError) as error:
        return isinstance(error, Timeout)


@contextlib.contextmanager
def _compiling(function: Callable[..., Any]) -> Iterator[None]:
    """Wait for whoever compiles it already, and load theirs. numba's index has no lock."""
    with contextlib.ExitStack() as held:
        if not is_cached(function):
            with contextlib.suppress(OSError, NotImplementedError):
                held.enter_context(FileLock(_file(function, ".lock"), timeout=_LONGEST_WAIT))
        yield


def cache_on_disk(compiled: Any) -> None:
    """Point numba at our folder for this one function, and leave the user's own kernels alone."""
    config: Any = numba.config
    uncached = dict(vars(compiled))
    previous, config.CACHE_DIR = config.CACHE_DIR, str(KERNEL_FOLDER)
    try:
        compiled.enable_caching()
        # Failing our folder, numba would use one that is not named after the source.
        if Path(compiled._cache.cache_path).is_relative_to(KERNEL_FOLDER):
            _share(compiled._cache)
            _add_checksum(compiled._cache)
            compiled.compile = _compiling(compiled._cache._py_func)(compiled.compile)
            return
    except RuntimeError, OSError, AttributeError, TypeError:
        pass  # no folder, or numba's internals have moved
    finally:
        config.CACHE_DIR = previous
    vars(compiled).update(uncached)


def _share(cache: Any) -> None:
    """Serve every copy of this source. numba would tell copies apart by their path and date."""
    stem = _file(cache._py_func, "-code")
    stem.parent.mkdir(exist_ok=True)
    cache._cache_path = str(stem.parent)
    index: Any = caching.IndexDataCacheFile
    cache._cache_file = index(str(stem.parent), stem.name, KERNEL_FOLDER.name)


def _add_checksum(cache: Any) -> None:
    """numba would run damaged machine code, and fail on a folder that has since gone."""
    function, load, save = cache._py_func, cache.load_overload, cache.save_overload
    checksum = _file(function, ".sha256")

    def checked_load(*arguments: object) -> Any:
        with contextlib.suppress(OSError):
            if is_cached(function):
                return load(*arguments)
            for file in _numbas_files(function):
                file.unlink()
        return None

    def checked_save(*arguments: object) -> None:
        with contextlib.suppress(Exception):  # a damaged index that could not be removed, too
            checksum.parent.mkdir(parents=True, exist_ok=True)
            save(*arguments)
            checksum.write_bytes(_digest(function))

    cache.load_overload, cache.save_overload = checked_load, checked_save
