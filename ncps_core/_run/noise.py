"""Brownian increments as arrays: the seed's, and the user's own."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, whole_number
from .._io.arrays import real_array
from .._kernels.noise.brownian import MOST_PATHS, draw_steps, new_tree
from .._kernels.runtime.jit import Floats
from .._kernels.runtime.records import ByReference
from .._memory import check_room_for_paths
from .._model.grid import Grid
from .._model.seed import checked_seed

_BLOCK_VALUES, _SLICE_STEPS = 1024, 1024


def increments(
    d: int, T: float = 1.0, dt: float = 1e-3, paths: int = 1, seed: int | None = 0, t0: float = 0.0
) -> Floats:
    """The Brownian increments ΔW that `simulate` draws for the same arguments.

    They are independent and normal, with the step as their variance. Doubling the number of steps
    refines the same paths. docs/formats.md says how they are made from the seed.

    Args:
        d: the number of particles.
        T: the final time.
        dt: the largest step. There are ⌈(T − t0)/dt⌉ equal ones.
        paths: how many paths. Asking for more leaves the earlier ones as they are.
        seed: from 0 to 2⁶⁴ − 1, or None for a fresh one.
        t0: the start time.

    Returns:
        An array of shape (paths, steps, d), as `simulate` takes for `dW`.

    Example:
        >>> import numpy as np
        >>> from ncps_core import increments
        >>> coarse, fine = increments(3, dt=0.25), increments(3, dt=0.125)
        >>> coarse.shape
        (1, 4, 3)
        >>> np.allclose(coarse, fine[:, 0::2] + fine[:, 1::2])
        True
    """
    d, grid = whole_number("d", d, 1, 2**32), Grid.covering(T, dt, t0=t0)
    paths = whole_number("paths", paths, 1, MOST_PATHS)
    seed = checked_seed(seed)
    check_room_for_paths(paths, grid.steps, "steps", d)
    out, lanes = np.empty((paths, grid.steps, d)), max(_BLOCK_VALUES // d, 1)
    for first in range(0, paths, lanes):
        own = out[first : first + lanes]
        numbers = np.arange(first, first + len(own))
        tree: Any = ByReference(new_tree(seed, grid.t0, grid.duration, grid.steps, d, numbers))
        for step in range(0, grid.steps, _SLICE_STEPS):
            piece = np.empty((min(_SLICE_STEPS, grid.steps - step), d, len(own)))
            draw_steps(tree, step, piece)
            own[:, step : step + len(piece)] = piece.transpose(2, 0, 1)
    return out


def checked_increments(dW: ArrayLike, shape: tuple[int, int, int]) -> Floats:
    given = real_array("dW", dW, copy=False)
    if given.shape != shape:
        raise InputError(
            "dW",
            f"dW has the shape {given.shape}, but (paths, steps, d) is {shape}. "
            "Change dW, paths or dt.",
        )
    if not np.isfinite(given).all():
        index = np.argwhere(~np.isfinite(given))[0].tolist()
        raise InputError("dW", f"dW{index} = {given[tuple(index)]} must be a finite number.")
    return given
