"""The routes that read a model: the form's, a drag's, and a pinned run's (a ghost)."""

import json
from typing import Any

from flask import Response

from ncps_core import Scenario
from ncps_core._dashboard import completed, read_link

from ..page.form import filled_in, model_panels, read_form, run_spec
from ..page.panels.overlays import overlay_answer
from ..server.requests import NotYet, json_body, json_reply, to_json, will_ask_again
from ..server.scenarios import frames_for
from ..server.services import Services
from .chunk import chunk_of


def _names(body: dict[str, Any], key: str) -> list[str]:
    names = body.get(key)
    return [str(name) for name in names] if isinstance(names, list) else []


def form(services: Services) -> Response:
    body = json_body()
    return json_reply(read_form(body.get("fields", {}), _names(body, "preset"), services))


def overlays(services: Services) -> Response:
    body = json_body()
    scenario = services.scenarios.parse(body.get("fields"))
    fields, chosen = body["fields"], _names(body, "overlays")

    def compute(_: object) -> bytes:
        drawn, options = overlay_answer(scenario, fields, chosen)
        return to_json({"overlays": drawn, "options": options})

    return json_reply(services.answers.get([fields, chosen], compute))


def _overlays_in_passing(
    services: Services, scenario: Scenario, fields: dict[str, str], chosen: list[str]
) -> object:
    """A drag does not wait for slow overlays. The page asks for them when it ends."""
    none = {"fields": fields, "traces": [], "notes": []}
    if not chosen:
        return none

    def compute(_: object) -> bytes:
        return to_json(overlay_answer(scenario, fields, chosen)[0])

    try:
        return json.loads(services.answers.get([fields, chosen], compute, is_fleeting=True))
    except NotYet:
        if not will_ask_again():
            raise
        return none | {"notes": ["The overlays follow when the drag ends."]}


def sketch(services: Services) -> Response:
    """All that changes on the page when a slider or a start is dragged, in one round trip."""
    body = json_body()
    scenario = services.scenarios.parse(body.get("fields"))
    # A small run comes whole. Of a larger one, the browser asks for the rest.
    first = chunk_of(services, body | {"checkpoint": None}, most_frames=frames_for(scenario))
    fields = filled_in(body["fields"], services.settings.limits)
    answer = {
        "spec": run_spec(scenario, fields, services.settings.limits, _names(body, "preset")),
        "chunk": first,
        "panels": model_panels(scenario),
        "overlays": _overlays_in_passing(services, scenario, fields, _names(body, "overlays")),
    }
    return json_reply(answer)


def ghost(services: Services) -> dict[str, object]:
    """The run of a pinned query: by its first scheme alone, and on the seed that is playing."""
    body, limits = json_body(), services.settings.limits
    given = read_link(str(body.get("query"))) | {"seed": str(body.get("seed")), "compare": "none"}
    scenario = services.scenarios.parse(given)
    return run_spec(scenario, completed(given, limits), limits, ())
