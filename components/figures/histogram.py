"""A histogram with curves over it, and its caption."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ncps_core import exact
from ncps_core._dashboard import counted

from .smoothing import Curve
from .style import FAINT, INK, Figure, Floats, axis, empty, layout, to_list

Span = tuple[float, float]
View = tuple[Figure, str]

# How a curve is drawn says what it is.
EXACT, LIMIT, CONTRAST = (INK, "solid"), (INK, "dash"), (FAINT, "dot")
COMPUTED = (INK, "dashdot")


@dataclass
class Histogram:
    values: Floats
    css_colour: str
    domain: Span = (-math.inf, math.inf)
    curves: list[tuple[str, Curve, tuple[str, str]]] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)
    # Other histograms: a name, `bars_of` their values, and a colour.
    outlines: list[tuple[str, Curve, str]] = field(default_factory=list)

    def add(self, name: str, curve: Curve, style: tuple[str, str], sentence: str = "") -> None:
        self.curves.append((name, curve, style))
        if sentence:
            self.sentences.append(sentence)

    @contextmanager
    def explaining_missing_law(self, name: str) -> Iterator[None]:
        try:
            yield
        except exact.NoExactLaw as no_law:
            self.sentences.append(f"{name}: needs {no_law.needs}.")

    def span(self) -> Span:
        """All of the values and curves, but for the few that Euler's jumps have thrown far away."""
        inner = [np.quantile(self.values, [0.005, 0.995])]
        inner += [_central_range(curve, 0.005) for _, curve, _ in self.curves]
        outer = [self.values, *(_central_range(curve, 0.0002) for _, curve, _ in self.curves)]
        low, high = float(np.min(inner)), float(np.max(inner))
        room = (high - low) / 4
        low = max(low - room, min(each.min() for each in outer))
        high = min(high + room, max(each.max() for each in outer))
        margin = max((high - low) / 50, 1e-9 * max(abs(low), abs(high))) or 1.0
        # A bar that reached beyond a wall would be too low.
        floor, ceiling = self.domain
        low = max(low - margin, floor) if low >= floor else low - margin
        high = min(high + margin, ceiling) if high <= ceiling else high + margin
        return float(low), float(high)

    def view(self, title: str, span: Span | None = None) -> View:
        values = self.values
        if not values.size:
            return empty("No finite values"), ""
        low, high = span or self.span()
        centres, heights = bars_of(values, (low, high))
        if outside := np.count_nonzero((values < low) | (values > high)):
            self.sentences.append(f"Off the axis: {outside:,} of {counted(values.size, 'value')}.")
        bars: dict[str, Any] = {
            "type": "bar",
            "name": "Measured",
            "x": to_list(centres),
            "y": to_list(heights),
            "marker": {"color": self.css_colour, "opacity": 0.6},
        }
        lines = [line(*each) for each in self.curves]
        lines += [line(name, xy, (css, "solid"), "hvh") for name, xy, css in self.outlines]
        peaks = [_peak_height(curve) for _, curve, _ in self.curves]
        top = max([heights.max(), *peaks, *(y.max() for _, (_, y), _ in self.outlines)])
        axes = {
            "xaxis": axis(title, range=[low, high]),
            "yaxis": axis("density", range=[0, 1.05 * float(top or 1)]),
        }
        figure = {"data": [bars, *lines], "layout": layout(bargap=0.04, showlegend=True, **axes)}
        return figure, " ".join(self.sentences)


def bars_of(values: Floats, span: Span) -> Curve:
    """Their centres and heights."""
    edges = np.linspace(*span, int(np.clip(2 * values.size ** (1 / 3), 12, 60)) + 1)
    heights = np.histogram(values, edges)[0] / values.size / (edges[1] - edges[0])
    return (edges[1:] + edges[:-1]) / 2, heights


def line(name: str, curve: Curve, style: tuple[str, str], shape: str = "linear") -> dict[str, Any]:
    pen = {"color": style[0], "width": 2, "dash": style[1], "shape": shape}
    x, y = map(to_list, curve)
    return {"name": name, "mode": "lines", "x": x, "y": y, "line": pen}


def _masses(curve: Curve) -> Floats:
    x, y = curve
    return np.asarray(np.gradient(x) * y)


def _central_range(curve: Curve, tail: float) -> Floats:
    """The range that leaves this share of the curve's mass on either side."""
    below = np.cumsum(_masses(curve))
    return np.asarray(np.interp([tail, 1 - tail], below / below[-1], curve[0]))


def _peak_height(curve: Curve) -> float:
    """The curve's peak, unless that is a pole at a wall."""
    order = np.argsort(curve[1])
    below, heights = np.cumsum(_masses(curve)[order]), curve[1][order]
    return float(min(heights[-1], 2 * np.interp(0.75 * below[-1], below, heights)))
