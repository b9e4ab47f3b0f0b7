"""What all figures share.

Colours are written as var(--name). assets/page/plots.js looks them up, so the style sheet alone
holds the themes.
"""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ncps_core import SCHEMES

Figure = dict[str, Any]
Floats = NDArray[np.float64]

INK, FAINT, GRID, PAPER = "var(--ink)", "var(--faint)", "var(--grid)", "var(--paper)"
_SYMBOLS = (
    "circle",
    "star",
    "square",
    "diamond",
    "triangle-down",
    "triangle-up",
    "pentagon",
    "hexagon",
)


def _style_index(scheme: str, among: Iterable[str]) -> int:
    """A built-in scheme has a fixed style. A user's scheme takes one that `among` leaves free."""
    ours, shown = list(SCHEMES), list(among)
    if scheme in ours:
        return ours.index(scheme) % len(_SYMBOLS)
    taken = {_style_index(name, ()) for name in shown if name in ours}
    free = [n for n in reversed(range(len(_SYMBOLS))) if n not in taken]
    return free[[name for name in shown if name not in ours].index(scheme) % len(free)]


def colour(scheme: str, among: Iterable[str] = ()) -> str:
    return f"var(--series-{_style_index(scheme, among)})"


def symbol(scheme: str, among: Iterable[str] = ()) -> str:
    return _SYMBOLS[_style_index(scheme, among)]


def scheme_title(scheme: str) -> str:
    return SCHEMES[scheme].title if scheme in SCHEMES else scheme


def escaped(text: str) -> str:
    """Plotly reads tags, and a notebook reads what stands between dollars as LaTeX."""
    return escape(text, quote=False).replace("$", "&#36;")


def to_list(values: ArrayLike) -> list[Any]:
    """A list with None, which Plotly draws as a break, for each value that is not finite."""
    array = np.asarray(values, float)
    return list(np.where(np.isfinite(array), array.astype(object), None).tolist())  # type: ignore[call-overload]


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 4},
        "gridcolor": GRID,
        "linecolor": FAINT,
        "showline": True,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "power",
        **more,
    }


def log_axis(title: str, **more: Any) -> dict[str, Any]:
    return axis(title, **{"type": "log", "tickformat": "~g", **more})


def layout(**more: Any) -> dict[str, Any]:
    return {
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "font": {"color": INK, "family": "var(--font)"},
        "margin": {"l": 52, "r": 14, "t": 8, "b": 36},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "bgcolor": "rgba(0,0,0,0)",
        },
        "hovermode": "closest",
        **more,
    }


def label(text: str, x: float, y: float, **more: Any) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"color": FAINT}, **more}


def empty(sentence: str) -> Figure:
    hidden = {"visible": False}
    note = label(sentence, 0.5, 0.5, xref="paper", yref="paper")
    return {"data": [], "layout": layout(xaxis=hidden, yaxis=hidden, annotations=[note])}
