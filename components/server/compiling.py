"""On an empty cache the server answers at once, and what computes waits for its kernels."""

import contextlib
import dataclasses
import time
from collections.abc import Callable, Iterable

from flask import Flask, request

from ncps_core import InputError, Scenario
from ncps_core._dashboard import (
    compile_in_background,
    compile_progress,
    schemes_of,
    warm_up,
    with_cache_fault,
)

from .requests import json_body, will_ask_again
from .scenarios import Scenarios

_IN_THE_BACKGROUND = "Compiling kernels in the background. The page shows the progress."
_LOOK_SECONDS = 0.2
_COMPUTING = ("chunk", "sketch", "matrix", "job", "export")
_EXPORTS_OF_TEXT = ("scenario", "python", "empty-player")


def prepare_kernels(announce: Callable[[str], object]) -> None:
    """Load them if they are in the cache, so that forked processes share them. Else don't wait."""
    if compile_in_background():
        announce(with_cache_fault(_IN_THE_BACKGROUND))
    else:
        warm_up(announce)


def hold_for_kernels(server: Flask, scenarios: Scenarios) -> None:
    @server.before_request
    def hold() -> tuple[dict[str, object], int] | None:
        scenario = _to_run(scenarios) if request.endpoint in _COMPUTING else None
        while scenario and (share := _progress(scenario, request.endpoint == "job")) is not None:
            if will_ask_again():
                return {"share": share, "compiling": True}, 202
            time.sleep(_LOOK_SECONDS)
        return None


def _to_run(scenarios: Scenarios) -> Scenario | None:
    with contextlib.suppress(InputError):  # the route refuses it, in its own way
        body = json_body()
        if not body.get("cancelled") and body.get("kind") not in _EXPORTS_OF_TEXT:
            return scenarios.parse(body.get("fields"))
    return None


def _progress(scenario: Scenario, every_scheme: bool) -> float | None:
    """A study runs every scheme. Asking puts a kernel first in line, so stop at one that waits."""
    others: Iterable[str] = schemes_of(scenario.system.family) if every_scheme else ()
    wanted = [scenario, *(dataclasses.replace(scenario, scheme=name) for name in others)]
    return next((share for share in map(compile_progress, wanted) if share is not None), None)
