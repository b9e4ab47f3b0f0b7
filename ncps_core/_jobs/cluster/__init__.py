"""Batches on Celery workers, with Redis as the broker. Needs the `cluster` extra."""

import logging
import math
import os
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ..engines import Engine
from .address import VARIABLE, read_address, refusal

if TYPE_CHECKING:
    from .engine import ClusterEngine

_log = logging.getLogger("ncps")


def redis_url() -> str | None:
    """NCPS_REDIS_URL, checked, or None. Messages never repeat it, since it may hold a password.

    Example:
        >>> from ncps_core import frontend
        >>> print(frontend.redis_url())  # where it is not set
        None
    """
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
    """An `Engine` that sends `in_flight` batches at once to workers, through the Redis at `url`.

    It waits for Redis and workers for as long as it is asked to; `waiting_for` says which.

    Example:
        >>> from ncps_core import frontend
        >>> if url := frontend.redis_url():
        ...     engine = frontend.cluster_engine(url, in_flight=16)
    """
    return engine_with_timeout(url, in_flight, math.inf)


def engine_with_timeout(
    url: str, in_flight: int, timeout: float, reuse: bool = True
) -> ClusterEngine:
    from .engine import ClusterEngine

    return ClusterEngine(read_address(url), in_flight, timeout, reuse)


def redis_client(url: str) -> Any:
    """A client of the Redis at `url`. If Redis is there and refuses it, `InputError` says why.

    Example:
        >>> from ncps_core import frontend
        >>> if url := frontend.redis_url():
        ...     client = frontend.redis_client(url)
    """
    from .connection import connect, why_unavailable

    address = read_address(url)
    with connect(address) as trial:
        if reason := why_unavailable(trial, address):
            _log.warning("Redis cannot be used yet: %s.", reason)
    return connect(address)
