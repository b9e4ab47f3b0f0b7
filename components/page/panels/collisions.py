"""What each scheme did on this run, and what theory says of the model."""

from dash import html

from ncps_core import Verdict

from ..elements import Element, div, element, panel
from ..ids import Id

_CSS_CLASSES = {True: "good", False: "bad", None: "open"}


def layout() -> Element:
    titles = ("Scheme", "Steps", "Crossings", "First crossing")
    meaning = "The estimated distance from the true paths, as a share of the particles' spread"
    head = [*map(html.Th, titles), html.Th(html.Abbr("Error", title=meaning))]
    # assets/panels/collisions.js fills the rows as the run plays.
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(id="checks")])
    body = [table, element(html.Ul, None, "verdict", id=Id.VERDICT)]
    scroller = div(body, "scroll", tabIndex=0, role="group", aria_label="Checks and verdict")
    return panel(Id.COLLISIONS, "Collision checks", [scroller], saves=False)


def verdict_lines(verdict: Verdict) -> list[Element]:
    apart = None if verdict.can_collide is None else not verdict.can_collide
    return [
        element(html.Li, verdict.collisions, _CSS_CLASSES[apart]),
        element(html.Li, verdict.assumptions, _CSS_CLASSES[verdict.assumptions_hold]),
        element(html.Li, verdict.theorem, "good" if verdict.theorem_applies else "open"),
    ]
