"""Plotly's script, from the installed package. Dash gives its own copy's address only privately."""

import functools

from flask import Response, request
from plotly.offline import get_plotlyjs, get_plotlyjs_version

_VERSION = get_plotlyjs_version()
PLOTLY_PATH = f"plotly-{_VERSION}.min.js"
_YEAR_SECONDS = 365 * 24 * 3600


@functools.cache
def _script() -> bytes:
    return str(get_plotlyjs()).encode()


def plotly_script() -> Response:
    response = Response(_script(), mimetype="text/javascript")
    response.cache_control.max_age = _YEAR_SECONDS
    response.set_etag(_VERSION)
    response.make_conditional(request)
    return response
