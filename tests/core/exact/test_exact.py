"""Each law against an independent calculation, and beside a wrong law that the test rejects."""

import numpy as np
import pytest
from scipy import integrate, stats

from ncps_core import InputError, ParticleSystem, exact, simulate

from ..models import ORDER_KEEPING, dyson, random_gamma, z_score

ACCURATE = "neighbour-implicit"


def final(system, T=1.0, dt=2**-10, scheme=ACCURATE, paths=10_000, **more):
    return simulate(system, T, dt, scheme, paths, frames=2, **more).x[:, -1]


def same_law(a, b):
    return stats.ks_2samp(a, b).pvalue > 1e-3


@pytest.mark.slow
def test_second_moment_with_matrices_and_confinement():
    generator = np.random.default_rng(1)
    gamma, sigma, x0 = random_gamma(generator, 4), generator.normal(size=(4, 4)) / 2, [-1, 0, 1, 3]
    system = ParticleSystem(x0, gamma, sigma, "-x/2")
    squares = (final(system, paths=20_000) ** 2).sum(axis=1)
    tau = 1 - np.exp(-1)
    by_hand = 11 / np.e + (gamma.sum() + (sigma**2).sum()) * tau
    assert exact.second_moment(system, 1) == pytest.approx(by_hand)
    assert abs(z_score(squares, by_hand)) < 3.5
    assert abs(z_score(squares, by_hand - gamma.sum() * tau / 2)) > 10


@pytest.mark.parametrize("scheme", ORDER_KEEPING)
@pytest.mark.parametrize(("beta", "moment"), [(1, 10), (2, 16), (4, 28)])
@pytest.mark.slow
def test_second_moment_from_the_origin(scheme, beta, moment):
    system = ParticleSystem(np.zeros(4), beta / 2)
    squares = (final(system, dt=2**-12, scheme=scheme, paths=2000) ** 2).sum(axis=1)
    assert exact.second_moment(system, 1) == moment
    assert abs(z_score(squares, moment)) < 3.5
    assert abs(z_score(squares, moment - 4)) > 10


@pytest.mark.parametrize("scheme", ORDER_KEEPING)
def test_the_gap_of_two_particles_is_a_bessel_process(scheme):
    gaps = np.diff(final(ParticleSystem([0, 1]), scheme=scheme)).ravel()
    assert stats.kstest(gaps**2 / 2, stats.ncx2(3, 0.5).cdf).pvalue > 1e-3
    assert stats.kstest(gaps**2 / 2, stats.ncx2(2.7, 0.5).cdf).pvalue < 1e-3


@pytest.mark.slow
def test_the_printed_scheme_follows_another_law():
    squares = [
        np.diff(final(ParticleSystem([0, 1]), dt=2**-8, scheme=scheme, paths=100_000)) ** 2
        for scheme in ("semi-discrete", "semi-discrete-printed")
    ]
    assert [values.var() for values in squares] == pytest.approx([32, 16], rel=0.04)


def test_gap_density_with_correlated_noise_and_confinement():
    system = ParticleSystem([0, 2], 1.5, [[1, 0], [-0.5, 0.5]], "-x")
    gaps, grid = np.diff(final(system)).ravel(), np.linspace(0, 10, 2001)

    def fit(model):
        cdf = integrate.cumulative_trapezoid(exact.gap_density(model, 1, grid), grid, initial=0)
        return stats.kstest(gaps, lambda g: np.interp(g, grid, cdf)).pvalue

    assert fit(system) > 1e-3
    assert fit(ParticleSystem([0, 2], 1.5, [[1, 0], [0.5, 0.5]], "-x")) < 1e-3


@pytest.mark.parametrize("scheme", ORDER_KEEPING)
def test_noiseless_paths_are_hermite_zeros(scheme):
    system = ParticleSystem(np.full(5, 2.0), 0.7, 0, "-x/2")
    zeros = np.polynomial.hermite.hermroots([0] * 5 + [1])
    expected = 2 * np.exp(-0.5) + np.sqrt(1.4 * (1 - np.exp(-1))) * zeros
    measured = final(system, dt=2**-16, scheme=scheme, paths=1)[0]
    assert exact.hermite_paths(system, 1) == pytest.approx(expected)
    assert measured == pytest.approx(expected, abs=1e-3)
    assert measured != pytest.approx(2 * np.exp(-0.5) + np.sqrt(1.4) * zeros, abs=0.1)


@pytest.mark.parametrize(("d", "beta"), [(4, 1), (4, 3.3), (26, 4)])
@pytest.mark.slow
def test_tridiagonal_sampler_against_the_simulation(d, beta):
    def model(beta):
        return ParticleSystem(np.ones(d), beta / 8, 0.5, "-x")

    measured = final(model(beta), paths=2000)
    right, wrong = (exact.sample_positions(model(b), 1, 8000) for b in (beta, 1.25 * beta))
    assert same_law(measured[:, -1], right[:, -1])
    assert same_law(measured[:, 2] - measured[:, 1], right[:, 2] - right[:, 1])
    assert not same_law(measured[:, -1] - measured[:, 0], wrong[:, -1] - wrong[:, 0])


@pytest.mark.parametrize("beta", [1, 2])
@pytest.mark.slow
def test_matrix_eigenvalues_against_the_simulation(beta):
    def model(beta):
        return ParticleSystem([-2, 0, 0.5], beta * 2, 2, "-x")

    measured = simulate(model(beta), 0.5, 2**-11, ACCURATE, 3000, frames=3).x
    paths = np.array([exact.matrix_paths(model(beta), [0.25, 0.5], n) for n in range(1500)])
    assert same_law(measured[:, 2, 2] - measured[:, 1, 2], paths[:, 1, 2] - paths[:, 0, 2])
    assert same_law(measured[:, 2, 0], exact.sample_positions(model(beta), 0.5, 8000)[:, 0])
    assert not same_law(measured[:, 2, 0], exact.sample_positions(model(3 - beta), 0.5, 8000)[:, 0])


def test_many_particles_fill_the_semicircle():
    system = ParticleSystem(np.zeros(200), 1.5)
    positions, radius = final(system, 2, 2**-9, paths=2).ravel(), 2 * np.sqrt(1.5 * 200 * 2)
    assert exact.semicircle_edges(system, 2) == pytest.approx([-radius, radius])
    x = np.linspace(-60, 60, 9)
    assert exact.semicircle_density(system, 2, x) == pytest.approx(
        stats.semicircular(0, radius).pdf(x)
    )
    assert stats.kstest(positions, stats.semicircular(0, radius).cdf).statistic < 0.015
    assert stats.kstest(positions, stats.norm(0, radius / 2).cdf).statistic > 0.03


@pytest.mark.parametrize("beta", [1, 2, 4])
def test_mean_gap_ratio(beta):
    system = ParticleSystem(np.zeros(40), beta / 2)
    gaps = np.diff(final(system, dt=2**-11, paths=300))[:, 8:-8]
    ratios = np.minimum(gaps[:, 1:], gaps[:, :-1]) / np.maximum(gaps[:, 1:], gaps[:, :-1])
    assert abs(z_score(ratios.mean(axis=1), exact.mean_gap_ratio(system))) < 3.5
    assert abs(z_score(ratios.mean(axis=1), exact.mean_gap_ratio(system) - 0.06)) > 8


@pytest.mark.parametrize("milstein", [False, True])
@pytest.mark.parametrize("scheme", ORDER_KEEPING)
@pytest.mark.slow
def test_second_moment_when_sigma_depends_on_position(scheme, milstein):
    """For s² = (1 + x²)/4, m = E‖X‖² solves m′ = d(d − 1)γ + (d + m)/4."""
    system = dyson(3, sigma="sqrt(1 + x^2)/2")
    squares = (final(system, scheme=scheme, milstein=milstein, paths=5000) ** 2).sum(axis=1)
    assert abs(z_score(squares, (2 + 27) * np.exp(0.25) - 27)) < 3.5
    assert abs(z_score(squares, 2 + 6 + 5 / 4)) > 8  # σ frozen at the start


@pytest.mark.parametrize(
    ("law", "model", "needs"),
    [
        (exact.second_moment, {"drift": "-x^3"}, "the drift 0 or −θx"),
        (exact.second_moment, {"drift": "1 - x"}, "the drift 0 or −θx"),
        (exact.second_moment, {"drift": "-i x"}, "the drift 0 or −θx"),
        (exact.second_moment, {"drift": "-x t"}, "the drift 0 or −θx"),
        (exact.second_moment, {"sigma": "x"}, "does not depend on x"),
        (exact.hermite_paths, {"x0": [0, 0, 1]}, "one point"),
        (exact.hermite_paths, {"gamma": [[0, 1, 2], [1, 0, 1], [2, 1, 0]]}, "one γ"),
        (exact.semicircle_edges, {"sigma": [1, 1, 2]}, "one σ"),
        (lambda system, t: exact.matrix_paths(system, [t]), {"gamma": 2}, "1 or 2"),
        (lambda system, t: exact.gap_density(system, t, 1), {}, "d = 2"),
    ],
)
def test_a_law_says_what_the_model_lacks(law, model, needs):
    with pytest.raises(exact.NoExactLaw, match=needs):
        law(ParticleSystem(**{"x0": [0, 0, 0], **model}), 1.0)


@pytest.mark.parametrize("sigma", [30, 2, 1, 0.11, 0.1, 0.09, 1e-2, 1e-3, 1e-4, 2e-5])
@pytest.mark.parametrize(("start", "t"), [(0, 1), (1, 1), (1, 0.01), (1e-8, 5)])
def test_the_gap_density_has_its_mass_and_moments_however_sharp_it_is(sigma, start, t):
    if (start / sigma) ** 2 / (2 * t) > 1e10:
        with pytest.raises(exact.NoExactLaw, match="more noise"):
            exact.gap_density(ParticleSystem([0, start], 1, sigma), t, 1)
        return
    system, scale = ParticleSystem([0, start], 1, sigma), 2 * sigma**2 * t
    square = start**2 + 4 * t + scale
    variance = 2 * scale * (2 * start**2 + 4 * t + scale)  # of a scaled non-central χ²
    low, high = np.maximum(square**0.5 + np.array([-12, 12]) * scale**0.5, 0)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    u = (nodes + 1) / 2  # the gap goes as u³, to smooth the power at 0
    gap = low + (high - low) * u**3
    mass = exact.gap_density(system, t, gap) * weights * 1.5 * (high - low) * u**2
    moments = [mass.sum(), mass @ gap**2, mass @ (gap**2 - square) ** 2]
    assert moments == pytest.approx([1, square, variance], rel=1e-5)


def test_the_gap_density_off_its_range():
    density = exact.gap_density(dyson(2), 1, [-1, 0, 1e90, np.inf, np.nan])
    np.testing.assert_equal(density, [0, 0, 0, 0, np.nan])


ONE_TIME = [exact.sample_positions, exact.gap_density, exact.semicircle_density, exact.edge_scaled]
MANY_TIMES = [exact.matrix_paths, exact.hermite_paths, exact.semicircle_edges, exact.second_moment]


@pytest.mark.parametrize("law", ONE_TIME)
@pytest.mark.parametrize("t", [[1, 2], [[1], [2]], [], -1, np.nan, "1"])
def test_a_law_of_one_time_refuses_anything_else(law, t):
    with pytest.raises(InputError) as refusal:
        law(ParticleSystem([0, 0]), t, 2)
    assert refusal.value.field == "t"


@pytest.mark.parametrize(
    ("law", "arguments"),
    [
        *((law, (1, 2)) for law in ONE_TIME),
        *((law, ([1, 2],)) for law in MANY_TIMES),
        (exact.mean_gap_ratio, ()),
    ],
)
def test_every_law_refuses_what_is_not_a_system(law, arguments):
    with pytest.raises(InputError, match="must be a ParticleSystem"):
        law("text", *arguments)
