"""Looks at the errors that a step and a finer one can share, so that their difference is 0."""

import numpy as np

from .._diagnostics.stop_level import gap_noise
from .._kernels.monitors.distance import WINDOW
from .._kernels.runtime.jit import Floats, Ints
from .._stepping.setup import Setup
from .snapshots import Snapshots

_MOVES = 1.5  # of one step: above the semi-discrete floor, and the gaps that implicit steps leave
_GOLDEN = (5**0.5 - 1) / 2


def with_smallest_gap_redrawn(
    snapshots: Snapshots, setup: Setup, paths: Ints
) -> tuple[Ints, Ints, Snapshots]:
    """No scheme has the law of a gap below one step's move, so it never finds `min_gap < 1e-3`.

    There the true gap is a Bessel process of dimension δ, whose density goes as g^(δ − 1). A draw
    from that changes no mean if the scheme had it right. A path's number fixes its draw.

    Returns the frames and the lanes that may have such a gap, and those as the lanes of one frame.
    """
    model, noise, smallest = snapshots.model, gap_noise(setup), snapshots.min_gap[:, 0]
    is_wall = (np.arange(model.d + 1) % model.d == 0) & (not model.family.is_ring)
    moves = np.sqrt(np.maximum(noise, 4 * model.strengths) / (1 + is_wall) * setup.grid.dt)
    frames, lanes = np.nonzero((smallest >= 0) & (smallest < _MOVES * moves.max()))
    gaps, x = snapshots.gaps[frames, :, lanes], snapshots.x[frames, :, lanes]
    each, row, gap = np.arange(len(x)), gaps.argmin(axis=1), smallest[frames, lanes]
    gaps[each, row] = np.inf
    ceiling = np.minimum(_MOVES * moves[row], gaps.min(axis=1))
    dimension = 1 + 4 * model.strengths[row] / noise
    drawn = ceiling * ((0.5 + paths[lanes] * _GOLDEN) % 1) ** (1 / dimension)
    growth = (drawn - gap) / (2 - is_wall[row])
    for particle, shift in ((row - 1, -growth), (row, growth)):
        is_moved = (gap < ceiling) & ((particle == particle % model.d) | model.family.is_ring)
        at = each[is_moved], particle[is_moved] % model.d
        x[at] = model.position(model.coordinate(x[at]) + shift[is_moved])
    t, touched = (
        np.broadcast_to(part, snapshots.x.shape)[frames, 0, lanes]
        for part in (snapshots.t, snapshots.touched)
    )
    return frames, lanes, Snapshots(model, np.ascontiguousarray(x.T)[None], t, touched)


def outline(snapshots: Snapshots) -> Floats:
    """The particles' ends, centre and spread, as (frames, 4, lanes).

    If the step shifts these by more than they scatter, an event can be missed at both steps.
    """
    x = snapshots.x
    with np.errstate(all="ignore"):
        return np.stack([x.min(axis=1), x.max(axis=1), x.mean(axis=1), x.std(axis=1)], axis=1)


def gap_time(snapshots: Snapshots) -> Floats:
    """ḡ/√γ in the window of neighbours where that is least: the root of the gaps' time scale.

    Shape (frames, lanes).
    """
    model = snapshots.model
    size, gaps = min(WINDOW, model.d - 1), abs(snapshots.gaps[:, 1 : model.d])
    windows = np.lib.stride_tricks.sliding_window_view
    gamma = windows(model.neighbour_gamma, size).mean(axis=-1)[:, None]
    with np.errstate(all="ignore"):
        return np.asarray((windows(gaps, size, axis=1).mean(axis=-1) / np.sqrt(gamma)).min(axis=1))
