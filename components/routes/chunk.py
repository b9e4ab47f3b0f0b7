"""The route that serves a live run, chunk by chunk. It keeps no state, so any worker can answer."""

import base64
import json
from collections.abc import Callable
from typing import Any

import numpy as np

from ncps_core import Diagnostic, InputError, Scenario
from ncps_core._dashboard import (
    ERROR_CODES,
    VERDICT_CODES,
    Chunk,
    Touches,
    Track,
    every_step,
    first_start,
    run_chunk,
    touches_of,
)

from ..encoding import float_type, to_base64
from ..figures.state_space import smallest_gaps
from ..page.panels.collisions import touch_words
from ..page.panels.notices import estimate, for_page
from ..page.panels.trajectories import MAX_ARROWS
from ..server.requests import json_body, slow_steps
from ..server.scenarios import frames_for
from ..server.services import Services

_FIRST_FRAMES = 64  # about half a second of play, so that many viewers all start promptly
_LIGHT_D, _LIGHT_VALUES = 64, 150_000  # the chunks of a larger run go through the queue
_RANK_SECONDS = 1.0  # there they follow the jobs that have used less than this, and pass the rest
_GAPS_UNRESOLVED = "gaps-unresolved"


def _track(track: Track, scenario: Scenario) -> dict[str, object]:
    kind = float_type(track.x)
    return {
        "x": to_base64(track.x, kind),
        "kind": kind,
        "minGap": to_base64(track.min_gap),
        "closest": to_base64(smallest_gaps(scenario.system.family, track.x)),
        "crossings": to_base64(track.crossings),
        "firstCrossing": track.first_crossing,
        "divergedAt": track.diverged_at,
        "error": "infinite" if track.diverged_at else estimate(track.accuracy.error),
        "flagged": any(each.code in ERROR_CODES for each in track.diagnostics),
        "missesGaps": any(each.code == _GAPS_UNRESOLVED for each in track.diagnostics),
    }


def _touches(result: Chunk, scenario: Scenario) -> dict[str, object]:
    """`ChunkTouches` in assets/types.d.ts."""
    touches = touches_of(result)
    if touches.kind is not Touches.BY_NOISE:
        return {"words": touch_words(touches.kind, scenario.system)}
    return {
        "chances": to_base64(touches.in_frame),
        "gaps": touches.gap.tolist(),
        "warnings": [each.text for each in touches.diagnostics if each.level == "warning"],
    }


def _diagnostics(
    result: Chunk, scenario: Scenario, attempt: Callable[[dict[str, str]], object]
) -> list[dict[str, object]]:
    """The collision checks show the whole verdict, and the second scheme's error in their table."""
    said: dict[Diagnostic, dict[str, object]] = {}
    for n, track in enumerate(result.tracks):
        in_checks = (*VERDICT_CODES, *ERROR_CODES, _GAPS_UNRESOLVED) if n else VERDICT_CODES
        for each in (each for each in track.diagnostics if each not in said):
            place = {"track": n, "inChecks": each.code in in_checks}
            said[each] = for_page(each, scenario, None if n else attempt) | place
    return list(said.values())


def _forces(scenario: Scenario, result: Chunk, with_start: bool) -> str | None:
    """The velocity of each particle of the first scheme, in each frame."""
    system, x, steps = scenario.system, result.tracks[0].x, result.steps
    if system.d > MAX_ARROWS:
        return None
    if with_start:
        x, steps = np.vstack([first_start(system, scenario.seed), x]), np.append(0, steps)
    t: Any = scenario.T * steps[:, None] / scenario.steps  # a formula takes a time for each row
    return to_base64(system.velocity(x, t))


def _steps(ends: object, scenario: Scenario) -> range:
    match ends:
        case [int(first), int(last)] if 0 <= first <= last <= scenario.steps:
            return range(first, last + 1)
    raise InputError("everyStep", "everyStep must be two of the run's steps, in order.")


def chunk(services: Services) -> dict[str, object]:
    body = json_body()
    size = {} if body.get("checkpoint") else {"most_frames": _FIRST_FRAMES}
    return chunk_of(services, body, **size)


def chunk_of(services: Services, body: dict[str, Any], **size: int) -> dict[str, object]:
    scenario = services.scenarios.parse(body.get("fields"))
    if scenario.system.d <= _LIGHT_D and scenario.system.d * scenario.steps <= _LIGHT_VALUES:
        return _chunk(services, scenario, body, size)
    answer = services.answers.get(
        body,
        lambda _: json.dumps(_chunk(services, scenario, body, size)).encode(),
        after_seconds=_RANK_SECONDS,
        refusal=slow_steps(services.settings.request_seconds),
    )
    return dict(json.loads(answer))


def _chunk(
    services: Services, scenario: Scenario, body: dict[str, Any], size: dict[str, int]
) -> dict[str, object]:
    try:
        given = body.get("checkpoint")
        checkpoint = None if given is None else base64.b64decode(given, validate=True)
    except TypeError, ValueError:
        raise InputError("checkpoint", "The checkpoint is not base64. Start again.") from None
    if "everyStep" in body:
        steps = _steps(body["everyStep"], scenario)
        result = every_step(scenario, checkpoint, frames_for(scenario), steps)
    else:
        result = run_chunk(scenario, checkpoint, frames_for(scenario), **size)
    return {
        "steps": result.steps.tolist(),
        "tracks": [_track(track, scenario) for track in result.tracks],
        "touches": _touches(result, scenario),
        "forces": _forces(scenario, result, checkpoint is None) if body.get("forces") else None,
        "diagnostics": _diagnostics(
            result, scenario, lambda new: services.scenarios.parse(body["fields"] | new)
        ),
        "distance": result.distance,
        "spread": result.spread,
        "checkpoint": result.checkpoint and base64.b64encode(result.checkpoint).decode(),
    }
