"""The panels that the player draws."""

from dash import dcc, html

from ..ids import Id
from ..parts import Element, disclosure, div, element, panel, plot
from .overlays import OVERLAYS


def trajectories() -> Element:
    options = [
        dcc.Checklist({"side": "Schemes side by side"}, [], id=Id.LAYOUT),
        html.Hr(),
        dcc.Checklist(OVERLAYS, [], id=Id.OVERLAYS),
    ]
    canvases = [
        element(html.Canvas, id=f"{name}-canvas", aria_hidden="true") for name in ("paths", "beads")
    ]
    stage = div([plot(Id.TRAJECTORIES, "The particles' positions over time"), *canvases], "stage")
    return panel(Id.TRAJECTORIES, "Trajectories", [stage], disclosure("Overlays", options, "menu"))


def min_gap() -> Element:
    return panel(Id.MIN_GAP, "Minimum gap", [plot(Id.MIN_GAP, "The smallest gap over time")])
