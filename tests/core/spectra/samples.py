"""Raw spectra of shape (count, d), made with none of the package's code."""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal


def hermite(beta, d, count, rng):
    """Dumitriu and Edelman's tridiagonal matrices. At β = 0 they are independent normal points."""
    diagonals = rng.normal(size=(count, d))
    if not beta:
        return diagonals
    sides = np.sqrt(rng.chisquare(beta * np.arange(d - 1, 0, -1), (count, d - 1)) / 2)
    pairs = zip(diagonals, sides, strict=True)
    return np.array([eigvalsh_tridiagonal(*pair, lapack_driver="sterf") for pair in pairs])


def wishart(beta, d, count, rng):
    """Of square matrices, so the density has a pole at 0."""
    entries = rng.normal(size=(count, d, d))
    if beta == 2:
        entries = entries + 1j * rng.normal(size=entries.shape)
    return np.linalg.svd(entries, compute_uv=False) ** 2


def uniform(beta, d, count, rng):
    return rng.random((count, d))


def lognormal(beta, d, count, rng):
    return rng.lognormal(size=(count, d))
