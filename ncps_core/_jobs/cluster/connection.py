"""Connects to Redis, and tells a permanent failure (a refusal) from a transient one."""

import re
import socket
import ssl
from typing import Any

import redis
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.exceptions import AuthenticationError, NoPermissionError, ReadOnlyError, RedisError
from redis.retry import Retry

from .address import TRUST_ADVICE, Address, load_files, refusal
from .protocol import PREFIX

FAILURES = (RedisError, KombuError, OSError)
REFUSED = 2  # the exit code of a worker's process that Redis refuses
_TIMEOUTS = {"socket_timeout": 5, "socket_connect_timeout": 2}
TRANSPORT = {**_TIMEOUTS, "global_keyprefix": PREFIX}  # kombu's options
_RIGHTS = f"~{PREFIX}* +@read +@write +@connection +@transaction -@dangerous"
_CUT_OFF = (ssl.SSLEOFError, ConnectionResetError, BrokenPipeError)
_ALERT = re.compile(r"ALERT_(\w*CERTIFICATE\w*|UNKNOWN_CA|HANDSHAKE_FAILURE|DECRYPT_ERROR)")
_OTHER_NAME = (62, 64)  # OpenSSL's codes for a mismatch of the host's name, and of its IP address


def connect(address: Address) -> Any:
    options: dict[str, Any] = {**_TIMEOUTS, **address.tls, "ssl": bool(address.tls)}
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
    words = re.sub(r"(?s)Command # \d+ .* of pipeline caused error: ", "", str(error)).rstrip(".")
    words = words.replace(address.password, "…") if address.password else words
    cause: BaseException | None = error
    while cause is not None:
        if address.tls:
            _check_certificates(_alert(address) if isinstance(cause, _CUT_OFF) else cause, address)
        if isinstance(cause, NoPermissionError):
            raise refusal(f"is refused by Redis: {words}. Its user needs {_RIGHTS}.")
        if isinstance(cause, AuthenticationError) or "DB index" in words:
            raise refusal(f"is refused by Redis. Check its user, password and database: {words}.")
        if isinstance(cause, ReadOnlyError):
            return "Redis is a read-only replica"
        cause = cause.__cause__ or cause.__context__
    return "Redis is full: it has reached its maxmemory" if "'maxmemory'" in words else words


def _check_certificates(error: BaseException | None, address: Address) -> None:
    if isinstance(error, ssl.SSLCertVerificationError):
        if error.verify_code in _OTHER_NAME:
            advice = "Name the host as its certificate does."
        elif "ssl_ca_certs" in address.tls:
            advice = "Check Redis's certificate, and that ssl_ca_certs holds its signer."
        else:
            advice = TRUST_ADVICE
        reason = error.verify_message.rstrip(".")
        raise refusal(f"leads to a certificate that is not trusted: {reason}. {advice}")
    if isinstance(error, ssl.SSLError) and (alert := _ALERT.search(str(error))):
        raise refusal(
            f"is refused by Redis's TLS: {alert[1].lower().replace('_', ' ')}. Give a client "
            "certificate that Redis trusts, in ssl_certfile and ssl_keyfile."
        )


def _alert(address: Address) -> OSError | None:
    """TLS 1.3 rejects a client after the handshake, and one that writes at once may miss why."""
    try:
        context = load_files(ssl.create_default_context(), address.tls)
        with (
            socket.create_connection((address.host, address.port), timeout=1) as plain,
            context.wrap_socket(plain, server_hostname=address.host) as secured,
        ):
            secured.recv(1)
    except OSError as error:
        return error
    return None


def why_unavailable(client: Any, address: Address) -> str | None:
    """Why Redis takes no writes, if it takes none. A refusal raises `InputError`."""
    try:
        client.set(f"{PREFIX}trial", 1, xx=True)  # counts as a write, and stores nothing
    except FAILURES as error:
        return explain(error, address)
    return None
