"""Where paths start, and whether their first step must be implicit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats, Ints
from .._model.arrays import refuse_non_finite
from .._model.coefficients import Coefficients
from .._model.domain import check_ring, check_walls
from ..schemes._scheme import Scheme, method_of

# Why a first step must be implicit: a tie, a start on a wall, or a gap far below the floor; or
# a draw, which may have such a gap.
TIED, ON_A_WALL, BELOW_FLOOR, DRAWN = IMPLICIT_STARTS = (1, 2, 3, 4)


def implicit_starts(model: Coefficients, scheme: Scheme, y: Floats, h: float) -> Ints:
    """For each row of y, one of IMPLICIT_STARTS, or 0 where the scheme takes its own first step."""
    gaps = model.gaps(y)
    least = 2 * method_of(scheme).least_start_gap * np.sqrt(model.strengths * h)
    if model.is_free or (gaps > least).all():
        return np.zeros(len(y), np.int64)
    is_tied = np.any(np.diff(np.sort(y)) == 0, axis=1)
    is_tied |= model.family.is_ring & (gaps[:, -1] <= 0) & (gaps[:, -1] > -1e-11)
    is_tight = np.any((gaps > 0) & (gaps < least), axis=1)
    return np.select([is_tied, np.any(gaps == 0, axis=1), is_tight], [TIED, ON_A_WALL, BELOW_FLOOR])


def implicit_draws(model: Coefficients, scheme: Scheme) -> int:
    """The same for drawn starts. It holds for all of them, so that any may share a block."""
    return DRAWN if method_of(scheme).least_start_gap and not model.is_free else 0


def is_ordered(model: Coefficients, x: Floats) -> NDArray[np.bool_]:
    """The rows from which the true system can start. A lost path counts, to be reported."""
    with np.errstate(invalid="ignore"):
        is_inside = (x.clip(*model.family.domain) == x).all(axis=1) | np.isnan(x[:, 0])
        gaps = model.gaps(x)[:, 1 : model.d + model.family.is_ring]
    return np.asarray(is_inside & ~(gaps < -1e-11).any(axis=1))


@dataclass(frozen=True, eq=False)
class RunEnd:
    """Where an earlier run left its paths, for `x0`. Those that stopped or diverged stay so."""

    x: Floats  # (paths, d); NaN where a path has diverged
    stop_time: Floats  # (paths,); NaN where a path goes on
    was_warned: bool = False


def checked_starts(
    model: Coefficients, scheme: Scheme, x0: ArrayLike | RunEnd, paths: int
) -> Floats:
    """(paths, d). With `paths` at 1, the rows of x0 set it."""
    starts = real_array("x0", x0.x if isinstance(x0, RunEnd) else x0)
    rows = len(starts) if starts.ndim == 2 and paths == 1 else paths
    if starts.shape not in ((model.d,), (rows, model.d)) or not rows:
        raise InputError(
            "x0",
            f"x0 has the shape {starts.shape}, but (paths, d) is {(rows or paths, model.d)}. "
            "Give one row for each path.",
        )
    if isinstance(x0, RunEnd):
        is_lost = np.isnan(starts).any(axis=1, keepdims=True)
        checked_starts(model, scheme, np.where(is_lost, model.x0, starts), rows)
        return np.where(is_lost, np.nan, starts)
    refuse_non_finite("x0", starts)
    starts = np.atleast_2d(starts)  # a row for all paths is checked once, however many they are
    check_walls(model.family, starts)
    # A scheme that lets particles cross can also go on from where they have.
    if scheme.keeps_order:
        if (falls := np.argwhere(np.diff(starts) < 0)).size:
            path, i = falls[0].tolist()
            raise InputError(
                "x0",
                f"x0[{path}] is out of order: {starts[path, i + 1]:.15g} comes after "
                f"{starts[path, i]:.15g}. Sort each row, as np.sort(x0) does.",
            )
        check_ring(model.family, starts)
    return np.broadcast_to(starts, (rows, model.d))
