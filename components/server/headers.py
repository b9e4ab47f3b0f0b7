"""For every request and response: the path prefix, security headers, and compression."""

import gzip
import re
import threading
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote

from dash import Dash
from flask import Response, request

_BUNDLE = re.compile(r"/_dash-component-suites/|/plotly-[^/]*\.min\.js$")
_TEXT = ("text/html", "text/javascript", "text/css", "application/json")
_MAX_COMPRESSED_REPLY = 100_000  # bytes; a larger one is mostly positions, which hardly shrink
_bundles: dict[int, bytes] = {}
_compressing = threading.Lock()


class OptionalPrefix:
    """Serves with the prefix and without it, so a proxy may strip it or leave it."""

    def __init__(self, application: Any, prefix: str) -> None:
        self._application = application
        self._prefix = unquote(prefix, "latin-1")  # as WSGI gives a path

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{self._prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(self._prefix) or "/"
        return self._application(environ, start_response)  # type: ignore[no-any-return]


def _compress(response: Response) -> None:
    if response.status_code != 200 or response.mimetype not in _TEXT:
        return
    if request.endpoint == "chunk":  # mostly positions, and playback waits for it
        return
    response.vary.add("Accept-Encoding")
    is_bundle, size = _BUNDLE.search(request.path), response.content_length or 0
    is_large_reply = "/api/" in request.path and size > _MAX_COMPRESSED_REPLY
    if is_large_reply or not request.accept_encodings["gzip"]:
        return
    response.direct_passthrough = False  # a file is otherwise sent unread
    data = response.get_data()
    # Plotly is 5 MB, and a class fetches it all at once.
    if is_bundle and hash(data) not in _bundles:
        with _compressing:
            if hash(data) not in _bundles:
                _bundles[hash(data)] = gzip.compress(data, 9)
    level = 1 if response.is_json else 9  # replies are many, and a file is fetched once
    response.set_data(_bundles[hash(data)] if is_bundle else gzip.compress(data, level))
    response.headers["Content-Encoding"] = "gzip"


def add_headers(app: Dash) -> None:
    policy = (
        "default-src 'self'; img-src 'self' data: blob:; "
        f"script-src 'self' {' '.join(app.csp_hashes())}; style-src 'self' 'unsafe-inline'; "
        "object-src 'none'; base-uri 'none'; form-action 'none'"
    )

    def finish(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        # A long link would otherwise be repeated in every request.
        response.headers["Referrer-Policy"] = "strict-origin"
        _compress(response)
        return response

    app.server.after_request(finish)
