"""One of our figures and its caption, drawn by matplotlib: Plotly needs a browser to draw."""

import contextlib
import html
import threading
from collections.abc import Iterator
from typing import IO, Any

import matplotlib.figure
import matplotlib.style
import numpy as np
from matplotlib import ticker, transforms
from matplotlib.backends.backend_agg import FigureCanvasAgg

from ..figures.style import FAINT, GRID, INK, Figure
from .caption import Caption
from .theme import css_value, with_theme

_WIDTH, _PLOT_HEIGHT, _LINE_HEIGHT = 8.0, 4.1, 0.155  # inches
_CHARACTERS = 125  # in a line of the caption
_POINTS = 0.7  # for each of Plotly's pixels
_TEXT: dict[str, Any] = {"parse_math": False, "fontsize": 9}  # a user's dollar is a dollar
_MARKERS = {
    "circle": "o",
    "star": "*",
    "square": "s",
    "diamond": "D",
    "triangle-down": "v",
    "triangle-up": "^",
    "pentagon": "p",
    "hexagon": "h",
    "x-thin": "x",
}
_settings_lock = threading.Lock()


@contextlib.contextmanager
def default_settings() -> Iterator[None]:
    """Sets aside the user's, such as `text.usetex`. matplotlib has one set for all threads."""
    with _settings_lock, matplotlib.style.context("default"):
        yield


def write_image(figure: Figure, caption: Caption, file: IO[bytes], kind: str) -> None:
    with default_settings():
        page, _ = draw(figure, caption, dpi=200)
        page.savefig(file, format=kind, metadata={"Title": caption.facts[0]})


def draw(figure: Figure, caption: Caption, dpi: int, right: float = 0.0) -> tuple[Any, Any]:
    """The page and its axes, with this share of the width left free on the right."""
    figure, lines = with_theme(figure), caption.lines(_CHARACTERS)
    below = _LINE_HEIGHT * (len(lines) + 0.5)
    height = round(dpi * (_PLOT_HEIGHT + below)) / dpi
    page = matplotlib.figure.Figure((_WIDTH, height), dpi, facecolor="white", layout="constrained")
    FigureCanvasAgg(page)
    page.set_layout_engine(
        "constrained", rect=(0, below / height, 0.99 - right, 1 - below / height)
    )
    for n, (line, warns) in enumerate(lines, 1):
        style: dict[str, Any] = _TEXT | {
            "fontsize": 7.5,
            "color": css_value("var(--alarm)" if warns else FAINT),
        }
        page.text(0.015, (below - n * _LINE_HEIGHT) / height, line, **style)
    axes, layout = page.add_subplot(facecolor="white"), figure["layout"]
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_color(css_value(FAINT))
    legend = [(trace, _trace(axes, trace)) for trace in figure["data"]]
    for name in "xy":
        _axis(axes, name, layout[f"{name}axis"])
    for shape in layout.get("shapes", []):
        _line(axes, shape)
    for note in layout.get("annotations", []):
        _note(axes, note)
    if legend:
        _legend(axes, sorted(legend, key=lambda entry: entry[0].get("legendrank", 0)))
    return page, axes


def _text(markup: str) -> str:
    return html.unescape(markup.replace("<br>", "\n"))


def _trace(axes: Any, trace: dict[str, Any]) -> Any:
    """Draws it, and returns its sample for the legend."""
    x, y = np.array(trace["x"], float), np.array(trace["y"], float)
    sample = []
    if line := trace.get("line"):
        sample += axes.plot(x, y, color=line["color"], linewidth=_POINTS * line["width"])
    if bars := trace.get("error_y"):
        up, down = (np.array(bars[key], float) for key in ("array", "arrayminus"))
        axes.vlines(x, y - down, y + up, color=bars["color"], linewidth=_POINTS * bars["thickness"])
    if marker := trace.get("marker"):
        symbols = np.broadcast_to(marker["symbol"], x.shape)
        marks = [
            axes.plot(
                x[symbols == symbol],
                y[symbols == symbol],
                _MARKERS[symbol.removesuffix("-open")],
                color=marker["color"],
                markerfacecolor="white" if symbol.endswith("-open") else marker["color"],
                markersize=_POINTS * marker["size"],
                markeredgewidth=1.2,
            )[0]
            for symbol in np.unique(symbols)
        ]
        sample += marks[:1]
    return tuple(sample)


def _axis(axes: Any, name: str, given: dict[str, Any]) -> None:
    if not given.get("visible", True):
        axes.set_axis_off()
        return
    axis, is_log = getattr(axes, f"{name}axis"), given.get("type") == "log"
    if is_log:
        axes.set(**{f"{name}scale": "log"})
        axis.set_minor_formatter(ticker.NullFormatter())
    if "tickvals" in given:
        axis.set_ticks(given["tickvals"], given["ticktext"])
    elif given.get("tickformat", "").endswith("%"):
        axis.set_major_formatter(ticker.PercentFormatter(1))
    elif "ticksuffix" in given:
        axis.set_major_formatter(ticker.EngFormatter(given["ticksuffix"]))
    if ends := given.get("range"):
        axes.set(**{f"{name}lim": [10.0**end for end in ends] if is_log else ends})
    if given["zeroline"]:
        axes.axhline(0, color=css_value(FAINT), linewidth=0.6, zorder=1)
    axis.set_label_text(_text(given["title"]["text"]), color=css_value(INK), **_TEXT)
    axis.set_tick_params(which="both", length=0, labelsize=9, labelcolor=css_value(INK))
    axis.grid(color=css_value(GRID), linewidth=_POINTS)
    axes.set_axisbelow(True)


def _transform(axes: Any, item: dict[str, Any]) -> Any:
    return transforms.blended_transform_factory(
        *(axes.transAxes if item.get(f"{name}ref") == "paper" else axes.transData for name in "xy")
    )


def _line(axes: Any, shape: dict[str, Any]) -> None:
    line = shape["line"]
    axes.plot(
        [shape["x0"], shape["x1"]],
        [shape["y0"], shape["y1"]],
        ":" if line.get("dash") else "-",
        color=line["color"],
        linewidth=_POINTS * line["width"],
        transform=_transform(axes, shape),
        zorder=1,
    )


def _note(axes: Any, note: dict[str, Any]) -> None:
    # On a log axis, Plotly places a note by its logarithm.
    scales = {"x": axes.get_xscale(), "y": axes.get_yscale()}
    x, y = (
        10.0 ** note[name] if scale == "log" and note.get(f"{name}ref") != "paper" else note[name]
        for name, scale in scales.items()
    )
    anchors = {"ha": note.get("xanchor", "center"), "va": note.get("yanchor", "center")}
    shift = (note.get("xshift", 0), {"top": -2, "bottom": 1}.get(anchors["va"], 0))
    place = {"xycoords": _transform(axes, note), "xytext": shift, "textcoords": "offset points"}
    style = _TEXT | {"color": note["font"]["color"], "fontsize": 8}
    axes.annotate(_text(note["text"]), (x, y), **place, **anchors, **style)


def _legend(axes: Any, entries: list[tuple[dict[str, Any], Any]]) -> None:
    names = [_text(trace["name"]) for trace, _ in entries]
    legend = axes.legend(
        [sample for _, sample in entries],
        [""] * len(names),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=max(1, 105 // (max(map(len, names)) + 6)),
        frameon=False,
        borderaxespad=0,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, color=css_value(INK), **_TEXT)
