"""Starts that are drawn from the equilibrium. Each depends on the model, the seed and its path."""

import math
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from .._kernels.runtime.jit import Floats, Ints
from .._laws import laws_for
from .._model.coefficients import Coefficients
from .._model.system import ParticleSystem, coefficients

# Consecutive paths share a generator, which costs more to set up than a small draw does.
_GROUP_VALUES = 512
_STREAM = 1  # with the group's number, a key that no other use of the seed has
_ROUNDING = np.finfo(float).eps


def starts_of(model: Coefficients, seed: int, paths: Ints) -> Floats:
    """(paths, d): where the paths of these numbers start, whether that is drawn or fixed."""
    if not model.starts_in_equilibrium:
        return np.broadcast_to(model.x0, (paths.size, model.d))
    groups, rows = np.divmod(paths, _group_size(model.d))
    starts = np.empty((paths.size, model.d))
    for group in set(groups.tolist()):
        starts[groups == group] = _group(model, seed, group)[rows[groups == group]]
    return starts


def first_start(system: ParticleSystem, seed: int) -> Floats:
    """(d,): that of path 0, which a live run shows."""
    return np.array(starts_of(coefficients(system), seed, np.zeros(1, np.int64))[0])


def _group_size(d: int) -> int:
    """A power of two, as blocks and batches are."""
    return 1 << max(_GROUP_VALUES // d, 1).bit_length() - 1


@lru_cache(maxsize=32)  # every chunk of a live run asks again, and a large circle takes a second
def _group(model: Coefficients, seed: int, group: int) -> Floats:
    generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[_STREAM, group]))
    x = laws_for(model).sampler(math.inf)(_group_size(model.d), generator)
    if model.family.is_ring:
        return _relabelled(x, generator)
    if model.wall_strengths:  # only rounding puts a draw on a wall, and no first step expects it
        return x.clip(_ROUNDING * x[:, -1:], model.family.domain[1] * (1 - _ROUNDING))
    return np.sort(x)  # with γ = 0 it comes in any order, which would count as a crossing


def _relabelled(x: Floats, generator: Generator) -> Floats:
    """Sorted angles, counted from a particle chosen at random, and with their mean within ±π.

    Counted from −π, the last gap would be the one that covers −π, which tends to be a wide one.
    """
    count, d = x.shape
    turns, places = np.divmod(np.arange(d) + generator.integers(d, size=(count, 1)), d)
    x = np.take_along_axis(x, places, axis=1) + math.tau * turns
    return np.asarray(x - math.tau * np.round(x.mean(axis=1, keepdims=True) / math.tau))
