"""Samplers with no time step: eigenvalues of random matrices. Their noise is not `simulate`'s."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, quoted, whole_number
from .._kernels.noise.brownian import LARGEST_SEED, MOST_PATHS
from .._kernels.runtime.jit import Floats
from .._model.system import ParticleSystem
from ._asking import laws_of, one_time, times

_ENTRIES_AT_ONCE = 2**18


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole_number("seed", seed, 0, LARGEST_SEED))


def matrix_paths(system: ParticleSystem, t: ArrayLike, seed: int = 0) -> Floats:
    """One path (len(t), d), exact in law from any start, for β = 1 and 2."""
    moments = times(t)
    if moments.ndim != 1 or np.any(np.diff(moments) < 0):
        raise InputError("t", f"t = {quoted(t)} must be a list of times that does not fall.")
    return laws_of(system).matrix_path(moments, _generator(seed))


def sample_positions(system: ParticleSystem, t: float, paths: int, seed: int = 0) -> Floats:
    """Independent draws (paths, d) of X(t): for any β from one point, for β = 1 and 2 from any."""
    return _draws(system, one_time(t), paths, seed)


def sample_equilibrium(system: ParticleSystem, paths: int, seed: int = 0) -> Floats:
    """Independent draws (paths, d) of the law that the particles settle into, for any β."""
    return _draws(system, math.inf, paths, seed)


def _draws(system: ParticleSystem, t: float, paths: int, seed: int) -> Floats:
    laws, generator = laws_of(system), _generator(seed)
    paths = whole_number("paths", paths, 1, MOST_PATHS)
    draw, at_once = laws.sampler(t), max(1, _ENTRIES_AT_ONCE // system.d**2)
    counts = [min(at_once, paths - first) for first in range(0, paths, at_once)]
    return np.concatenate([draw(count, generator) for count in counts])
