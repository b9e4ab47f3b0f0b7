"""The two plots of docs/performance.md."""

from collections.abc import Mapping
from typing import Any

import matplotlib.figure
import numpy as np

from .measure import IMAGES

Curve = tuple[Any, Any]  # seconds, and errors
COLOURS = {
    "semi-discrete": "#0072b2",
    "tamed-euler": "#d55e00",
    "tamed-euler-sorted": "#e69f00",
    "semi-implicit": "#56b4e9",
    "neighbour-implicit": "#009e73",
    "diffrax": "#222222",
}


def _panels(count: int, **options: Any) -> Any:
    page = matplotlib.figure.Figure((9, 3.4), layout="constrained")
    panels = page.subplots(1, count, **options)
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
    return page, panels


def speeds(ratios: Mapping[int, Mapping[str, float]]) -> None:
    page, panels = _panels(len(ratios), sharey=True, sharex=True)
    for panel, (d, ratio) in zip(panels, ratios.items(), strict=True):
        colours = [COLOURS.get(name, "#999999") for name in ratio]
        panel.bar_label(panel.barh(list(ratio), list(ratio.values()), color=colours), fmt=" %.2g×")
        panel.set_title(f"d = {d}")
        panel.margins(x=0.2)
    panels[0].invert_yaxis()
    page.supxlabel("steps a second, as a multiple of diffrax's", fontsize="medium")
    page.savefig(IMAGES / "speed.png", dpi=110)


def error_against_time(curves: Mapping[tuple[int, float], Mapping[str, Curve]]) -> None:
    page, panels = _panels(len(curves))
    for panel, ((d, target), schemes) in zip(panels, curves.items(), strict=True):
        for name, (seconds, errors) in schemes.items():
            style = {"color": COLOURS.get(name, "#999999"), "markersize": 3, "label": name}
            panel.loglog(np.multiply(seconds, 1e6), errors, "o-", **style)
        panel.axhline(target, color="#999999", linestyle=":", label="target")
        panel.set(title=f"d = {d}", xlabel="µs for one path", ylabel="strong error")
    named = {line.get_label(): line for panel in panels for line in panel.lines}  # peers may differ
    page.legend(named.values(), named, loc="outside right", frameon=False)
    page.savefig(IMAGES / "accuracy.png", dpi=110)
