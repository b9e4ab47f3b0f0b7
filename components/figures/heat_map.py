"""A small picture of a matrix or a list, to show what was read."""

import numpy as np
from numpy.typing import NDArray

from .style import PAPER, Figure, layout

_MAX_CELLS = 40  # on a side; a larger table is shown by the means of its blocks


def figure(values: NDArray[np.float64]) -> Figure:
    cells, places = np.atleast_2d(values), []
    for direction, size in enumerate(cells.shape):
        edges = np.linspace(0, size, min(size, _MAX_CELLS) + 1).astype(int)
        sums = np.add.reduceat(cells, edges[:-1], axis=direction)
        cells = sums / np.expand_dims(np.diff(edges), 1 - direction)
        places.append((edges + 0.5).tolist())
    largest, signed = float(abs(cells).max()), bool(cells.min() < 0)
    scale = [[0, "var(--series-2)"], [0.5, PAPER]] if signed else [[0, PAPER]]
    where = "(%{y:.0f}, %{x:.0f})" if values.ndim == 2 else "%{x:.0f}"
    trace = {
        "type": "heatmap",
        "z": cells.tolist(),
        "y": places[0],
        "x": places[1],
        "zmin": -largest if signed else 0.0,
        "zmax": largest,
        "colorscale": [*scale, [1, "var(--series-0)"]],
        "showscale": False,
        "hovertemplate": where + ": %{z:.4g}<extra></extra>",
    }
    hidden = {"visible": False, "fixedrange": True}
    margin = dict.fromkeys("lrtb", 0)
    shape = "×".join(map(str, values.shape))
    return {
        "data": [trace],
        "layout": layout(xaxis=hidden, yaxis=hidden | {"autorange": "reversed"}, margin=margin),
        "square": values.ndim == 2,
        "caption": f"{shape} values, from {values.min():.3g} to {values.max():.3g}",
    }
