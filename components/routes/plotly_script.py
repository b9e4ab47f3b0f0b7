"""Plotly's script, from the installed package. Dash gives its own copy's address only privately."""

import functools

from flask import Response, redirect, request
from flask.typing import ResponseReturnValue
from plotly.offline import get_plotlyjs, get_plotlyjs_version

_VERSION = get_plotlyjs_version()
PLOTLY_RULE = "plotly-<version>.min.js"
PLOTLY_PATH = PLOTLY_RULE.replace("<version>", _VERSION)
_YEAR_SECONDS = 365 * 24 * 3600


@functools.cache
def _script() -> bytes:
    return str(get_plotlyjs()).encode()


def plotly_script(version: str) -> ResponseReturnValue:
    if version != _VERSION:  # asked by a page from before an upgrade
        return redirect(PLOTLY_PATH)
    response = Response(_script(), mimetype="text/javascript")
    response.cache_control.max_age = _YEAR_SECONDS
    response.set_etag(_VERSION)
    response.make_conditional(request)
    return response
