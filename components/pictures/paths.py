"""A scene as a figure, in the page's style."""

import math
from typing import Any

import numpy as np

from ..figures.state_space import WALL, position_axis, wrapped
from ..figures.style import FAINT, INK, Figure, Floats, axis, escaped, layout
from .scene import Scene, Track


def figure(scene: Scene) -> Figure:
    lines = [
        _lines(track, scene.family.is_ring) | {"legendrank": n}
        for n, track in enumerate(scene.tracks)
    ]
    return {"data": [*reversed(lines), *_events(scene)], "layout": _layout(scene)}


def _layout(scene: Scene) -> dict[str, Any]:
    return layout(
        xaxis=axis("t", range=list(scene.times)),
        yaxis=position_axis(scene.family, range=list(scene.positions)),
        shapes=[WALL | {"y0": place, "y1": place, "layer": "below"} for place in scene.walls],
        annotations=[
            {"text": "wall", "x": 1, "xref": "paper", "y": place, "showarrow": False}
            | {"xanchor": "right", "yanchor": "bottom" if n else "top", "font": {"color": FAINT}}
            for n, place in enumerate(scene.walls)
        ],
        showlegend=True,
    )


def _lines(track: Track, is_ring: bool) -> dict[str, Any]:
    """All the particles as one trace, with a gap after each."""
    t = np.broadcast_to(np.append(track.t, np.nan)[:, None], (track.t.size + 1, track.x.shape[1]))
    x = np.vstack([track.x, np.full(track.x.shape[1], np.nan)])
    t, x, particles = t.T.ravel(), x.T.ravel(), np.repeat(track.particles, len(x))
    if is_ring:
        t, x, particles = _split_where_wrapped(t, x, particles)
    dot = {"symbol": "circle", "size": 6, "color": track.colour}
    return {
        "name": escaped(track.title),
        "mode": "lines" if track.t.size > 1 else "markers",
        **({} if track.t.size > 1 else {"marker": dot}),
        "x": t,
        "y": x,
        "customdata": particles,
        "line": {"color": track.colour, "width": track.width},
        "hovertemplate": "particle %{customdata}<br>t = %{x:.5g}, x = %{y:.5g}",
    }


def _split_where_wrapped(t: Floats, x: Floats, particles: Any) -> tuple[Floats, Floats, Any]:
    """A line that passes ±π runs to that edge, breaks, and comes in from the other."""
    angle = wrapped(x)
    turns = np.diff(np.round((x - angle) / (2 * math.pi)))
    cuts = np.flatnonzero(abs(turns) > 0)
    edge = math.pi * np.sign(turns[cuts])
    dt_dx = (t[cuts + 1] - t[cuts]) / (x[cuts + 1] - x[cuts])
    leaves = t[cuts] + dt_dx * (edge - angle[cuts])
    returns = t[cuts + 1] - dt_dx * (angle[cuts + 1] + edge)
    gap, places = np.full(cuts.size, np.nan), np.repeat(cuts + 1, 3)
    return (
        np.insert(t, places, np.column_stack([leaves, gap, returns]).ravel()),
        np.insert(angle, places, np.column_stack([edge, gap, -edge]).ravel()),
        np.insert(particles, places, particles[places]),
    )


def _events(scene: Scene) -> list[dict[str, Any]]:
    crossings = [track.crossing for track in scene.tracks if track.crossing]
    stops = [(track.t[-1], x) for track in scene.tracks if track.stopped for x in track.x[-1]]
    cross = {"symbol": "x-thin", "size": 11, "color": INK, "line": {"color": INK, "width": 2}}
    kinds = (
        ("first crossing", crossings, cross),
        ("stopped", stops, {"symbol": "square", "size": 6, "color": INK}),
    )
    return [
        {
            "name": name,
            "mode": "markers",
            "x": [float(t) for t, _ in points],
            "y": [float(wrapped(x) if scene.family.is_ring else x) for _, x in points],
            "marker": marker,
            "legendrank": 1000,
            "hovertemplate": "t = %{x:.5g}",
        }
        for name, points, marker in kinds
        if points
    ]
