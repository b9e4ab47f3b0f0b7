"""Reading requests within their limits, and refusing them in words."""

import contextlib
import json
import logging
import threading
from collections.abc import Iterator
from typing import Any

from flask import Flask, request
from werkzeug.exceptions import RequestEntityTooLarge, ServiceUnavailable

from ncps_core import InputError

from .scenarios import MissingTable

_log = logging.getLogger("ncps")
_BODY_BYTES = 2 << 20  # for all but uploads; a checkpoint at the largest NCPS_MAX_D is under 1 MB
_heavy_requests = threading.BoundedSemaphore(1)

Refusal = tuple[dict[str, str], int]


def json_body() -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise InputError("request", "The request must be a JSON object.")
    return body


@contextlib.contextmanager
def heavy_work() -> Iterator[None]:
    """One upload or export at a time in each process, so that they leave threads for live runs."""
    if not _heavy_requests.acquire(timeout=0.2):
        raise ServiceUnavailable(retry_after=1)
    try:
        yield
    finally:
        _heavy_requests.release()


def log_refusal(reason: object) -> None:
    _log.info("Refused %s: %s", request.path, " | ".join(str(reason).splitlines())[:500])


def add_refusals(server: Flask) -> None:
    server.config["MAX_CONTENT_LENGTH"] = _BODY_BYTES

    def refuse(status: int, reason: object, **more: str) -> Refusal:
        log_refusal(reason)
        return {"error": str(reason), **more}, status

    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> Refusal:
        if isinstance(error, MissingTable):
            return refuse(409, error, field=error.field, missing=error.name)
        return refuse(400, error, field=error.field)

    @server.errorhandler(RequestEntityTooLarge)
    def too_large(_: Exception) -> Refusal:
        limit = (request.max_content_length or 0) / 2**20
        return refuse(413, f"This is past the limit of {limit:g} MB. Send something smaller.")

    @server.errorhandler(ServiceUnavailable)
    def busy(_: Exception) -> Refusal:
        return refuse(503, "The server is busy with another file. Try again in a moment.")
