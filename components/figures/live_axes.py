"""The axes of the live panels. The player adds the data."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ncps_core import Scenario
from ncps_core._dashboard import dynamics_of, fitted_scheme

from .state_space import gap_name, position_axis, wall_lines
from .style import FAINT, INK, PAPER, axis, label, layout, log_axis, to_list

# The same on both panels, so that their time axes line up. The right margin shows the present.
_MARGIN = {"l": 56, "r": 44, "t": 6, "b": 26}
# The gap plot gets it in the browser, if there is room.
TIME_LABEL = label("t", 1, 0, xref="paper", yref="paper", xanchor="left", xshift=28, yanchor="top")
_ACROSS = {"xref": "paper", "x0": 0, "x1": 1}
_AT_THE_RIGHT = {"xref": "paper", "xanchor": "right", "borderpad": 0}
_NO_TOGGLING = {"itemclick": False, "itemdoubleclick": False}


def gap_floor(scenario: Scenario) -> float | None:
    """None unless a scheme that has the floor is running."""
    if not any(fitted_scheme(scenario.system, name).has_floor for name in scenario.schemes):
        return None
    gamma = scenario.system.gamma
    least = gamma if isinstance(gamma, float) else gamma.diagonal(1).min()
    return 2 * math.sqrt(least * scenario.T / scenario.steps)


def _floor_marks(floor: float | None) -> tuple[list[Any], list[Any]]:
    """The floor's line and its label, if there is one."""
    if not floor:
        return [], []
    style = {"color": INK, "width": 1, "dash": "dash"}
    place = _AT_THE_RIGHT | {"yanchor": "top", "yshift": -2, "bgcolor": PAPER}
    words = label(f"semi-discrete floor 2√(γΔ) = {floor:.3g}", 1, math.log10(floor), **place)
    return [{"type": "line", "y0": floor, "y1": floor, "line": style, **_ACROSS}], [words]


def figures(scenario: Scenario) -> dict[str, Any]:
    time = axis(range=[0, scenario.T], automargin=False)
    family = scenario.system.family
    position = position_axis(family, automargin=False, ticklabelstandoff=4)
    legend = layout()["legend"] | _NO_TOGGLING | {"itemwidth": 30}
    floor_line, floor_label = _floor_marks(gap_floor(scenario))
    paths = {
        "yaxis": position,
        "margin": _MARGIN,
        "legend": legend,
        "annotations": [TIME_LABEL],
        "shapes": wall_lines(family),
    }
    gap_labels = list(floor_label)
    if dynamics_of(family).chart:
        corner = _AT_THE_RIGHT | {"yref": "y domain", "yanchor": "bottom"}
        gap_labels.append(label(f"{gap_name(family)}, to a wall too", 1, 0, **corner))
    below_zero = {
        "type": "rect",
        "yref": "y2 domain",
        "y0": 0,
        "y1": 1,
        "fillcolor": "var(--alarm-wash)",
    }
    # In the margin, where no curve can run through it.
    beside = {"xref": "paper", "yref": "y2 domain", "xanchor": "left", "yanchor": "bottom"}
    crossed_label = label("out of<br>order", 1, 0, align="left", **beside)
    return {
        "overlay": layout(xaxis=time, **paths),
        "side": layout(
            xaxis=time | {"domain": [0, 0.47]},
            xaxis2=time | {"domain": [0.53, 1], "matches": "x", "anchor": "y"},
            **paths,
        ),
        "positiveGap": layout(
            xaxis=time,
            yaxis=log_axis("gap", automargin=False),
            margin=_MARGIN,
            showlegend=False,
            shapes=floor_line,
            annotations=gap_labels,
        ),
        # Two log axes back to back: positive gaps above, and the size of negative ones below.
        "gap": layout(
            xaxis=time | {"anchor": "y2"},
            yaxis=log_axis("gap", domain=[0.3, 1], automargin=False),
            yaxis2=log_axis("", domain=[0, 0.25], automargin=False, fixedrange=True),
            margin=_MARGIN,
            showlegend=False,
            shapes=[
                *floor_line,
                below_zero | _ACROSS | {"line": {"width": 0}, "layer": "below"},
            ],
            annotations=[*gap_labels, crossed_label],
        ),
    }


def overlay_trace(
    name: str, dash: str, t: NDArray[np.float64], paths: NDArray[np.float64]
) -> dict[str, Any]:
    """All the curves (len(t), count) as one trace, with a gap after each."""
    count = paths.shape[1]
    return {
        "name": name,
        "mode": "lines",
        "x": to_list(np.tile(np.append(t, np.nan), count)),
        "y": to_list(np.vstack([paths, np.full(count, np.nan)]).T.ravel()),
        "line": {
            "color": FAINT if dash == "solid" else INK,
            "width": 0.8 if dash == "solid" else 1.4,
            "dash": dash,
        },
        "hoverinfo": "name+x+y",
    }
