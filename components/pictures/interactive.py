"""A figure and its caption, for Plotly."""

import plotly.graph_objects as go

from ..figures.style import Figure, escaped, label
from .caption import Caption
from .theme import css_value, with_theme

_CHARACTERS = 110  # in a line of the caption, which then fits 700 pixels
_PLOT_HEIGHT, _AXIS_HEIGHT, _LINE_HEIGHT = 420, 46, 15  # pixels


def plotly_figure(figure: Figure, caption: Caption) -> go.Figure:
    warning = f'<span style="color:{css_value("var(--alarm)")}">{{}}</span>'
    lines = [
        warning.format(escaped(line)) if warns else escaped(line)
        for line, warns in caption.lines(_CHARACTERS)
    ]
    place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top"}
    words = label(
        "<br>".join(lines), 0, 0, name="caption", align="left", yshift=-_AXIS_HEIGHT, **place
    )
    words["font"]["size"] = 11
    below = _AXIS_HEIGHT + _LINE_HEIGHT * len(lines) + 10
    layout = figure["layout"] | {
        "annotations": [*figure["layout"].get("annotations", []), words],
        "margin": {"l": 60, "r": 24, "t": 36, "b": below},
        "height": _PLOT_HEIGHT + below,
        "hoverlabel": {"namelength": -1},
        "template": "none",
    }
    return go.Figure(with_theme({"data": figure["data"], "layout": layout}))
