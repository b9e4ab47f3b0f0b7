"""numba's disk cache, made safe against edits, damage and folders that cannot be written."""

import contextlib
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

from ..._folders import PACKAGE, cache_folder, source_digest

# numba notices an edit only in the file of the cached function, not in the ones that it calls.
_COMPILED = ("_kernels", "schemes", "families")
_SOURCES = [file for folder in _COMPILED for file in PACKAGE.glob(f"{folder}/**/*.py")]
KERNEL_FOLDER = cache_folder() / "kernels" / source_digest(_SOURCES)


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
            return _add_checksum(compiled._cache)
    except (RuntimeError, OSError, AttributeError, TypeError):
        pass  # no folder, or numba's internals have moved
    finally:
        config.CACHE_DIR = previous
    vars(compiled).update(uncached)


def _share(cache: Any) -> None:
    """Serve every copy of this source. numba would tell copies apart by their path and date."""
    package = cache._py_func.__module__.rpartition(".")[0]
    (folder := KERNEL_FOLDER / (package or "_")).mkdir(exist_ok=True)
    cache._cache_path, name = str(folder), cache._impl.filename_base
    index: Any = caching.IndexDataCacheFile
    cache._cache_file = index(str(folder), name, KERNEL_FOLDER.name)


def _add_checksum(cache: Any) -> None:
    """numba would run damaged machine code, and fail on a folder that has since gone."""
    folder, name = Path(cache.cache_path), cache._impl.filename_base
    load, save, checksum = cache.load_overload, cache.save_overload, folder / f"{name}.sha256"

    def files() -> list[Path]:
        return list(folder.glob(f"{name}*.nb[ic]"))

    def checked_load(*arguments: object) -> Any:
        with contextlib.suppress(OSError):
            if checksum.exists() and checksum.read_bytes() == source_digest(files()).encode():
                return load(*arguments)
            for file in files():
                file.unlink()
        return None

    def checked_save(*arguments: object) -> None:
        with contextlib.suppress(Exception):  # a damaged index that could not be removed, too
            folder.mkdir(parents=True, exist_ok=True)
            save(*arguments)
            checksum.write_text(source_digest(files()))

    cache.load_overload, cache.save_overload = checked_load, checked_save
