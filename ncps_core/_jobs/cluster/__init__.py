"""Batches on Celery workers, with Redis as the broker. Needs the `cluster` extra."""

import logging
import os
from importlib.util import find_spec
from typing import Any

from ..batches import Engine
from .address import VARIABLE, read_address, refusal

_log = logging.getLogger("ncps")


def redis_url() -> str | None:
    """NCPS_REDIS_URL, checked. Messages never repeat it, since it may hold a password."""
    url = os.environ.get(VARIABLE, "").strip()
    if not url:
        return None
    read_address(url)
    if not (find_spec("celery") and find_spec("redis")):
        raise refusal(
            "is set, but Celery or the Redis client is missing. "
            'Install the extra, with pip install ".[cluster]" in a clone, or unset it.'
        )
    return url


def cluster_engine(url: str, in_flight: int) -> Engine:
    from .engine import ClusterEngine

    return ClusterEngine(url, in_flight)


def redis_client(url: str) -> Any:
    """A client. If Redis is there and refuses it, `InputError` says why."""
    from .connection import absence, connect

    address = read_address(url)
    with connect(address) as trial:
        if reason := absence(trial, address):
            _log.warning("Redis does not answer yet: %s.", reason)
    return connect(address)
