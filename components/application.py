"""Puts the page and the routes together."""

import functools
import json
import mimetypes
import os
import re
from typing import Any, cast

from dash import ClientsideFunction, Dash, Input

from .assets_folder import ASSETS
from .page import layout
from .page.controls.keys import page_keys
from .page.panels import table
from .routes import chunk, density, files, job, link, matrix, sketch, uploads
from .routes.manual import add_manual
from .routes.plotly_script import PLOTLY_PATH, PLOTLY_RULE, plotly_script
from .server.compiling import hold_for_kernels
from .server.headers import OptionalPrefix, add_headers
from .server.requests import add_error_handlers, limit_step_time
from .server.services import Services
from .server.settings import Settings

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body data-api="API_URL" data-plotly="PLOTLY_URL">
{%app_entry%}<noscript>This page needs JavaScript.</noscript>
<script src="OLD_BROWSER_URL"></script>
<script id="page-keys" type="application/json">KEYS</script>
<script id="page-table" type="application/json">TABLE</script>
<footer>{%config%}{%scripts%}{%renderer%}</footer>PRELOADS</body>
</html>"""


# Dash would load these too: its tables and controls, and stand-ins for very old browsers.
_UNUSED_SCRIPTS = re.compile(r'<script src="[^"]*/(dash_table/|dcc/|polyfill@)[^"]*"></script>')


class _App(Dash):
    def interpolate_index(self, *parts: Any, **named: Any) -> str:
        page: Any = super().interpolate_index
        return _UNUSED_SCRIPTS.sub("", page(*parts, **named))


def _preloads(app: Dash) -> str:
    """Or the browser would learn of the modules one level of imports at a time."""
    modules = sorted(path.relative_to(ASSETS).as_posix() for path in ASSETS.glob("*/*.js"))
    return "".join(f'<link rel="modulepreload" href="{app.get_asset_url(m)}">' for m in modules)


def create_app() -> Dash:
    """Build the dashboard, to serve with a WSGI server of your own.

    It takes no arguments: its settings are the NCPS_* environment variables of docs/hosting.md.

    Returns:
        The Dash app. Its `server` is the WSGI application.

    Raises:
        InputError: if a variable has a value that cannot be used.

    Example:
        >>> from ncps_dashboard import create_app
        >>> server = create_app().server
        >>> server.test_client().get("/healthz").status_code
        200
    """
    settings = Settings.from_environment()
    for suffix in (".js", ".mjs"):  # some systems call these plain text, which no browser runs
        mimetypes.add_type("text/javascript", suffix)
    # Without our own prefix, Dash reads its DASH_* ones.
    prefix = f"{settings.prefix}/" if settings.prefix else None
    if not prefix and (mounted := os.environ.get("SCRIPT_NAME", "").rstrip("/")):
        prefix = f"{mounted}/"
    app = _App(
        __name__,
        title="Non-colliding particles",
        update_title=None,
        assets_folder=str(ASSETS),
        assets_ignore=r"\.js$",  # start.mjs imports them
        requests_pathname_prefix=prefix,
        add_log_handler=False,
        enable_mcp=False,
    )
    placeholders = {
        "KEYS": json.dumps(page_keys()),
        "TABLE": json.dumps(table.for_browser()),
        "ICON": app.get_asset_url("icon.svg"),
        "OLD_BROWSER_URL": app.get_asset_url("old-browser.js"),
        "PRELOADS": _preloads(app),
        "API_URL": f"{app.config.requests_pathname_prefix}api/",
        "PLOTLY_URL": f"{app.config.requests_pathname_prefix}{PLOTLY_PATH}",
    }
    app.index_string = re.sub("|".join(placeholders), lambda match: placeholders[match[0]], _INDEX)
    # Modules run after the page is parsed, and Dash's first callback needs them.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    server, routes = app.server, app.config.routes_pathname_prefix
    services = Services(server, settings)
    app.layout = layout.page()
    # The only callback. It starts assets/start.mjs, which then calls the routes below.
    cast(Any, app).clientside_callback(ClientsideFunction("ncps", "start"), Input("page", "id"))
    reading = (link.link, sketch.form, sketch.sketch, sketch.ghost)
    playing = (chunk.chunk, sketch.overlays, density.density, matrix.matrix)
    for route in (*reading, *playing, job.job, uploads.upload, uploads.check, files.export):
        view = functools.partial(route, services)
        server.add_url_rule(f"{routes}api/{route.__name__}", route.__name__, view, methods=["POST"])
    server.add_url_rule(routes + PLOTLY_RULE, view_func=plotly_script)
    for path in {"/healthz", f"{routes}healthz"}:
        server.add_url_rule(path, path, lambda: ("ok\n", {"Content-Type": "text/plain"}))
    add_manual(server, routes)
    add_error_handlers(server)
    hold_for_kernels(server, services.scenarios)
    limit_step_time(server, settings.request_seconds)
    add_headers(app)
    if settings.prefix:
        server.wsgi_app = OptionalPrefix(server.wsgi_app, settings.prefix)
    return app
