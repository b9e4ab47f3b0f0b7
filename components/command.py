"""The `ncps-dashboard` command."""

import gc
import logging
import os
import sys
from importlib.util import find_spec
from typing import Any

import click
from dash import Dash

from ncps_core import InputError
from ncps_core._dashboard import Command, cache_folder, exit_on_sigterm, setting

from .application import create_app
from .server.compiling import prepare_kernels
from .server.listening import listen, threaded_server

_log = logging.getLogger("ncps")


def application() -> Dash:
    """The app, ready for its first request."""
    if not _log.handlers:
        handler = logging.StreamHandler()
        form = "[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s"
        handler.setFormatter(logging.Formatter(form, "%Y-%m-%d %H:%M:%S %z"))
        _log.addHandler(handler)
        _log.setLevel(logging.INFO)
        _log.propagate = False
    # In a container, the cache may be the only folder that can be written.
    os.environ.setdefault("MPLCONFIGDIR", str(cache_folder() / "matplotlib"))
    app = create_app()
    prepare_kernels(_log.info)
    sys.setswitchinterval(0.0005)  # a request gives up the GIL often, and queued work may hold it
    gc.freeze()  # or each full collection would walk all of numba and Dash, while requests wait
    return app


def _serve_with_gunicorn(app: Dash, options: dict[str, object]) -> None:
    from gunicorn.app.base import BaseApplication

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                if name in self.cfg.settings:  # older releases have no control socket
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return app.server

    Server().run()


@click.command(cls=Command, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--host", help="The address to listen on. [NCPS_HOST, or 127.0.0.1]")
@click.option("--port", type=click.IntRange(1, 65535), help="[NCPS_PORT, or 8050]")
@click.option(
    "--workers", type=click.IntRange(1, 64), help="Processes, on Linux. [NCPS_WORKERS, or 2]"
)
def main(host: str | None, port: int | None, workers: int | None) -> None:
    """Serve the dashboard."""
    try:
        host = (host or os.environ.get("NCPS_HOST") or "127.0.0.1").strip("[]")
        port, workers = port or setting("NCPS_PORT"), workers or setting("NCPS_WORKERS")
        threads = setting("NCPS_THREADS")
        listen(host, port).close()  # to refuse a port that is taken, at once
        app = application()
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        raise SystemExit(2) from None
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"

    def announce(_: object = None) -> None:
        _log.info("The dashboard is at http://%s%s", address, app.config.requests_pathname_prefix)

    # gunicorn forks, which Windows cannot do, and macOS not safely once NumPy has run.
    if sys.platform in ("win32", "darwin") or not find_spec("gunicorn"):
        exit_on_sigterm()
        server = threaded_server(host, port, app.server)
        announce()
        server.serve_forever()
        return
    options = {
        "bind": address,
        "when_ready": announce,
        "workers": workers,
        "worker_class": "gthread",
        "threads": threads,
        "graceful_timeout": 5,
        "limit_request_line": 8190,
        "control_socket_disable": True,  # it would be made under the home folder
        # The heartbeat needs a writable folder, which a read-only container has only here.
        "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
    }
    _serve_with_gunicorn(app, options)
