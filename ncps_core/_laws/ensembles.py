"""Draws (count, d) of the classical β-ensembles, each from a sparse random matrix.

They take γ and σ in place of β = 2γ/σ² where σ = 0 is a limit that they can reach.
"""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
lazy from scipy.linalg import eigvalsh_tridiagonal

from .._kernels.runtime.jit import Floats
from .._memory import check_room_for_matrices

_LARGEST_DENSE = 24  # above this, a loop over tridiagonal solves is faster


def hermite(d: int, gamma: float, sigma: float, count: int, generator: Generator) -> Floats:
    """Dumitriu and Edelman's tridiagonal model: Dyson's motion from 0, at t = 1."""
    diagonal = sigma * generator.standard_normal((count, d))
    off_diagonal = _chi_squares(np.arange(d - 1, 0, -1), gamma, sigma, count, generator)
    return _tridiagonal(diagonal, np.sqrt(off_diagonal))


def laguerre(
    d: int, m: float, gamma: float, sigma: float, count: int, generator: Generator
) -> Floats:
    """Dumitriu and Edelman's bidiagonal model: Wishart's motion from 0, at t = 1."""
    diagonal = _chi_squares(m - np.arange(d), gamma, sigma, count, generator)
    off_diagonal = _chi_squares(np.arange(d - 1, 0, -1), gamma, sigma, count, generator)
    return 2 * _bidiagonal(diagonal, off_diagonal)


def jacobi(
    d: int, p: float, q: float, gamma: float, sigma: float, count: int, generator: Generator
) -> Floats:
    """Killip and Nenciu's model, in Edelman and Sutton's bidiagonal form on [0, 1]."""

    def shares(a: NDArray[Any], b: NDArray[Any]) -> tuple[Floats, Floats]:
        """A Beta(βa/2, βb/2) variable, and 1 less it."""
        first, second = (_chi_squares(size, gamma, sigma, count, generator) for size in (a, b))
        return first / (first + second), second / (first + second)

    n, k = np.arange(d), np.arange(d - 1, 0, -1)
    (diagonal, rest), (across, kept) = shares(p - n, q - n), shares(k, p + q - 2 * d + 1 + k)
    diagonal[:, 1:] *= kept
    return np.minimum(_bidiagonal(diagonal, rest[:, :-1] * across), 1)


def circular(d: int, beta: float, count: int, generator: Generator) -> Floats:
    """Killip and Nenciu's model: the eigenangles, in [−π, π], of a random CMV matrix."""
    check_room_for_matrices(d, 10)
    sizes = beta * np.arange(d - 1, 0, -1)
    rest = np.exp(-2 * generator.exponential(size=(count, d - 1)) / sizes)  # 1 − |α|²
    alpha = np.exp(2j * np.pi * generator.random((count, d)))
    alpha[:, :-1] *= np.sqrt(1 - rest)
    factors, k = np.zeros((2, count, d, d), complex), np.arange(d - 1)
    factors[1, :, 0, 0], factors[(d - 1) % 2, :, -1, -1] = 1, alpha[:, -1].conj()
    factors[k % 2, :, k, k] = alpha[:, :-1].conj().T
    factors[k % 2, :, k + 1, k + 1] = -alpha[:, :-1].T
    factors[k % 2, :, k, k + 1] = factors[k % 2, :, k + 1, k] = np.sqrt(rest).T
    # Cayley's transform has the eigenvalues tan(angle/2), and a Hermitian solver is much faster.
    inverse = np.linalg.inv(np.eye(d) + factors[0] @ factors[1])
    return 2 * np.arctan(np.linalg.eigvalsh(1j * (inverse - inverse.conj().swapaxes(1, 2))))


def normal_entries(shape: tuple[int, ...], beta: int, generator: Generator) -> NDArray[Any]:
    """Real at β = 1 and complex at β = 2, with E|entry|² = β."""
    entries = generator.standard_normal(shape)
    return entries + 1j * generator.standard_normal(shape) if beta == 2 else entries


def _chi_squares(
    sizes: NDArray[Any], gamma: float, sigma: float, count: int, generator: Generator
) -> Floats:
    """σ²/2 times χ² variables with β·size degrees of freedom, whose means are γ·size."""
    means = np.tile(gamma * sizes, (count, 1))
    return generator.gamma(means / sigma**2, sigma**2) if sigma**2 > 1e-40 * gamma else means


def _bidiagonal(diagonal: Floats, off_diagonal: Floats) -> Floats:
    """The eigenvalues of BBᵀ, from the squares of B's entries."""
    sums = diagonal + np.pad(off_diagonal, ((0, 0), (1, 0)))
    return np.maximum(_tridiagonal(sums, np.sqrt(diagonal[:, :-1]) * np.sqrt(off_diagonal)), 0)


def _tridiagonal(diagonal: Floats, off_diagonal: Floats) -> Floats:
    count, d = diagonal.shape
    if d > _LARGEST_DENSE:
        return np.array(
            [eigvalsh_tridiagonal(*row) for row in zip(diagonal, off_diagonal, strict=True)]
        )
    matrices, n = np.zeros((count, d, d)), np.arange(d)
    matrices[:, n, n], matrices[:, n[1:], n[:-1]] = diagonal, off_diagonal
    return np.asarray(np.linalg.eigvalsh(matrices), float)
