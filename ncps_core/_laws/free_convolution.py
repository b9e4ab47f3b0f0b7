"""Point masses, freely convolved with a semicircle, by Biane's parametrisation.

In units of half the semicircle's radius, with atoms a and δ = u − a: each real u has one least
w ≥ 0 with mean(1/(δ² + w)) ≤ 1, and the density at x = u + mean(δ/(δ² + w)) is √w/π. That x rises
with u and lies within 1 of it. So both equations have one real root in a known bracket, and no
branch of a square root has to be chosen, even at an edge, in a gap or at a cusp.
"""

import numpy as np

from .._kernels.runtime.jit import Floats

_ENTRIES_AT_ONCE = 2**15  # stays in the processor's cache
_FAR = 1e60  # an atom farther off adds nothing, and its square must not overflow
_MOST_STEPS = 200  # bisection alone needs 53
_RESIDUAL = 2e-15


def free_density(start: Floats, unit: float, x: Floats) -> Floats:
    """The density at `x` of the values `start`, spread by a semicircle of radius 2·unit."""
    atoms, counts = np.unique(start, return_counts=True)
    points, density = x.ravel(), np.where(np.isnan(x), np.nan, 0.0).ravel()
    above = np.searchsorted(atoms, points).clip(max=atoms.size - 1)
    nearest = np.minimum(abs(points - atoms[above]), abs(points - atoms[above - 1]))
    near = np.flatnonzero(nearest < 2 * unit)
    at_once = max(1, _ENTRIES_AT_ONCE // atoms.size)
    for first in range(0, near.size, at_once):
        rows = near[first : first + at_once]
        with np.errstate(over="ignore"):
            offsets = ((points[rows, None] - atoms) / unit).clip(-_FAR, _FAR)
        density[rows] = np.sqrt(_squared_heights(offsets, counts / start.size)) / np.pi / unit
    return density.reshape(x.shape)


def free_edges(start: Floats, shrink: Floats, unit: Floats) -> Floats:
    """The lowest and the highest end of that density, for the values `shrink`·`start`."""
    atoms, counts = np.unique(start, return_counts=True)
    weights, edges = counts / start.size, []
    for side, outermost in ((-1, atoms[0]), (1, atoms[-1])):
        with np.errstate(over="ignore"):
            behind = np.multiply.outer(shrink, abs(atoms - outermost))
            behind = (behind / np.where(unit > 0, unit, 1)[..., None]).clip(max=_FAR)
        # The edge is the least x for a u beyond the atoms, so half of u's digits give all of its.
        low, high = np.zeros(unit.shape), np.ones(unit.shape)
        for _ in range(36):
            u = (low + high) / 2
            inside = (u[..., None] + behind) ** -2 @ weights > 1
            low, high = np.where(inside, u, low), np.where(inside, high, u)
        reach = high + 1 / (high[..., None] + behind) @ weights
        edges.append(shrink * outermost + side * unit * reach)
    return np.stack(edges, axis=-1)


def _squared_heights(offsets: Floats, weights: Floats) -> Floats:
    """w for each row of x − a. The unknown is x − u, which keeps its digits far from 0."""
    count = len(offsets)
    shift, w, low, high = np.zeros(count), np.ones(count), -np.ones(count), np.ones(count)
    last_move, rows = np.full(count, 4.0), np.arange(count)
    for _ in range(_MOST_STEPS):
        here = shift[rows]
        w[rows], mean_field, slope = _at(offsets[rows] - here[:, None], weights, w[rows])
        excess = mean_field - here  # falls as the shift grows
        low[rows] = np.where(excess > 0, here, low[rows])
        high[rows] = np.where(excess < 0, here, high[rows])
        newton = here + excess / np.maximum(slope, 1e-300)
        safe = (low[rows] < newton) & (newton < high[rows])
        safe &= abs(newton - here) < 0.75 * last_move[rows]
        shift[rows] = np.where(safe, newton, (low[rows] + high[rows]) / 2)
        last_move[rows] = abs(shift[rows] - here)
        rows = rows[(abs(excess) > _RESIDUAL) & (high[rows] - low[rows] > _RESIDUAL)]
        if not rows.size:
            break
    return w


def _at(delta: Floats, weights: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
    """w, x − u and dx/du. 1/mean is concave in w, so Newton's steps rise to its root."""
    squares = delta**2
    least = np.maximum((weights - squares).max(axis=1), 0)
    w = np.maximum(w, least)
    for _ in range(_MOST_STEPS):
        inverse = np.reciprocal(squares + w[:, None])
        mean, inverse_squares = inverse @ weights, inverse**2
        curvature = inverse_squares @ weights
        better = np.maximum(w + mean * (mean - 1) / curvature, least)
        if np.all((abs(mean - 1) <= _RESIDUAL) | (abs(better - w) <= _RESIDUAL)):
            break
        w = better
    skew = (delta * inverse_squares) @ weights
    slope = np.where(w > 0, 2 * (w * curvature + skew**2 / curvature), 1 - mean)
    return w, (delta * inverse) @ weights, slope
