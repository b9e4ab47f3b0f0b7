"""Jumps and pulses in t that fall between two steps. Only a formula shows where they are.

A formula can change abruptly only where one of its parts that hold nothing but t is 0, as in
`heaviside(t - 0.5)` or `exp(-((t - 0.5)/1e-4)^2)`. The steps around those times are integrated
finely, with the positions held still, and compared with the one value that a scheme takes.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._formula.tree import Node, value_of
from .._kernels.runtime.jit import Floats
from .._model import poles
from .._model.cache import cached_by_model
from .._model.coefficients import Coefficients, sigma_values
from .._model.grid import Grid

_SAMPLES, _BISECTIONS, _MOST_LABELS = 512, 50, 16
_AROUND = np.concatenate([[0], *(side * 0.5 ** np.arange(1, 31) for side in (-1, 1))])
_MOST_TIMES, _MOST_VALUES = 256, 500_000


class Jump(NamedTuple):
    missed: float = 0.0  # the largest distance by which the jumps have put the path off
    step: int = 0  # at the end of which that is
    time: float = math.nan
    at_most: float = 0.0  # what one step could miss of the highest jump
    order: float = 1.0  # with which that falls: 1 for the drift, and ½ for σ

    def halvings(self, allowed: float) -> float:
        return max(
            float(np.ceil(np.log2(max(self.at_most, self.missed) / allowed) / self.order)), 1
        )


def _parts_in_time(node: Node) -> Iterator[Node]:
    """Inner ones first. Only a sum can vanish where none of its parts does, or a wave or a log."""
    if "t" in node.variables:
        for child in node.children:
            yield from _parts_in_time(child)
        if not node.variables & {"x", "j"} and node.kind in ("+", "-", "sin", "cos", "log"):
            yield node
        if node.kind in ("min", "max") and not node.variables & {"x", "j"}:
            yield Node("-", node.children)


@cached_by_model
def jump_times(model: Coefficients, grid: Grid) -> Floats:
    """Where the drift or σ may jump. Poles are left out, since they have their own diagnostic."""
    formulas = [*model.formulas, *([model.sigma] if isinstance(model.sigma, Node) else [])]
    parts = list(dict.fromkeys(part for formula in formulas for part in _parts_in_time(formula)))
    labels = np.unique(np.linspace(1, model.d, _MOST_LABELS).round())
    span, found = grid.duration / _SAMPLES, np.zeros(0)

    def values(node: Node, t: Floats, i: Floats) -> Floats:
        return np.asarray(value_of(node, t=t, i=i, d=model.d) + np.zeros_like(t))

    for part in parts[:_MOST_TIMES]:
        near = (found[:_MOST_TIMES, None] + span * _AROUND).ravel().clip(grid.t0, grid.T)
        t = np.union1d(np.linspace(grid.t0, grid.T, _SAMPLES + 1), near)
        i = labels if "i" in part.variables else labels[:1]
        signs = np.sign(values(part, t, i[:, None]) + np.zeros((i.size, 1)))
        rows, places = np.nonzero((abs(np.diff(signs)) > 0) & (signs[:, :-1] != 0))
        if not places.size:
            continue
        low, high, side = t[places], t[places + 1], signs[rows, places]
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            is_before = np.sign(values(part, middle, i[rows])) == side
            low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
        found = np.union1d(found, high)
    for factor in poles.factors(*formulas):
        if factor.variables <= {"t", "d"}:
            found = found[~(abs(values(factor, found, labels[:1])) < 1e-9)]
    entries = model.d**2 if any("j" in formula.variables for formula in formulas) else model.d
    most = min(max(_MOST_VALUES // (_AROUND.size * entries), 2), _MOST_TIMES)
    return found[:most]


def missed_jump(model: Coefficients, grid: Grid, x: Floats, steps: int) -> Jump:
    """In the first `steps` steps, for a path at about x."""
    times = jump_times(model, grid)
    nodes = (times[:, None] + grid.dt * _AROUND).ravel()
    near = np.unique((nodes - grid.t0) // grid.dt).astype(np.int64)
    if not (near := near[(near >= 0) & (near < steps)]).size:
        return Jump()
    nodes = np.union1d(nodes, grid.times(np.union1d(near, near + 1)))
    middles, widths = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes)
    step = ((middles - grid.t0) // grid.dt).astype(np.int64)
    middles, widths, step = (each[np.isin(step, near)] for each in (middles, widths, step))
    ends = np.flatnonzero(np.diff(step, append=-1))
    at, pairs = np.broadcast_to(x, (step.size, x.size)), np.array([middles, grid.times(step)])

    def jump(missed: Floats, change: Floats, order: float) -> Jump:
        worst, heights = ends[missed[ends].argmax()], np.linalg.norm(change, axis=1)
        t = times[
            abs(times - middles[(heights * widths * (step == step[worst])).argmax()]).argmin()
        ]
        return Jump(missed[worst], int(step[worst]), t, heights.max() * grid.dt**order, order)

    found = [Jump()]
    if model.formulas:
        true, taken = (model.drift_values(at, t[:, None]) for t in pairs)
        change = np.nan_to_num(true - taken, posinf=0, neginf=0)
        found.append(jump(np.linalg.norm((change * widths[:, None]).cumsum(0), axis=1), change, 1))
    if isinstance(sigma := model.sigma, Node):
        shape = (-1, 1, 1) if "j" in sigma.variables else (-1, 1)
        true, taken = (sigma_values(sigma, at, t.reshape(shape)) for t in pairs)
        change = np.nan_to_num(true - taken, posinf=0, neginf=0).reshape(step.size, -1)
        found.append(jump(np.sqrt(((change**2).sum(axis=1) * widths).cumsum()), change, 0.5))
    return max(found, key=lambda each: each.missed)
