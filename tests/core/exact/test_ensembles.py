"""The sparse samplers and the limit densities, against full matrices and Selberg's integrals."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from ncps_core._laws import densities, ensembles

from .. import matrices
from ..matrices import least_p_value, ring_gaps
from ..models import z_score


@pytest.fixture
def generator():
    return np.random.default_rng(0)


@pytest.mark.parametrize(("d", "m", "beta"), [(3, 3, 1), (4, 7, 2), (26, 30, 1)])
def test_laguerre_against_wishart_matrices(generator, d, m, beta):
    real = matrices.wishart(generator, 2000, np.zeros(d), m, beta)
    right, wrong = (ensembles.laguerre(d, n, beta / 2, 1, 2000, generator) for n in (m, m + 1))
    assert least_p_value(real, right) > 1e-3
    assert least_p_value(real, wrong) < 1e-6


@pytest.mark.parametrize(("d", "p", "q", "beta"), [(2, 2, 2, 1), (3, 4, 7, 1), (5, 9, 5, 2)])
def test_jacobi_against_manova_matrices(generator, d, p, q, beta):
    real = matrices.manova(generator, 4000, d, p, q, beta)
    right, wrong = (ensembles.jacobi(d, p, q, b * 2, 2, 4000, generator) for b in (beta, 3 - beta))
    assert least_p_value(real, right) > 1e-3
    assert least_p_value(real, wrong) < 1e-6


@pytest.mark.parametrize(("d", "beta"), [(2, 2), (3, 1), (4, 2), (7, 2)])
def test_circular_against_haar_matrices(generator, d, beta):
    real = matrices.haar_angles(generator, 3000, d, beta)
    right, wrong = (ensembles.circular(d, b, 3000, generator) for b in (beta, 3 - beta))
    assert least_p_value(real, right) > 1e-3
    assert least_p_value(ring_gaps(real), ring_gaps(right)) > 1e-3
    assert least_p_value(ring_gaps(real), ring_gaps(wrong)) < 1e-6


@pytest.mark.parametrize("beta", [0.3, 7])
def test_any_beta_against_closed_forms(generator, beta):
    traces = abs(np.exp(1j * ensembles.circular(5, beta, 20_000, generator)).sum(axis=1)) ** 2
    assert abs(z_score(traces, 10 / (4 * beta + 2))) < 3.5
    assert abs(z_score(traces, 10 / (5 * beta + 2))) > 10
    # The determinant is a product of independent Beta variables.
    products = ensembles.jacobi(3, 6.5, 8.25, beta / 2, 1, 20_000, generator).prod(axis=1)
    n = np.arange(3)
    assert abs(z_score(products, np.prod((6.5 - n) / (14.75 - n)))) < 3.5
    assert abs(z_score(products, (6.5 / 14.75) ** 3)) > 10


def test_without_noise_they_are_the_zeros_of_polynomials(generator):
    assert ensembles.laguerre(5, 7.5, 0.5, 0, 1, generator)[0] == pytest.approx(
        special.roots_genlaguerre(5, 2.5)[0]
    )
    assert ensembles.jacobi(5, 7.5, 6, 0.5, 0, 1, generator)[0] == pytest.approx(
        (special.roots_jacobi(5, 1, 2.5)[0] + 1) / 2
    )


def distance(values, density, edges):
    angle = np.linspace(0, np.pi / 2, 4001)
    x = edges[0] + np.ptp(edges) * np.sin(angle) ** 2
    cdf = integrate.cumulative_trapezoid(density(x), x, initial=0)
    assert cdf[-1] == pytest.approx(1, abs=2e-3)
    return stats.kstest(values.ravel(), lambda value: np.interp(value, x, cdf)).statistic


@pytest.mark.parametrize("m", [150, 400])
def test_marchenko_pastur(generator, m):
    values = matrices.wishart(generator, 2, np.zeros(150), m, 1) / m

    def fit(ratio):
        edges = densities.marchenko_pastur_edges(ratio)
        return distance(values, lambda x: densities.marchenko_pastur(ratio, x), edges)

    assert fit(150 / m) < 0.02 < 0.04 < fit(100 / m)


@pytest.mark.parametrize(("p", "q"), [(120, 120), (200, 500)])
def test_wachter(generator, p, q):
    values = matrices.manova(generator, 2, 120, p, q, 1)

    def fit(P, Q):
        return distance(values, lambda x: densities.wachter(P, Q, x), densities.wachter_edges(P, Q))

    assert fit(p / 120, q / 120) < 0.02 < 0.04 < fit(p / 70, q / 70)
