"""Flask-Caching, holding bytes that can be recomputed or sent again. Nothing is pickled."""

import logging
import threading
import time
from collections import OrderedDict
from typing import Any, cast

from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

from ncps_core._dashboard import FolderCache, cache_folder, redis_client, sealed, unsealed

from .settings import Settings

_log = logging.getLogger("ncps")
_FALLBACK_BYTES = 64 << 20
_REDIS_SECONDS = 24 * 3600
_REDIS_RETRY_SECONDS = 2.0  # after a failure, so that requests do not each wait for a timeout


class FolderBackend(BaseCache):
    def __init__(self, max_bytes: int, **options: Any) -> None:
        super().__init__()
        self._folder = FolderCache(cache_folder() / "results", max_bytes)

    @classmethod
    def factory(cls, app: Flask, config: Any, args: Any, kwargs: Any) -> FolderBackend:
        return cls(**kwargs)

    def get(self, key: str) -> bytes | None:
        return self._folder.get(key)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        self._folder[key] = value
        return self._folder.get(key) is not None


class _RawBytes:
    dumps = loads = staticmethod(lambda value: value)


class _RedisStore:
    def __init__(self, app: Flask, url: str) -> None:
        from redis import RedisError

        config = {
            "CACHE_TYPE": "RedisCache",
            "CACHE_REDIS_HOST": redis_client(url),
            "CACHE_KEY_PREFIX": "ncps:cache:",
            "CACHE_DEFAULT_TIMEOUT": _REDIS_SECONDS,
        }
        self._cache = cast(Any, Cache(app, config=config).cache)
        self._cache.serializer = _RawBytes()
        self._failure, self._retry_at = RedisError, 0.0

    def _ask(self, method: Any, *arguments: object) -> Any:
        if time.monotonic() < self._retry_at:
            return None
        try:
            return method(*arguments)
        except self._failure as error:
            _log.warning("Redis failed, so results are cached in memory: %s", type(error).__name__)
            self._retry_at = time.monotonic() + _REDIS_RETRY_SECONDS
            return None

    def get(self, key: str) -> bytes | None:
        return unsealed(key, self._ask(self._cache.get, key))

    def set(self, key: str, value: bytes) -> bool:
        return bool(self._ask(self._cache.set, key, sealed(key, value)))


class Store:
    """What the shared cache cannot take stays in this process's memory, up to a bound."""

    def __init__(self, app: Flask, settings: Settings) -> None:
        self._shared: Any
        if settings.redis_url:
            self._shared = _RedisStore(app, settings.redis_url)
        else:
            config = {
                "CACHE_TYPE": f"{__name__}.FolderBackend",
                "CACHE_OPTIONS": {"max_bytes": settings.cache_bytes},
            }
            self._shared = Cache(app, config=config).cache
        self._fallback: OrderedDict[str, bytes] = OrderedDict()
        self._fallback_bytes, self._lock = 0, threading.Lock()

    def get(self, key: str) -> bytes | None:
        return self._fallback.get(key) or self._shared.get(key) or None

    def set(self, key: str, value: bytes) -> None:
        if self._shared.set(key, value):
            return
        with self._lock:
            self._fallback_bytes += len(value) - len(self._fallback.pop(key, b""))
            self._fallback[key] = value
            while self._fallback_bytes > _FALLBACK_BYTES and len(self._fallback) > 2:
                self._fallback_bytes -= len(self._fallback.popitem(last=False)[1])
