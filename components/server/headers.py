"""What happens to every request and response: the path prefix, the policy, and compression."""

import gzip
from collections.abc import Iterable
from typing import Any

from dash import Dash
from flask import Response, request

_BUNDLES = "/_dash-component-suites/"


class OptionalPrefix:
    """Serves with the prefix and without it, so a proxy may strip it or leave it."""

    def __init__(self, application: Any, prefix: str) -> None:
        self._application, self._prefix = application, prefix

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{self._prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(self._prefix) or "/"
        return self._application(environ, start_response)  # type: ignore[no-any-return]


def add_headers(app: Dash) -> None:
    policy = (
        "default-src 'self'; img-src 'self' data: blob:; "
        f"script-src 'self' {' '.join(app.csp_hashes())}; style-src 'self' 'unsafe-inline'; "
        "object-src 'none'; base-uri 'none'; form-action 'none'"
    )
    compressed: dict[int, bytes] = {}

    def finish(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        # A long link would otherwise be repeated in every request.
        response.headers["Referrer-Policy"] = "strict-origin"
        # Plotly is 5 MB, and a class fetches them all at once.
        if _BUNDLES in request.path and response.status_code == 200:
            response.vary.add("Accept-Encoding")
            if request.accept_encodings["gzip"] and not response.direct_passthrough:
                data = response.get_data()
                if hash(data) not in compressed:
                    compressed[hash(data)] = gzip.compress(data, 3)
                response.set_data(compressed[hash(data)])
                response.headers["Content-Encoding"] = "gzip"
        return response

    app.server.after_request(finish)
