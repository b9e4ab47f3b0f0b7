"""Tracy–Widom's law for any β, against determinants, expansions of its tails, and matrices."""

import math

import numpy as np
import pytest
from scipy import linalg, special, stats
from scipy.integrate import trapezoid

from ncps_core import InputError, ParticleSystem, exact

from ..models import dyson

LAWS = [exact.tracy_widom_cdf, exact.tracy_widom_sf, exact.tracy_widom_density]
ZETA_SLOPE = -0.16542114370045093  # ζ′(−1)


def airy_eigenvalues(s):
    """Of Ai(x + y + s) on (0, ∞)."""
    nodes, weights = np.polynomial.legendre.leggauss(90)
    half = 9 if s < 4 else 16 / math.sqrt(s)
    x, roots = half * (nodes + 1), np.sqrt(half * weights)
    return np.linalg.eigvalsh(np.outer(roots, roots) * special.airy(np.add.outer(x, x) + s)[0])


def upper_tail(s, beta):
    if beta == 4:  # 1 − ½(det(I − B) + det(I + B)), in the usual tables' scale times √2
        values = airy_eigenvalues(2 ** (2 / 3) * s)
        even, odd = np.log1p(-(values**2)).sum() / 2, np.arctanh(values).sum()
        return -np.expm1(even + np.log1p(2 * np.sinh(odd / 2) ** 2))
    return -np.expm1(np.log1p(-(airy_eigenvalues(s) ** beta)).sum())


@pytest.mark.parametrize(
    ("beta", "mean", "variance"),
    [
        (1, -1.2065335746, 1.6077810346),
        (2, -1.7710868074, 0.8131947928),
        (4, -2.3068848932 / 2 ** (1 / 6), 0.5177237207 / 2 ** (1 / 3)),
    ],
)
def test_bornemanns_moments(beta, mean, variance):
    s = np.linspace(-11, 15, 105)
    density = exact.tracy_widom_density(s, beta)
    moments = [trapezoid(density * (s - mean) ** k, s) for k in range(3)]
    assert moments == pytest.approx([1, 0, variance], abs=1e-9 if beta < 4 else 1e-7)
    slope = np.diff(exact.tracy_widom_cdf([-1.0001, -0.9999], beta))[0] / 2e-4
    assert slope == pytest.approx(exact.tracy_widom_density(-1, beta), rel=1e-6)


@pytest.mark.parametrize(("beta", "farthest"), [(1, 100), (2, 62), (4, 38)])
def test_the_bulk_and_the_upper_tail_against_determinants(beta, farthest):
    def error(s):
        return abs(exact.tracy_widom_sf(s, beta) / [upper_tail(each, beta) for each in s] - 1).max()

    assert error(np.linspace(-4, 3, 8)) < 1e-6
    assert error(np.linspace(6, farthest, 8)) < 1e-3
    assert 0 < exact.tracy_widom_sf(farthest, beta) < 1e-270


def test_the_lower_tail_against_its_expansion():
    r = np.array([9, 12, 16, 20.0])
    logarithm = -(r**3) / 12 - np.log(r) / 8 + math.log(2) / 24 + ZETA_SLOPE + 3 / (64 * r**3)
    errors = abs(np.log(exact.tracy_widom_cdf(-r, 2)) - logarithm)
    assert np.all(errors < [1e-4, 1e-4, 1e-3, 1e-2])  # at 10⁻²⁶, 10⁻⁶³, 10⁻¹⁴⁸ and 10⁻²⁹⁰


@pytest.mark.parametrize("beta", [0.001, 0.3, 7])
def test_the_upper_tail_of_any_beta_against_borot_and_nadal(beta):
    s = (600 / beta) ** (2 / 3)
    constant = math.gamma(beta / 2) / ((4 * beta) ** (beta / 2) * 2 * math.pi)
    leading = constant * s ** (-3 * beta / 4) * math.exp(-400)
    correction = np.polyval([-5, 9, -39], 2 / beta) * beta / 48 / s**1.5
    assert np.log(exact.tracy_widom_sf(s, beta) / leading) == pytest.approx(correction, abs=3e-3)


def test_a_large_beta_is_normal_about_the_first_zero_of_airy():
    (zero,), _, _, (slope,) = special.ai_zeros(1)
    x = np.linspace(0, 12, 2001)
    spread = math.sqrt(4e-10 * trapezoid((special.airy(x + zero)[0] / slope) ** 4, x))
    z = np.array([-5, -1, 0, 2, 5])
    quantiles = exact.tracy_widom_ppf(special.ndtr(z), 1e10)
    assert (quantiles - zero) / spread == pytest.approx(z, abs=1e-3)


@pytest.mark.parametrize("beta", [0.3, 7])
@pytest.mark.slow
def test_the_largest_eigenvalue_of_a_huge_tridiagonal_matrix(beta):
    """Only a corner of 10·d^{1/3} rows matters. d + ½ − 1/β takes out the first correction."""
    generator, d, rows = np.random.default_rng(0), 27_000, 400

    def largest():
        beside = np.sqrt(generator.chisquare(beta * (d - np.arange(1, rows))) / beta)
        diagonal = generator.normal(0, math.sqrt(2 / beta), rows)
        return linalg.eigvalsh_tridiagonal(diagonal, beside, "i", (rows - 1, rows - 1))[0]

    edge = 2 * math.sqrt(d + 0.5 - 1 / beta)
    scaled = d ** (1 / 6) * (np.array([largest() for _ in range(2000)]) - edge)
    assert stats.kstest(scaled, exact.tracy_widom_cdf, (beta,)).pvalue > 1e-3
    assert stats.kstest(scaled, exact.tracy_widom_cdf, (2 * beta,)).pvalue < 1e-6


def test_the_largest_particle_follows_it():
    system = ParticleSystem(np.zeros(100), 4, 2)
    scaled = exact.edge_scaled(system, 3, exact.sample_positions(system, 3, 1500)[:, -1])
    s = np.linspace(-5, 2.5, 61)

    def fit(beta):
        cdf = exact.tracy_widom_cdf(s, beta)
        return stats.kstest(scaled, lambda value: np.interp(value, s, cdf)).pvalue

    assert fit(2) > 1e-3
    assert fit(1) < 1e-3


@pytest.mark.parametrize("beta", [0.001, 1, 7, 1e10])
def test_quantiles_undo_the_cdf(beta):
    q = np.array([[1e-300, 1e-20, 1e-3], [0.5, 0.99, 1 - 1e-12]])
    s = exact.tracy_widom_ppf(q, beta)
    assert exact.tracy_widom_cdf(s, beta) / q == pytest.approx(1, rel=1e-6)
    assert exact.tracy_widom_sf(s, beta) / (1 - q) == pytest.approx(1, rel=1e-6)
    assert exact.tracy_widom_ppf([0, 1], beta).tolist() == [-np.inf, np.inf]
    ends = [law([-np.inf, -1e9, 1e9, np.inf], beta).tolist() for law in LAWS]
    assert ends == [[0, 0, 1, 1], [1, 1, 0, 0], [0, 0, 0, 0]]


@pytest.mark.parametrize("law", [*LAWS, exact.tracy_widom_ppf])
def test_beta_is_checked_and_rounded(law):
    beta = dyson(2, sigma=2**0.5).beta
    assert beta != 1
    assert law(0.5, beta) == law(0.5, 1)
    for wrong in (0, 1e-4, 1e13, np.inf, None, [1, 2]):
        with pytest.raises(InputError, match="beta"):
            law(0.5, wrong)


@pytest.mark.parametrize("q", [-0.1, 95, np.nan])
def test_a_chance_lies_from_0_to_1(q):
    with pytest.raises(InputError, match="from 0 to 1"):
        exact.tracy_widom_ppf(q, 2)
