"""The routes that start a run without the form: during a drag, and for a pinned run (a ghost)."""

import json

from plotly.utils import PlotlyJSONEncoder

from ncps_core._dashboard import DEFAULTS, completed, read_link

from ..page.form import model_panels, run_spec
from ..page.panels.overlays import overlay_answer
from ..server.requests import json_body
from ..server.scenarios import frames_for
from ..server.services import Services
from .chunk import chunk_of


def sketch(services: Services) -> tuple[str, dict[str, str]]:
    """All that changes on the page when a slider or a start is dragged, in one round trip."""
    body = json_body()
    scenario = services.scenarios.parse(body.get("fields"))
    # A small run comes whole. Of a larger one, the browser asks for the rest.
    first = chunk_of(services, body | {"checkpoint": None}, most_frames=frames_for(scenario))
    chosen = body.get("overlays")
    fields = {**DEFAULTS, **body["fields"]}
    answer = {
        "spec": run_spec(scenario, fields, services.settings.limits, ()),
        "chunk": first,
        "panels": model_panels(scenario),
        "overlays": overlay_answer(scenario, fields, chosen if isinstance(chosen, list) else [])[0],
    }
    return json.dumps(answer, cls=PlotlyJSONEncoder), {"Content-Type": "application/json"}


def ghost(services: Services) -> dict[str, object]:
    """The run of a pinned query: by its first scheme alone, and on the seed that is playing."""
    body, limits = json_body(), services.settings.limits
    given = read_link(str(body.get("query"))) | {"seed": str(body.get("seed")), "compare": "none"}
    scenario = services.scenarios.parse(given)
    return run_spec(scenario, completed(given, limits), limits, ())
