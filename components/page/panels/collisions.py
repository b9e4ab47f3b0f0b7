"""What each scheme did on this run, and what theory says of the model."""

import numpy as np
from dash import html

from ncps_core import ParticleSystem, Verdict
from ncps_core._dashboard import Touches

from ..elements import Element, div, element
from ..ids import Id
from .declaration import Panel

_CSS_CLASSES = {True: "good", False: "bad", None: "open"}


def _checks() -> Element:
    titles = ("Scheme", "Steps", "Crossings", "First crossing")
    meaning = (
        "Estimated: the larger of the positions' error, as a share of the particles' spread, and "
        "the share by which neighbouring gaps are stretched or squeezed"
    )
    head = [*map(html.Th, titles), html.Th(html.Abbr("Error", title=meaning))]
    # assets/panels/collisions.js fills the rows and the chance as the run plays.
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(id="checks")])
    chance = [
        html.Span(id="touch-label"),
        html.Span(id="touch-chance"),
        html.Span(id="touch-doubt"),
    ]
    body = [table, html.P(chance, id="touches"), element(html.Ul, None, "verdict", id=Id.VERDICT)]
    return div(body, "scroll", tabIndex=0, role="group", aria_label="Checks and verdict")


PANEL = Panel(
    "collisions", "Collision checks", "collision-checks", [_checks()], saves=False, share=2
)


def touch_words(kind: Touches, system: ParticleSystem) -> str:
    """What stands in place of the chance of a touch, where none is computed."""
    if kind is Touches.NEVER:
        starts_apart = isinstance(system.x0, str) or (
            np.diff(system.x0).all() and not np.isin(system.x0, system.family.domain).any()
        )
        return "0, they never do" if starts_apart else "0, they never do after the start"
    if kind is Touches.BY_DRIFT:
        return "cannot tell, since it is the drift that makes them meet here, not the noise"
    return "cannot tell, since we do not know whether this model lets them"


def verdict_lines(verdict: Verdict) -> list[Element]:
    apart = None if verdict.can_collide is None else not verdict.can_collide
    return [
        element(html.Li, verdict.collisions, _CSS_CLASSES[apart]),
        element(html.Li, verdict.assumptions, _CSS_CLASSES[verdict.assumptions_hold]),
        element(html.Li, verdict.theorem, "good" if verdict.theorem_applies else "open"),
    ]
