"""NCPS_REDIS_URL, read in one place: redis-py and kombu each read a URL in a way of their own.

Messages never repeat any of it, since it may hold a password.
"""

import re
import ssl
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from ..._errors import InputError

VARIABLE = "NCPS_REDIS_URL"
_TLS_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
_OPTIONS = ("db", "username", "password", *_TLS_FILES)
_ALWAYS = {"ssl_cert_reqs": ("required", "cert_required"), "ssl_check_hostname": ("true",)}
TRUST_ADVICE = "To trust a certificate of your own, add ?ssl_ca_certs=/path/to/certificate.pem."


def refusal(reason: str) -> InputError:
    return InputError(VARIABLE, f"{VARIABLE} {reason}")


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    db: int
    username: str
    password: str = field(repr=False)
    tls: dict[str, object]  # redis-py's arguments; empty without TLS

    @property
    def broker_url(self) -> str:
        """The one form that kombu reads as we do. It takes `tls` apart from the URL."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        login = f"{quote(self.username, safe='')}:{quote(self.password, safe='')}"
        return f"redis://{login}@{host}:{self.port}/{self.db}"


def read_address(url: str) -> Address:
    malformed = refusal(
        "must read redis://host:6379/0, or rediss:// for TLS. A password goes before the host, as "
        "in redis://:password@host, with its / ? # written as %2F %3F %23."
    )
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        raise malformed from None
    is_host = re.fullmatch(r"([\w-]{1,63}\.?)++|[\da-f.]*:[\da-f:.]+", host, re.ASCII)
    if parts.scheme not in ("redis", "rediss") or not is_host or port == 0 or "#" in url:
        raise malformed
    given = {"db": parts.path.strip("/"), "username": parts.username, "password": parts.password}
    options = {name: unquote(text) for name, text in given.items() if text}
    for pair in filter(None, parts.query.split("&")):
        name, _, value = map(unquote, pair.partition("="))
        if name in _ALWAYS:
            if value.lower() not in _ALWAYS[name]:
                raise refusal(f"cannot turn off the check of the certificate. {TRUST_ADVICE}")
        elif name not in _OPTIONS:
            raise refusal(f"has an option that is not one of {', '.join(_OPTIONS)}. Remove it.")
        if options.setdefault(name, value) != value:
            raise refusal(f"gives {name} twice. Remove one of the two.")
    if not re.fullmatch(r"[0-9]{1,9}", db := options.get("db", "0")):
        raise malformed
    if parts.scheme == "redis" and any(name.startswith("ssl_") for name in options):
        raise refusal("has options for TLS, so it must begin with rediss://.")
    tls = _tls(options) if parts.scheme == "rediss" else {}
    username, password = options.get("username", ""), options.get("password", "")
    return Address(host, port or 6379, int(db), username, password, tls)


def _tls(options: dict[str, str]) -> dict[str, object]:
    files = {name: options[name] for name in _TLS_FILES if name in options}
    if "ssl_keyfile" in files and "ssl_certfile" not in files:
        raise refusal("has ssl_keyfile without ssl_certfile. Add the certificate of that key.")
    try:
        load_files(ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), files)
    except (OSError, ValueError) as error:
        raise refusal(f"names a file that cannot be read, in {', '.join(files)}: {error}") from None
    return {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True, **files}


def load_files(context: ssl.SSLContext, files: Mapping[str, Any]) -> ssl.SSLContext:
    if "ssl_ca_certs" in files:
        context.load_verify_locations(files["ssl_ca_certs"])
    if "ssl_certfile" in files:
        context.load_cert_chain(files["ssl_certfile"], files.get("ssl_keyfile"), "")
    return context
