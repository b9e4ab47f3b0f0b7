"""A block's positions at the times that are measured, a slice at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._kernels.runtime.jit import Floats, Ints
from .._model.coefficients import Coefficients
from .._run.loop import PathBlock


@dataclass(frozen=True, eq=False)
class Snapshots:
    """Some frames of a block. Every array has the axes (frames, particles, lanes)."""

    model: Coefficients
    x: Floats
    t: Floats
    touched: Floats | float

    @cached_property
    def gaps(self) -> Floats:
        """As `Coefficients.gaps`: d + 1 of them, in the coordinate that the schemes step."""
        return self.model.gaps(self.model.coordinate(self.x).swapaxes(1, 2)).swapaxes(1, 2)

    @cached_property
    def min_gap(self) -> Floats:
        return np.asarray(self.gaps.min(axis=1, keepdims=True))

    @property
    def gap_ratio(self) -> Floats:
        """Of the sorted positions; on a ring, all the way round."""
        levels = self.x
        if self.model.family.is_ring:
            levels = np.sort(levels % (2 * np.pi), axis=1)
            levels = np.concatenate([levels, levels[:, :2] + 2 * np.pi], axis=1)
        if ((gaps := np.diff(levels, axis=1)) < 0).any():
            gaps = np.diff(np.sort(levels, axis=1), axis=1)
        lower, upper = gaps[:, :-1], gaps[:, 1:]
        ratios = np.minimum(lower, upper) / np.maximum(lower, upper)
        return np.asarray(ratios.mean(axis=1, keepdims=True))


def snapshots_of(block: PathBlock, saved: Ints) -> Iterator[tuple[int, Snapshots]]:
    """Each slice's number of steps, and its frames among `saved`. It ends after the last."""
    setup, apart = block.steppers[0].setup, np.ones((1, block.paths.size))
    if not saved[0]:
        yield 0, Snapshots(setup.model, block.steppers[0].positions[None], np.zeros(1), 0.0)
    for steps, own, (frames,) in block.slices(saved, end=int(saved[-1])):
        if setup.watches_touches and own.size:
            apart = apart[-1] * np.cumprod(1 - frames.touches[..., 0], axis=0)
        t = setup.grid.times(own)[:, None, None]
        yield steps, Snapshots(setup.model, frames.x, t, 1 - apart[:, None])
