"""Lessons, sharing, downloads, the look of the page, and its shortcuts."""

from dash import html

from ..elements import Element, button, checklist, disclosure, div, element, field, text_input
from ..ids import Id
from ..panels import lesson_card
from ..panels.table import LIVE
from .keys import CUSTOM_TEXT_LIMITS

# The keys, what each does, and the action in assets/app/actions.js with its value.
SHORTCUTS = (
    ("Space", "Play or pause", "toggle", None),
    ("→", "Step forward", "step", 1),
    ("←", "Step back", "step", -1),
    ("R", "Restart", "restart", None),
    ("N", "New seed", "newSeed", None),
    ("H", "Halve Δ", "refine", 2),
    ("C", "Go to the first crossing", "toFirstCrossing", None),
    ("G", "Go to the smallest gap", "toSmallestGap", None),
    ("E", "The lesson's experiment, or undo it", "tryOrUndo", None),
    ("]", "Next lesson", "stepLesson", "next"),
    ("[", "Previous lesson", "stepLesson", "back"),
    ("F", "The paths fill the window", "toggleFull", Id.TRAJECTORIES),
    ("P", "Projector mode", "toggleProjector", None),
    ("T", "Light or dark", "toggleTheme", None),
    ("?", "This list", "showShortcuts", None),
)


def _menu(title: str, children: list[Element], name: str) -> Element:
    return disclosure(title, children, "menu", id=f"{name}-menu", data_part=name)


def layout() -> Element:
    options = {"hide": "Hide the controls", "paused": "Start paused", "projector": "Projector mode"}
    share = [
        *(
            field(key, f"Your {key}", text_input(key, longest=most))
            for key, most in CUSTOM_TEXT_LIMITS.items()
        ),
        checklist(Id.SHARE_OPTIONS, options),
        button("Copy link", "copyLink", css="primary"),
        div(id="share-result"),
        html.Hr(),
        button("Download a player that needs no server (HTML)", "downloadMoving", "html"),
        button("Download a moving picture for slides (GIF)", "downloadMoving", "gif"),
        html.Hr(),
        button("Copy as Python", "copyPython"),
        button("Download the paths (CSV)", "download", "csv"),
        button("Download the paths (NPZ)", "download", "npz"),
        button("Download both schemes' paths (CSV)", "downloadBoth", "csv"),
        button("Download both schemes' paths (NPZ)", "downloadBoth", "npz"),
        button("Download the scenario file", "download", "scenario"),
        button("Open a scenario file…", "chooseFile", "file"),
    ]
    keys = [
        button([element(html.Kbd, key), words], action, value, "shortcut", data_key=key)
        for key, words, action, value in SHORTCUTS
    ]
    view = [
        button("Projector mode", "toggleProjector", id="projector", aria_pressed="false"),
        button("Dark theme", "toggleTheme", id="theme", aria_pressed="false"),
        button("Hide the controls", "toggleControls", id="hide-controls", aria_pressed="false"),
        html.Hr(),
        *(
            button(each.title, "togglePanel", each.name, id=f"{each.name}-switch")
            for each in LIVE.panels
        ),
    ]
    return div(
        [
            _menu("Lessons", lesson_card.menu(), "lessons"),
            _menu("Share", share, "share"),
            _menu("View", view, "look"),
            _menu("Keys", keys, "keys"),
            html.A("Manual", id="manual", href="manual/", target="_blank"),
        ],
        "toolbar",
    )
