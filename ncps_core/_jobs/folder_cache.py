"""Bytes by name in a folder, bounded in size.

cachelib's file cache counts files instead of bytes, pickles, cannot tell a damaged entry, and
retries a forbidden file for ten seconds. Here any failure is a quick miss.
"""

import contextlib
import hashlib
import logging
import os
import tempfile
from pathlib import Path

_log = logging.getLogger("ncps")
_BLOCK = 4096  # what the smallest file takes on disk
_DIGEST = 32


def sealed(key: str, value: bytes) -> bytes:
    """`value` behind a SHA-256 checksum of `key` and itself, which `unsealed` checks.

    Example:
        >>> from ncps_core import frontend
        >>> len(frontend.sealed("key", b"abc"))
        35
    """
    return hashlib.sha256(key.encode() + value).digest() + value


def unsealed(key: str, data: bytes | None) -> bytes | None:
    """The value in `data`, or None if it is missing, damaged or `sealed` under another `key`.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.unsealed("key", frontend.sealed("key", b"abc"))
        b'abc'
    """
    if data is None or hashlib.sha256(key.encode() + data[_DIGEST:]).digest() != data[:_DIGEST]:
        return None
    return data[_DIGEST:]


class FolderCache:
    """Bytes by key in a `folder`. The oldest are dropped to keep it under `most_bytes`.

    Example:
        >>> from pathlib import Path
        >>> from ncps_core import frontend
        >>> cache = frontend.FolderCache(Path("batches"), most_bytes=2**20)
        >>> cache["key"] = b"abc"
        >>> cache.get("key")
        b'abc'
    """

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self._folder, self._most_bytes = folder, most_bytes
        self._unchecked_bytes = most_bytes  # so that the first write looks at the folder
        self._failing = False

    def _path(self, key: str) -> Path:
        return self._folder / hashlib.sha256(key.encode()).hexdigest()

    def get(self, key: str) -> bytes | None:
        """The bytes kept under `key`, or None if they are missing or damaged."""
        try:
            return unsealed(key, self._path(key).read_bytes())
        except OSError:
            return None

    def __setitem__(self, key: str, value: bytes) -> None:
        size = len(value) + _BLOCK
        if size > self._most_bytes // 2:
            return
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._unchecked_bytes += size
            if self._unchecked_bytes > self._most_bytes // 64:
                self._make_room(size)
            self._write(self._path(key), sealed(key, value))
        except OSError as error:
            if not self._failing:
                _log.warning("The cache cannot be written, so results are not kept: %s", error)
            self._failing = True
        else:
            self._failing = False

    def _write(self, path: Path, data: bytes) -> None:
        """Whole or not at all."""
        descriptor, draft = tempfile.mkstemp(dir=self._folder)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(data)
            Path(draft).replace(path)
        except BaseException:
            Path(draft).unlink(missing_ok=True)
            raise

    def _make_room(self, incoming: int) -> None:
        """Drop the oldest entries, leaving a quarter free for other processes' unchecked writes."""
        self._unchecked_bytes, entries = 0, []
        for entry in os.scandir(self._folder):
            with contextlib.suppress(FileNotFoundError):
                status = entry.stat()
                entries.append((status.st_mtime, status.st_size + _BLOCK, entry.path))
        kept = incoming
        for _, size, path in sorted(entries, reverse=True):
            kept += size
            if kept > self._most_bytes * 3 // 4:
                Path(path).unlink(missing_ok=True)
