"""Where a family's particles live: its walls, its ring, and the gaps that must stay positive."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ncps_core._dashboard import dynamics_of
from ncps_core.families import Family

from .style import FAINT, axis

WALL = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": FAINT, "width": 3}}
_ANGLES = {"tickvals": [n * math.pi / 2 for n in range(-2, 3)]}
_ANGLES_IN_WORDS = {"ticktext": ["−π", "−π/2", "0", "π/2", "π"]}


def walls(family: Family) -> list[float]:
    return [end for end in family.domain if math.isfinite(end)]


def wrapped(angles: Any) -> Any:
    """Into [−π, π)."""
    return (angles + math.pi) % (2 * math.pi) - math.pi


def position_axis(family: Family, **more: Any) -> dict[str, Any]:
    if family.is_ring:
        return axis("angle", **_ANGLES, **_ANGLES_IN_WORDS, **more)
    return axis("position", **more)


def wall_lines(family: Family) -> list[dict[str, Any]]:
    """Each stands just outside its wall, or it would hide a path that hugs it."""
    return [
        WALL
        | {"ysizemode": "pixel", "yanchor": wall, "y0": shift, "y1": shift, "layer": "below"}
        | {"name": "wall", "showlegend": n == 0}
        for n, (wall, shift) in enumerate(zip(walls(family), (-4, 4), strict=False))
    ]


def gap_name(family: Family) -> str:
    """The schemes step y, where the noise is additive, and the gaps are measured there."""
    chart = dynamics_of(family).chart
    return f"gap in y (x = {chart.words})" if chart else "gap"


def smallest_gaps(family: Family, x: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each frame, the label at the lower end of its smallest gap, and that gap. 0 is a wall."""
    dynamics = dynamics_of(family)
    with np.errstate(all="ignore"):
        y = dynamics.chart.coordinate(x) if dynamics.chart else x
        bottom = 0 if walls(family) else -np.inf
        top = y[:, :1] + dynamics.span if family.is_ring else dynamics.span
        gaps = np.empty((len(y), y.shape[1] + 1))
        gaps[:, :-1], gaps[:, -1:] = y, top
        gaps[:, 0] -= bottom
        gaps[:, 1:] -= y
    lower = gaps.argmin(axis=1)
    return np.array([lower, gaps[np.arange(len(y)), lower]]).T
