"""Samplers with no time step: eigenvalues of random matrices. Their noise is not `simulate`'s."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError, quoted, whole_number
from .._kernels.jit import Floats
from .._model.system import ParticleSystem, coefficients
from .._run.simulate import LARGEST_SEED, MOST_PATHS
from ._conditions import (
    NoExactLaw,
    centre,
    classical_beta,
    clock,
    confinement,
    one_time,
    times,
    uniform_gamma,
    uniform_sigma,
)

_ENTRIES_AT_ONCE = 2**18
_LARGEST_DENSE = 24  # above this, a loop over tridiagonal solves is faster


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole_number("seed", seed, 0, LARGEST_SEED))


def _moved(
    system: ParticleSystem, matrices: NDArray[np.inexact], t: float, generator: np.random.Generator
) -> NDArray[np.inexact]:
    """The exact transition of the matrix process: σ²τ on the diagonal, E|Hᵢⱼ|² = γτ off it."""
    entries: NDArray[np.inexact] = generator.standard_normal(matrices.shape)
    if classical_beta(system, (1, 2)) == 2:
        entries = entries + 1j * generator.standard_normal(matrices.shape)
    noise = (entries + entries.conj().swapaxes(-1, -2)) / 2
    spread = uniform_sigma(system) * math.sqrt(clock(system, t))
    return math.exp(-confinement(system) * t) * matrices + spread * noise


def matrix_paths(system: ParticleSystem, t: ArrayLike, seed: int = 0) -> Floats:
    """One path (len(t), d), exact in law from any start, for β = 1 and 2."""
    moments = times(t)
    if moments.ndim != 1 or np.any(np.diff(moments) < 0):
        raise InputError("t", f"t = {quoted(t)} must be a list of times that does not fall.")
    clock(system, moments)
    generator, path = _generator(seed), np.empty((moments.size, system.d))
    matrix: NDArray[np.inexact] = np.diag(system.x0)
    for n, duration in enumerate(np.diff(moments, prepend=0.0)):
        matrix = _moved(system, matrix, float(duration), generator)
        path[n] = np.linalg.eigvalsh(matrix)
    return path


def sample_positions(system: ParticleSystem, t: float, paths: int, seed: int = 0) -> Floats:
    """Independent draws (paths, d) of X(t): for any β from one point, for β = 1 and 2 from any."""
    d, t, generator = coefficients(system).d, one_time(t), _generator(seed)
    paths = whole_number("paths", paths, 1, MOST_PATHS)
    uniform_gamma(system), uniform_sigma(system), clock(system, t)
    at_once = max(1, _ENTRIES_AT_ONCE // d**2)
    counts = [min(at_once, paths - first) for first in range(0, paths, at_once)]
    if not np.ptp(system.x0):
        return np.concatenate([_from_a_point(system, t, count, generator) for count in counts])
    try:
        classical_beta(system, (1, 2))
    except NoExactLaw:
        raise NoExactLaw("x0", "all particles to start at one point, or β = 1 or 2") from None
    starts = (np.broadcast_to(np.diag(system.x0), (count, d, d)) for count in counts)
    return np.concatenate([np.linalg.eigvalsh(_moved(system, m, t, generator)) for m in starts])


def _from_a_point(
    system: ParticleSystem, t: float, count: int, generator: np.random.Generator
) -> Floats:
    """Dumitriu and Edelman's tridiagonal model, scaled by σ so that σ = 0 is its limit."""
    from scipy.linalg import eigvalsh_tridiagonal  # SciPy is slow to import

    d, gamma, sigma = system.d, uniform_gamma(system), uniform_sigma(system)
    diagonal = sigma * generator.standard_normal((count, d))
    mean_squares = np.tile(gamma * np.arange(d - 1, 0, -1), (count, 1))
    noisy = sigma**2 > 1e-40 * gamma
    beside = np.sqrt(generator.gamma(mean_squares / sigma**2, sigma**2) if noisy else mean_squares)
    if d <= _LARGEST_DENSE:
        matrices, n = np.zeros((count, d, d)), np.arange(d)
        matrices[:, n, n], matrices[:, n[1:], n[:-1]] = diagonal, beside
        values = np.linalg.eigvalsh(matrices)
    else:
        values = np.array(
            [eigvalsh_tridiagonal(*row) for row in zip(diagonal, beside, strict=True)]
        )
    return np.asarray(centre(system, t) + np.sqrt(clock(system, t)) * values)
