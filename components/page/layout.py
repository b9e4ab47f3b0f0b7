"""The page: a header, the controls, and three tabs."""

from dash import dcc, html

from .controls import model, own_model, stepping, toolbar
from .elements import Element, button, disclosure, div, element, explain
from .ids import Id
from .panels import (
    collisions,
    convergence,
    distribution,
    lesson_card,
    notices,
    playback,
    study_settings,
    trajectories,
)

TABS = {"live": "Live run", "lab": "Convergence lab", "distribution": "Distributions"}
_STORES = (
    Id.LINK,
    Id.OPENED,
    Id.REREAD_FORM,
    Id.RUN,
    Id.PLAYING,
    Id.OVERLAY_TRACES,
    Id.STUDY_QUESTION,
    Id.STUDY_ANSWER,
    Id.ENSEMBLE_QUESTION,
    Id.ENSEMBLE_ANSWER,
)


def _header() -> Element:
    equation = div(id=Id.EQUATION, tabIndex=0, role="group", aria_label="The equation")
    return html.Header(
        [
            html.H1(["Non-colliding ", html.Br(), "particles"]),
            div(
                [equation, html.Span(id=Id.BETA), explain("equation", "the equation")],
                "model",
                data_part="equation",
            ),
            toolbar.layout(),
        ]
    )


def _sidebar() -> Element:
    this_scheme = disclosure("This scheme", div(id=Id.THIS_SCHEME), "disclosure wide")
    groups = [model.layout(), stepping.layout(), this_scheme, own_model.layout()]
    groups.append(button("All controls", "toggleAllControls", id="all-controls"))
    return element(html.Aside, groups, data_part="controls", aria_label="Controls")


def _main() -> Element:
    tabs = [
        button(title, "showTab", name, "view-tab", id=f"tab-{name}") for name, title in TABS.items()
    ]
    status = div("Loading", id=Id.RUN_STATUS, role="status", aria_live="polite", data_state="ready")
    columns = [
        div([trajectories.layout(), trajectories.min_gap()], "column"),
        div([convergence.summary(), collisions.layout()], "column"),
    ]
    views = {
        "live": [
            lesson_card.welcome(),
            playback.layout(),
            notices.notices("accuracy", "run-notes"),
            div(columns, "live-grid"),
        ],
        "lab": [study_settings.layout(), *convergence.lab()],
        "distribution": distribution.layout(),
    }
    return html.Main(
        [
            div([element(html.Nav, tabs, data_part="tabs", aria_label="Views"), status], "tab-row"),
            lesson_card.layout(),
            *(
                div(view, "view", data_view=name, hidden=name != "live")
                for name, view in views.items()
            ),
        ]
    )


def panel_names(part: Element = None) -> list[str]:
    """The ids of the panels in all tabs."""
    part = _main() if part is None else part
    if getattr(part, "className", None) == "panel":
        return [part.id]
    children = part if isinstance(part, list) else [getattr(part, "children", None)]
    return [name for child in children if child is not None for name in panel_names(child)]


def page() -> Element:
    stores = [dcc.Store(id=name) for name in _STORES]
    toast = div(id="toast", role="status")
    return div([_header(), _sidebar(), _main(), toast, *stores], id="page")
