"""`show`: the dashboard, served from a thread of the user's own program."""

import functools
import os
import sys
import threading
from html import escape
from typing import Any

import numpy as np
from dash import Dash

from ncps_core import SCHEMES, InputError, ParticleSystem, Scheme
from ncps_core._dashboard import (
    KEYS,
    overlaid,
    quoted,
    whole_number,
    write_link,
    write_scenario,
)

from .application import create_app
from .page.view_keys import view_value
from .server.compiling import prepare_kernels
from .server.listening import threaded_server

_HOST = "127.0.0.1"
_FRAME = (
    '<iframe src="{url}" title="Non-colliding particles" width="100%" height="{height}" '
    'style="border: 0" allow="clipboard-write; fullscreen"></iframe>'
    '<p><a href="{url}" target="_blank">Open in a tab</a></p>'
)
_OUT_OF_REACH = (
    "{service} runs this code on another machine, and your browser cannot reach the dashboard "
    "there, at {url}\nplot(simulate(system)) works here. For the dashboard, run ncps-dashboard on "
    "your own machine, or forward a port and name it: show(port=8050)."
)


class _Address(str):
    def _ipython_display_(self) -> None:
        """`show` has displayed it already."""


def show(
    system: ParticleSystem | None = None, *, height: int = 720, port: int = 0, **settings: object
) -> str:
    """Open the dashboard on this system: below the cell in a notebook, or else print where it is.

    A thread serves it to this machine alone, until the program ends. Colab and JupyterHub run on
    another machine than the browser, so there it only says that, unless `port` is given.

    Args:
        system: the model to open; by default the page's own. It must be given by numbers and
            formulas, since the page cannot run a Python function.
        height: of the frame in a notebook, in pixels.
        port: by default any free one. Name one to forward it from another machine.
        settings: keys of a link, such as `T=2`, `scheme="neighbour-implicit"` or `theme="dark"`.

    Returns:
        The dashboard's address, with the system and the settings in its query.

    Example:
        >>> from ncps_core import ParticleSystem
        >>> from ncps_dashboard import show
        >>> url = show(ParticleSystem(x0=[-1, 0, 1]), T=2)  # doctest: +ELLIPSIS
        While this program runs, the dashboard is at http://127.0.0.1:...
        >>> "T=2" in url
        True
    """
    height, port = whole_number("height", height, 100, 10_000), whole_number("port", port, 0, 65535)
    given = {} if system is None else _fields(system)
    given = overlaid(given, {key: _text(value) for key, value in settings.items()})
    view = {key: str(given.pop(key)) for key in list(given) if key not in KEYS}
    for key, text in view.items():
        view_value(key, text)
    link = (_upload_scenario(given) if given else {}) | view
    url = _Address(_serve(port) + (f"?{write_link(link)}" if link else ""))
    # Whoever runs a notebook has imported IPython already.
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if not port and (service := _hosted_by()):
        print(_OUT_OF_REACH.format(service=service, url=url))
    elif hasattr(shell, "kernel"):
        frame = _FRAME.format(url=escape(url), height=height)
        shell.display_pub.publish({"text/html": frame, "text/plain": str(url)})  # type: ignore[union-attr]
    else:
        print(f"While this program runs, the dashboard is at {url}")
    return url


def _hosted_by() -> str | None:
    if "google.colab" in sys.modules:
        return "Colab"
    return "JupyterHub" if "JUPYTERHUB_SERVICE_PREFIX" in os.environ else None


def _fields(system: ParticleSystem) -> dict[str, Any]:
    if not isinstance(system, ParticleSystem):
        raise InputError("system", f"system = {quoted(system)} must be a ParticleSystem.")
    fields = {key: getattr(system, key) for key in ("d", "x0", "gamma", "sigma", "drift", "family")}
    for key, value in fields.items():
        if callable(value):
            raise InputError(
                key,
                f"{key} is a Python function, which the page cannot run. Write it as a formula, "
                "or use plot(simulate(system)).",
            )
    if isinstance(system.drift, tuple):
        fields["drift"] = "; ".join(system.drift)
    if isinstance(x0 := system.x0, np.ndarray):
        if np.ptp(x0) == 0:
            fields["x0"] = float(x0[0])
        elif system.d > 3 and np.array_equal(x0, np.linspace(x0[0], x0[-1], system.d)):
            fields["x0"] = f"even({_text(x0[0])}, {_text(x0[-1])})"
    return {key: _text(value) for key, value in fields.items()}


def _text(value: object) -> Any:
    if isinstance(value, Scheme):
        if SCHEMES.get(value.name) is not value:
            raise InputError("scheme", "Your own scheme runs in simulate, never on the server.")
        return value.name
    if isinstance(value, np.ndarray):
        return value
    if isinstance(value, list | tuple):
        return ",".join(map(_text, value))
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value)


def _upload_scenario(fields: dict[str, Any]) -> dict[str, str]:
    """Opened as a scenario file is: the server checks its limits, and keeps large tables."""
    app = _app()
    route = f"{app.config.routes_pathname_prefix}api/upload?field=file"
    answer = app.server.test_client().post(route, data=write_scenario(fields).encode()).get_json()
    if "error" in answer:
        raise InputError(answer.get("field", "system"), answer["error"])
    return dict(answer["fields"])


@functools.cache
def _app() -> Dash:
    app = create_app()
    prepare_kernels(print)
    return app


@functools.cache
def _serve(port: int) -> str:
    server = threaded_server(_HOST, port, _app().server)
    threading.Thread(target=server.serve_forever, name="ncps-dashboard", daemon=True).start()
    return f"http://{_HOST}:{server.port}{_app().config.requests_pathname_prefix}"
