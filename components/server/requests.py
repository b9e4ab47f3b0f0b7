"""Reading requests within their limits, and answering bad ones with an error message."""

import contextlib
import functools
import json
import logging
import threading
import time
from collections.abc import Iterator
from typing import Any

from flask import Flask, Request, Response, request
from plotly.utils import PlotlyJSONEncoder
from werkzeug.exceptions import RequestEntityTooLarge, ServiceUnavailable

from ncps_core import InputError
from ncps_core._dashboard import duration, watching_steps

from .scenarios import MissingTable

_log = logging.getLogger("ncps")
_BODY_BYTES = 2 << 20  # for all but uploads; a checkpoint at the largest NCPS_MAX_D is under 1 MB
_MARGIN_SECONDS = 0.5  # for the work before the first check of the time, and after the last
_file_slot = threading.BoundedSemaphore(1)

Refusal = tuple[dict[str, str], int]


class NotYet(Exception):
    """The answer is still in the queue. The same request, sent again, joins it."""

    def __init__(self, share: float) -> None:
        self.share = share  # of the work, that is done


def will_ask_again() -> bool:
    """Whether the client takes 202 for "not yet", as the page does (RFC 7240)."""
    return "respond-async" in request.headers.get("Prefer", "")


def json_body() -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
    except ValueError, RecursionError:
        body = None
    if not isinstance(body, dict):
        raise InputError("request", "The request must be a JSON object.")
    return body


def to_json(answer: object) -> bytes:
    """Unlike Flask's own, it takes arrays and Dash's components, and keeps the order of keys."""
    return json.dumps(answer, cls=PlotlyJSONEncoder).encode()


def json_reply(answer: object) -> Response:
    """Bytes are taken to be JSON already."""
    body = answer if isinstance(answer, bytes) else to_json(answer)
    return Response(body, mimetype="application/json")


@contextlib.contextmanager
def one_file_at_a_time() -> Iterator[None]:
    """One upload at a time in each process, since each holds its thread and its whole file."""
    if not _file_slot.acquire(timeout=0.2):
        raise ServiceUnavailable(retry_after=1)
    try:
        yield
    finally:
        _file_slot.release()


def slow_steps(limit: int) -> InputError:
    return InputError(
        "dt",
        f"The implicit steps of this run need more than the limit of {duration(limit)} for one "
        "request. They are slow where many particles nearly touch: use a larger γ, fewer "
        "particles, or a start that is spread out.",
    )


def limit_step_time(server: Flask, seconds: int) -> None:
    """Runs are cut into short pieces by a forecast, which an implicit step can far exceed."""
    serve = server.wsgi_app

    def limited(*arguments: Any) -> Any:
        # From the first long step, so that compiling a family does not count.
        began = functools.cache(time.monotonic)

        def check() -> None:
            if began() + seconds - _MARGIN_SECONDS < time.monotonic():
                raise slow_steps(seconds)

        with watching_steps(check):
            return serve(*arguments)

    server.wsgi_app = limited  # type: ignore[assignment,method-assign]


def log_refusal(reason: object) -> None:
    _log.info("Refused %s: %s", request.path, " | ".join(str(reason).splitlines())[:500])


class _UntruncatedRequest(Request):
    """Werkzeug cuts a body of undeclared length at the limit, and says nothing."""

    def get_data(self, *arguments: Any, **options: Any) -> Any:
        data = super().get_data(*arguments, **options)
        may_be_cut = self.content_length is None and getattr(self.stream, "is_exhausted", False)
        if may_be_cut and self.input_stream.read(1):
            raise RequestEntityTooLarge
        return data


def add_error_handlers(server: Flask) -> None:
    server.request_class = _UntruncatedRequest
    server.config["MAX_CONTENT_LENGTH"] = _BODY_BYTES

    def refuse(status: int, reason: object, **more: str) -> Refusal:
        log_refusal(reason)
        return {"error": str(reason), **more}, status

    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> Refusal:
        if isinstance(error, MissingTable):
            return refuse(409, error, field=error.field, missing=error.name)
        return refuse(400, error, field=error.field)

    @server.errorhandler(NotYet)
    def not_yet(pending: NotYet) -> tuple[dict[str, object], int, dict[str, str]]:
        if will_ask_again():
            return {"share": pending.share}, 202, {}
        words = "The server is still computing this. Ask again in a moment."
        return {"error": words}, 503, {"Retry-After": "1"}

    @server.errorhandler(RequestEntityTooLarge)
    def too_large(_: Exception) -> Refusal:
        limit = (request.max_content_length or 0) / 2**20
        return refuse(413, f"This is past the limit of {limit:g} MB. Send something smaller.")

    @server.errorhandler(ServiceUnavailable)
    def busy(_: Exception) -> Refusal:
        return refuse(503, "The server is busy with another file. Try again in a moment.")
