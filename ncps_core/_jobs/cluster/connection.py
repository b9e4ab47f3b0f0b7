"""Reaching Redis, and telling a refusal, which lasts, from an absence, which may pass."""

import ssl
from typing import Any

import redis
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.exceptions import AuthenticationError, NoPermissionError, RedisError
from redis.retry import Retry

from .address import TRUST_ADVICE, Address, refusal

FAILURES = (RedisError, KombuError, OSError)
TIMEOUTS = {"socket_timeout": 5, "socket_connect_timeout": 2}


def connect(address: Address) -> Any:
    options: dict[str, Any] = {**TIMEOUTS, **address.tls, "ssl": bool(address.tls)}
    return redis.Redis(
        address.host,
        address.port,
        address.db,
        username=address.username or None,
        password=address.password or None,
        max_connections=2**20,  # one for each batch in flight; redis-py would stop at 100
        retry=Retry(NoBackoff(), 0),
        **options,
    )


def explain(error: BaseException, address: Address) -> str:
    """Why Redis failed. If waiting cannot mend it, this raises `InputError` instead."""
    words = str(error).rstrip(".")
    words = words.replace(address.password, "…") if address.password else words
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, ssl.SSLCertVerificationError):
            reason = cause.verify_message.rstrip(".")
            raise refusal(f"leads to a certificate that is not trusted: {reason}. {TRUST_ADVICE}")
        if isinstance(cause, AuthenticationError | NoPermissionError) or "DB index" in words:
            raise refusal(f"is refused by Redis. Check its user, password and database: {words}.")
        cause = cause.__cause__ or cause.__context__
    return words


def absence(client: Any, address: Address) -> str | None:
    """Why Redis does not answer, if it does not. A refusal raises `InputError`."""
    try:
        client.ping()
    except FAILURES as error:
        return explain(error, address)
    return None
