"""The page: a header, the controls, and the tabs of panels/table.py."""

from dash import html

from .controls import model, own_model, stepping, toolbar
from .elements import Element, button, disclosure, div, element, explain, plot
from .ids import Id
from .panels import lesson_card
from .panels.declaration import Panel, Tab
from .panels.table import LIVE, TABS

_COMPILING = "The server is compiling the code for this. It does so once, and then goes on."


def _header() -> Element:
    equation = div(id=Id.EQUATION, tabIndex=0, role="group", aria_label="The equation")
    badges = [html.Span(id=Id.VARIES), html.Span(id=Id.BETA)]
    return html.Header(
        [
            html.H1(["Non-colliding ", html.Br(), "particles"]),
            div(
                [equation, *badges, explain("the-equation", "the equation")],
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


def _panel_head(panel: Panel) -> Element:
    name, title, tools = panel.name, panel.title, list(panel.tools)
    if panel.saves:
        tools.insert(0, button("Reset zoom", "resetZoom", name, "quiet unzoom"))
        for kind in ("PNG", "SVG"):
            words = f"{kind} of {title}"
            tools.append(
                button(kind, "saveFigure", [name, kind.lower()], "quiet", aria_label=words)
            )
    words = f"Fill the window with {title}"
    expand = button(
        None, "toggleFull", name, "quiet expand", aria_label=words, title="Fill the window"
    )
    heading = html.H2(title, id=f"{name}-title")
    return div([heading, explain(panel.glossary, title), *tools, expand], "panel-head")


def _panel(panel: Panel) -> Element:
    name, body = panel.name, panel.body
    if body is None:
        doubt = html.P(id=f"{name}-doubt", className="doubt result")
        caption = html.P(id=f"{name}-caption", className="caption result")
        body = [doubt, plot(name, panel.title), caption]
    return element(
        html.Section,
        [_panel_head(panel), *body],
        "panel",
        id=name,
        style={"--share": panel.share},
        data_job=panel.job and panel.job.name,
        aria_labelledby=f"{name}-title",
    )


def _tab(tab: Tab) -> Element:
    groups = [[_panel(panel) for panel in group] for group in tab.groups]
    if tab.arrangement == "columns":
        panels = [div([div(group, "column") for group in groups], "columns")]
    else:
        panels = [div(group, f"grid {tab.arrangement}") for group in groups]
    return div([*tab.above, *panels], "view", data_view=tab.name, hidden=tab is not LIVE)


def _main() -> Element:
    buttons = [
        button(tab.title, "showTab", name, "view-tab", id=f"tab-{name}")
        for name, tab in TABS.items()
    ]
    tabs = element(html.Nav, buttons, data_part="tabs", aria_label="Views")
    status = div(
        "Loading",
        id=Id.RUN_STATUS,
        tabIndex=-1,
        role="status",
        aria_live="polite",
        data_state="ready",
    )
    return html.Main(
        [div([tabs, status], "tab-row"), lesson_card.layout(), *map(_tab, TABS.values())]
    )


def page() -> Element:
    toast = div(id="toast", role="status")
    words = html.Label(_COMPILING, htmlFor="compiling-progress")
    bar = html.Progress(id="compiling-progress")
    compiling = div([words, bar], id="compiling", role="status", hidden=True)
    return div([_header(), _sidebar(), _main(), div(id="saving"), toast, compiling], id="page")
