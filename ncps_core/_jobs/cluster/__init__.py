"""Batches on Celery workers, with Redis as the broker. Needs the `cluster` extra."""

import os
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

from ..._errors import InputError
from ..batches import Engine


def redis_url() -> str | None:
    """NCPS_REDIS_URL, checked. Messages never repeat it, since it may hold a password."""
    url = os.environ.get("NCPS_REDIS_URL", "").strip()
    if not url:
        return None
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("redis", "rediss") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise InputError("NCPS_REDIS_URL", "NCPS_REDIS_URL must read redis://host:6379/0.")
    if not (find_spec("celery") and find_spec("redis")):
        raise InputError(
            "NCPS_REDIS_URL",
            "NCPS_REDIS_URL is set, but Celery or the Redis client is missing. "
            'Install the extra, with pip install ".[cluster]" in a clone, or unset it.',
        )
    return url


def cluster_engine(url: str, in_flight: int) -> Engine:
    from .engine import ClusterEngine

    return ClusterEngine(url, in_flight)


def redis_client(url: str) -> Any:
    from .protocol import connect

    return connect(url)
