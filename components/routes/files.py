"""The route for downloads. No name from a user becomes a path or a header."""

import io
import logging
import warnings

from flask import Response

from ncps_core import AccuracyWarning, InputError, Run, Scenario, simulate
from ncps_core._dashboard import (
    WRITERS,
    Report,
    equation,
    python_snippet,
    quoted,
    write_scenario,
)

from ..maths import mathml
from ..page.panels.table import JOBS
from ..pictures.player import player_page
from ..pictures.plot import picture
from ..server.requests import json_body
from ..server.scenarios import frames_for
from ..server.services import Services

_log = logging.getLogger("ncps")
_MOVIES = ("html", "gif")
_KINDS = (*WRITERS, *_MOVIES, "scenario", "python")
_BYTES_A_VALUE = 32  # in the run, and as text

# The run's notes say the same to the user. `catch_warnings` would not be safe among threads.
warnings.filterwarnings("ignore", category=AccuracyWarning, module=__name__)


def export(services: Services) -> Response:
    body = json_body()
    scenario, kind = services.scenarios.parse(body.get("fields")), body.get("kind")
    if kind == "python":
        if (job := JOBS.get(str(body.get("job")))) and job.program:
            return Response(job.program(services, body), mimetype="text/plain")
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
    if kind == "scenario":
        return Response(write_scenario(scenario.fields), mimetype="application/json")
    size = _BYTES_A_VALUE * sum(frames_for(each) * each.system.d for each, _ in wanted)
    file = services.answers.get(body, lambda report: _file(_runs(wanted, report), kind), size=size)
    # Never as HTML: it is a file to save, not a page of ours.
    return Response(file, mimetype="application/octet-stream")


def _file(runs: list[Run], kind: str) -> bytes:
    if kind in WRITERS:
        file = io.BytesIO()
        WRITERS[kind](runs[0], file, *runs[1:])
        return file.getvalue()
    try:
        return picture(runs, kind)
    except OSError as error:  # matplotlib keeps a list of fonts
        _log.warning("A GIF cannot be drawn: %s", error)
        raise InputError(
            "kind", "This server has no folder that it can write, which a GIF needs."
        ) from None


def _runs(wanted: list[tuple[Scenario, str]], report: Report) -> list[Run]:
    def run(scenario: Scenario, scheme: str) -> Run:
        reported = 0.0

        def progress(done: float) -> None:
            nonlocal reported
            gain, reported = done - reported, done
            report(gain / len(wanted))

        return simulate(
            scenario.system,
            scenario.T,
            scenario.dt,
            scheme,
            seed=scenario.seed,
            frames=frames_for(scenario),
            milstein=scenario.milstein,
            threads=1,  # a turn is for one thread
            progress=progress,
        )

    return [run(*each) for each in wanted]
