"""The route for downloads. No name from a user becomes a path or a header."""

import io
import time
import warnings

from flask import Response

from ncps_core import AccuracyWarning, InputError, Run, Scenario, simulate
from ncps_core._dashboard import (
    WRITERS,
    duration,
    ensemble_plan,
    equation,
    python_snippet,
    quoted,
    watching_steps,
    write_scenario,
)

from ..maths import mathml
from ..pictures.player import player_page
from ..pictures.plot import picture
from ..server.requests import json_body, log_refusal, one_file_at_a_time
from ..server.scenarios import frames_for
from ..server.services import Services

_MOVIES = ("html", "gif")
_KINDS = (*WRITERS, *_MOVIES, "scenario", "python")
_FORECAST_SLACK = 3  # a run is cut off at this multiple of the limit on its forecast

# The run's notes say the same to the user. `catch_warnings` would not be safe among threads.
warnings.filterwarnings("ignore", category=AccuracyWarning, module=__name__)


def export(services: Services) -> Response:
    body = json_body()
    scenario, kind = services.scenarios.parse(body.get("fields")), body.get("kind")
    if kind == "python":
        return Response(python_snippet(scenario, frames_for(scenario)), mimetype="text/plain")
    if kind == "empty-player":
        return Response(player_page(mathml(equation(scenario.system))), mimetype="text/plain")
    if kind not in _KINDS:
        raise InputError("kind", f"kind = {quoted(kind)} must be one of {', '.join(_KINDS)}.")
    both = body.get("both") is True
    if both and not scenario.compare:
        raise InputError("both", "Only one scheme is running. Choose a second to compare with.")
    wanted = [(scenario, name) for name in scenario.schemes[: 2 if both or kind in _MOVIES else 1]]
    if kind in _MOVIES and body.get("ghost"):
        ghost = services.scenarios.parse(body["ghost"])
        wanted.append((ghost, ghost.scheme))
    with one_file_at_a_time():
        if kind == "scenario":
            return Response(write_scenario(scenario.fields), mimetype="application/json")
        # Never as HTML: it is a file to save, not a page of ours.
        return Response(_file(_runs(services, wanted), kind), mimetype="application/octet-stream")


def _file(runs: list[Run], kind: str) -> bytes:
    if kind in WRITERS:
        file = io.BytesIO()
        WRITERS[kind](runs[0], file, *runs[1:])
        return file.getvalue()
    try:
        return picture(runs, kind)
    except OSError as error:  # matplotlib keeps a list of fonts
        log_refusal(error)
        raise InputError(
            "kind", "This server has no folder that it can write, which a GIF needs."
        ) from None


def _runs(services: Services, wanted: list[tuple[Scenario, str]]) -> list[Run]:
    limit, began = services.settings.request_seconds, time.thread_time()
    refusal = InputError(
        "dt",
        f"This run needs more than the limit of {duration(limit)} for one download. "
        "Use a larger Δ, or “Copy as Python” and run it on your own machine.",
    )

    def check_time(*_: float) -> None:
        if time.thread_time() - began > _FORECAST_SLACK * limit:
            raise refusal

    if sum(ensemble_plan(scenario).seconds_a_path for scenario, _ in wanted) > limit:
        raise refusal
    with watching_steps(check_time):
        return [
            simulate(
                scenario.system,
                scenario.T,
                scenario.dt,
                scheme,
                seed=scenario.seed,
                frames=frames_for(scenario),
                milstein=scenario.milstein,
                progress=check_time,
            )
            for scenario, scheme in wanted
        ]
