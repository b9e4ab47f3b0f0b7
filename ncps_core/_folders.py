"""Where recomputable files live, and the digests that keep stale ones from being read."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parent


def cache_folder() -> Path:
    """The folder for compiled kernels and finished batches: safe to delete at any time.

    Example:
        >>> from ncps_core import frontend
        >>> folder = frontend.cache_folder()  # NCPS_CACHE_DIR, or the user's cache folder
    """
    chosen = os.environ.get("NCPS_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("ncps-dashboard")


def source_digest(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in sorted(files):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]
