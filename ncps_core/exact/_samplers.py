"""Samplers with no time step: eigenvalues of random matrices. Their noise is not `simulate`'s."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, quoted, whole_number
from .._kernels.noise.brownian import MOST_PATHS
from .._kernels.runtime.jit import Floats
from .._memory import check_room
from .._model.seed import checked_seed
from .._model.system import ParticleSystem
from .._progress import may_pause
from ._arguments import laws_of, one_time, times

_ENTRIES_AT_ONCE = 2**18


def _generator(seed: int | None) -> np.random.Generator:
    return np.random.default_rng(checked_seed(seed))


def matrix_paths(system: ParticleSystem, t: ArrayLike, seed: int | None = 0) -> Floats:
    """One path with no error from a time step: the eigenvalues of a Brownian matrix.

    It is exact in law from any start. Its noise is its own, and not that of `simulate`.

    Args:
        system: with β = 1 or 2, of Dyson's family or of Wishart's with a whole m.
        t: a list of times, 0 or more, that does not fall.
        seed: from 0 to 2⁶⁴ − 1, or None for a fresh one.

    Returns:
        The positions, of shape (len(t), d), each row from the lowest to the highest.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> path = exact.matrix_paths(ParticleSystem([-1, 0, 2]), [0, 0.5, 1, 10])
        >>> print(path.shape, path[0])
        (4, 3) [-1.  0.  2.]
    """
    moments = times(t)
    if moments.ndim != 1 or np.any(np.diff(moments) < 0):
        raise InputError("t", f"t = {quoted(t)} must be a list of times that does not fall.")
    laws, what = laws_of(system), f"t with {moments.size:,} times of {system.d:,} particles"
    check_room("t", what, 8 * moments.size * system.d, "Ask for fewer times.")
    return laws.matrix_path(moments, _generator(seed))


def sample_positions(system: ParticleSystem, t: float, paths: int, seed: int | None = 0) -> Floats:
    """Independent exact draws of X(t), as the eigenvalues of random matrices.

    Any β will do if the particles start at one point (at 0, in Wishart's family): the matrices are
    then Dumitriu and Edelman's. Any other start needs β = 1 or 2, and in Wishart's family a whole
    m. The noise is not that of `simulate`.

    Args:
        system: of Dyson's family or Wishart's, with one γ, one σ and a linear drift.
        t: one time, 0 or more.
        paths: how many draws to make.
        seed: from 0 to 2⁶⁴ − 1, or None for a fresh one.

    Returns:
        The draws, of shape (paths, d). Each is sorted, unless γ = 0.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> x = exact.sample_positions(ParticleSystem([0, 0, 0]), t=1.0, paths=10_000)
        >>> print(x.shape, (x**2).sum(axis=1).mean().round())  # E‖X‖² = 9t
        (10000, 3) 9.0
    """
    return _draws(system, one_time(t), paths, seed)


def sample_equilibrium(system: ParticleSystem, paths: int, seed: int | None = 0) -> Floats:
    """Independent exact draws of the law that the particles settle into, for any β.

    That is the Hermite or the Laguerre β-ensemble in Dyson's or Wishart's family, by Dumitriu and
    Edelman's matrices; the circular one on the circle, by Killip and Nenciu's; and the Jacobi one
    in Jacobi's family.

    Args:
        system: with one γ and one σ. Dyson's and Wishart's families need the drift −θx with θ
            above 0, and the other two the drift 0. The start only gives d.
        paths: how many draws to make.
        seed: from 0 to 2⁶⁴ − 1, or None for a fresh one.

    Returns:
        The draws, of shape (paths, d). Angles are wrapped into [−π, π] and sorted.

    Example:
        >>> from ncps_core import ParticleSystem, exact
        >>> x = exact.sample_equilibrium(ParticleSystem([0, 1, 2], drift="-x/2"), paths=10_000)
        >>> print(x.shape, (x**2).sum(axis=1).mean().round())  # E‖X‖² = 9/(2θ)
        (10000, 3) 9.0
    """
    return _draws(system, math.inf, paths, seed)


def _draws(system: ParticleSystem, t: float, paths: int, seed: int | None) -> Floats:
    laws, generator = laws_of(system), _generator(seed)
    paths = whole_number("paths", paths, 1, MOST_PATHS)
    draw, at_once = laws.sampler(t), max(1, _ENTRIES_AT_ONCE // system.d**2)
    what = f"paths = {paths:,} of {system.d:,} particles"
    check_room("paths", what, 8 * paths * system.d, "Ask for fewer paths.")
    draws = np.empty((paths, system.d))
    for first in range(0, paths, at_once):
        draws[first : first + at_once] = draw(min(at_once, paths - first), generator)
        may_pause()
    return draws
