"""A condition to stop whose level is a gap too small for the step to reach reliably."""

import math
from collections.abc import Iterator

import numpy as np

from .._formula.tree import Node, apply, value_of
from .._kernels.monitors.events import MEASURES
from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from .._stepping.setup import Setup
from .._theory.touching import Touches, bessel_orders

# A gap that is seen only at the steps must pass a level by about 0.6 of one step's noise. For a
# level of three such moves, that is a fifth of it.
_MOVES = 3.0
_GAPS = np.concatenate([[-1e-15], np.geomspace(1e-15, 1, 200)])


def gap_noise(setup: Setup) -> float:
    """The variance of the noisiest gap in a unit of time. Where σ varies, at the start."""
    model = setup.model
    if isinstance(model.sigma, float | np.ndarray):
        return float(bessel_orders(model)[1].max())
    return float(2 * np.max(setup.system.noise(model.x0, setup.grid.t0, np.ones(model.d)) ** 2))


def least_level(setup: Setup) -> float:
    """The smallest gap that this step resolves. It falls as √Δ."""
    floor = 4 * setup.model.strengths.max() if setup.scheme.has_floor else 0.0
    return _MOVES * math.sqrt(max(gap_noise(setup), floor) * setup.grid.dt)


def unresolved_level(setup: Setup) -> float | None:
    """The smallest gap below `least_level` at which a comparison in `stop` turns; 0 for a touch."""
    if setup.stop is None:
        return None
    gaps, levels = least_level(setup) * _GAPS, []
    for comparison in _comparisons(setup.stop):
        for ways in _closing(setup.model, gaps):
            turns = [abs(np.diff(_values(comparison, way, setup.grid.T))) > 0 for way in ways]
            levels += gaps[:-1][np.all(turns, axis=0)].clip(0).tolist()
    if setup.touches is Touches.NEVER or not setup.scheme.keeps_order:
        levels = [level for level in levels if level]  # it asks for the scheme's own crossings
    return min(levels, default=None)


def watches_positions(setup: Setup) -> bool:
    return setup.stop is not None and "x" in setup.stop.variables


def _comparisons(node: Node) -> Iterator[Node]:
    if node.kind == "sign":
        yield node
    for child in node.children:
        yield from _comparisons(child)


def _closing(model: Coefficients, gaps: Floats) -> Iterator[list[dict[str, Floats | float]]]:
    """The measures as a gap closes. A level on a gap shows wherever the particles are."""
    low, high = model.x0[[0, -1]]
    start = {"min": low, "max": high, "mean": model.x0.mean(), "min_gap": 0.0}
    yield [start | {"min_gap": gaps}]
    width = (model.d - 1) * gaps
    yield [start | {"min": at, "max": at + width, "mean": at + width / 2} for at in (0.0, 1.0)]
    if model.wall_strengths:
        yield [start | {"min": np.sign(gaps) * model.position(gaps)}]
    if len(model.wall_strengths) > 1:
        yield [start | {"max": 1 - np.sign(gaps) * model.position(gaps)}]


def _values(comparison: Node, measures: dict[str, Floats | float], t: float) -> Floats:
    def named(node: Node) -> Node:
        if node.kind == "x":
            return Node(f"the {MEASURES[int(node.value)]}")
        return apply(node.kind, *map(named, node.children)) if node.children else node

    given = {f"the {name}": value for name, value in measures.items()}
    return np.asarray(value_of(named(comparison), t=t, **given) + np.zeros_like(_GAPS))
