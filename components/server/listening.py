"""The server with a thread for each request, for where gunicorn cannot be used."""

import socket

from flask import Flask
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from ncps_core import InputError


class _NoLog(WSGIRequestHandler):
    def log_request(self, *_: object, **__: object) -> None:
        """A line for each chunk would flood the terminal or the notebook."""


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(
            "port",
            f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port.",
        ) from None


def threaded_server(host: str, port: int, server: Flask) -> BaseWSGIServer:
    """It is listening already."""
    # Left to bind a socket itself, it would call `getfqdn`, which can take 30 s on macOS.
    with listen(host, port) as ours:
        address = ours.getsockname()[0]
        return make_server(address, port, server, True, request_handler=_NoLog, fd=ours.fileno())
