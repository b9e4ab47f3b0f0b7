"""Play, pause, step, scrub and speed."""

from dash import html

from ..elements import Element, button, choice, div, element
from ..ids import Id

SPEEDS = {"0.25": "¼×", "0.5": "½×", "1": "1×", "2": "2×", "4": "4×", "16": "16×"}


def layout() -> Element:
    speed = element(html.Label, "Speed", "visually-hidden", htmlFor=Id.SPEED, id="speed-label")
    return div(
        [
            button("Pause", "toggle", css="primary", id="play"),
            button("Step", "step", 1, id="step"),
            button("Restart", "restart", id="restart"),
            div(id="scrubber"),
            html.Span(id="clock"),
            div([speed, choice(Id.SPEED, SPEEDS)], "speed"),
            button("First crossing", "toFirstCrossing", id="to-crossing", title="Jump there"),
            button("Smallest gap", "toSmallestGap", id="to-gap", title="Jump there"),
        ],
        "transport",
        data_part="transport",
        role="group",
        aria_label="Playback",
    )
