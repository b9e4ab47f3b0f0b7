"""Eigenvalues of real random matrices, by their definitions. Nothing here comes from the core."""

import numpy as np
from scipy import stats


def normal(generator, shape, beta):
    """Each of an entry's β real parts has the variance 1."""
    return sum(unit * generator.normal(size=shape) for unit in (1, 1j)[:beta])


def adjoint(matrices):
    return matrices.conj().swapaxes(-1, -2)


def wishart(generator, count, x0, m, beta, t=1.0):
    start = np.eye(len(x0), m) * np.sqrt(x0)[:, None]
    G = start + np.sqrt(t) * normal(generator, (count, len(x0), m), beta)
    return np.linalg.eigvalsh(G @ adjoint(G))


def manova(generator, count, d, p, q, beta):
    A, B = (G @ adjoint(G) for G in (normal(generator, (count, d, n), beta) for n in (p, q)))
    return np.sort(np.linalg.eigvals(np.linalg.solve(A + B, A)).real)


def haar_angles(generator, count, d, beta):
    """At β = 1, those of UUᵀ."""
    U = stats.unitary_group.rvs(d, count, generator)
    return np.sort(np.angle(np.linalg.eigvals(U if beta == 2 else U @ U.swapaxes(1, 2))))


def ring_gaps(angles):
    return np.sort(np.diff(angles, append=angles[:, :1] + 2 * np.pi))


def least_p_value(a, b):
    """Of the tests that each column of `a` has the law of that of `b`, with Bonferroni's factor."""
    return stats.ks_2samp(a, b, method="asymp").pvalue.min() * a.shape[1]
