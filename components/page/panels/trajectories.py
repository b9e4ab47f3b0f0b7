"""The paths over time. assets/panels/trajectories.js draws them."""

from dash import html

from ..elements import Element, button, checklist, disclosure, div, element, plot
from ..ids import Id
from .declaration import Panel
from .overlays import OVERLAYS

MAX_ARROWS = 50
VIEWS = {
    "colours": "A colour for each particle",
    "forces": f"Forces as arrows (d ≤ {MAX_ARROWS})",
    "histogram": "Histogram and limit density",
    "matrix": "The matrix, on this noise",
}


def _matrix() -> Element:
    picture = element(html.Canvas, id="matrix-canvas", role="img", aria_label="The matrix now")
    key = div([html.Span(id="matrix-low"), html.I(), html.Span(id="matrix-high")], id="matrix-key")
    return div([picture, key, html.P(id="matrix-words")], id="matrix", hidden=True)


def _tools() -> list[Element]:
    options = [
        checklist(Id.SHOW, VIEWS),
        checklist(Id.LAYOUT, {"side": "Schemes side by side"}),
        html.Hr(),
        checklist(Id.OVERLAYS, OVERLAYS),
        html.Hr(),
        button("Hold the axes", "toggleAxes", id="hold-axes", aria_pressed="false"),
    ]
    pin = "Keep this run in the picture, to compare another with it"
    return [
        button("Pin as ghost", "togglePin", css="quiet", id="pin", title=pin),
        disclosure("Overlays", options, "menu"),
    ]


def _body() -> list[Element]:
    layers = ("axes", "paths", "beads")
    canvases = [element(html.Canvas, id=f"{name}-canvas", aria_hidden="true") for name in layers]
    starts = div(
        id="starts",
        role="slider",
        tabIndex=0,
        hidden=True,
        title="Drag a particle's start",
        aria_label="The start: left and right choose a particle, up and down move it",
        aria_orientation="vertical",
    )
    paths = plot(Id.TRAJECTORIES, "The particles' positions over time")
    notes = element(html.Ul, id="stage-notes", aria_live="polite")
    touches = html.P(id="stage-touches")  # in sight only while the collision checks are not
    stage = div([div([paths, *canvases, starts], "stage"), _matrix()], id="stages")
    return [stage, touches, notes]


PANEL = Panel(
    Id.TRAJECTORIES,
    "Trajectories",
    "trajectories",
    _body(),
    _tools(),
    on_projector=True,
)
