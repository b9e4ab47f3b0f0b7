"""The density of many particles on the line, against closed forms and real matrices."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.integrate import trapezoid

from ncps_core import ParticleSystem, exact


def clusters(d=2, **model):
    """Half at −1 and half at 1, with γd = 1: they meet in a cusp at t = 1."""
    return ParticleSystem(np.repeat([-1.0, 1.0], d // 2), 1 / d, **model)


def test_from_a_point_it_is_the_semicircle():
    system, x = ParticleSystem(np.full(7, 3.0), 0.5, 2, "-x/4"), np.linspace(-4, 8, 1001)
    law = stats.semicircular(3 * np.exp(-0.5), 2 * np.sqrt(3.5 * 2 * (1 - np.exp(-1))))
    assert exact.limit_density(system, 2, x) == pytest.approx(law.pdf(x), abs=1e-12)


@pytest.mark.parametrize("t", [1e-3, 0.5, 0.999, 1, 1.001, 3])
def test_two_clusters_follow_pasturs_cubic(t):
    x = np.linspace(-4, 4, 400) + 1e-3
    roots = np.array([np.roots([1, -point, t - 1, point]) for point in x])  # of z − tG
    expected = roots.imag.max(axis=1) / (np.pi * t)
    assert exact.limit_density(clusters(), t, x) == pytest.approx(expected, abs=1e-10)


def test_the_cusp_is_a_cube_root_and_the_gap_before_it_is_empty():
    x = 10.0 ** np.arange(-12, -6)
    cusp = np.sqrt(3) / (2 * np.pi) * np.cbrt(x)
    assert exact.limit_density(clusters(), 1, x) == pytest.approx(cusp, rel=2e-3)
    assert exact.limit_density(clusters(), 1, 0) < 1e-7
    assert exact.limit_density(clusters(), 0.9999, 0) == 0


@pytest.mark.parametrize("t", [1e-4, 0.01, 0.3, 20])
def test_mass_mean_and_variance_from_an_uneven_start(t):
    x0 = np.sort([*np.zeros(5), *(2.0 ** -np.arange(6)), -1, -1, 1.5])
    reach = 2 * np.sqrt(t)
    x = np.linspace(-1 - reach, 1.5 + reach, 60_001)
    density = exact.limit_density(ParticleSystem(x0, 1 / x0.size), t, x)
    moments = [trapezoid(density * (x - x0.mean()) ** k, x) for k in range(3)]
    assert moments == pytest.approx([1, 0, x0.var() + t], rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("scale", [1e-70, 1e-9, 1e9, 1e70])
def test_it_is_the_same_at_every_scale(scale):
    x0, x = np.array([-1, 0, 0, 0.3, 2]), np.linspace(-3, 4, 50)
    scaled = exact.limit_density(ParticleSystem(scale * x0), 0.05 * scale**2, scale * x)
    assert scale * scaled == pytest.approx(exact.limit_density(ParticleSystem(x0), 0.05, x))


def test_a_far_particle_takes_its_share_and_no_more():
    x = np.array([[-1e-91, 0, 1e-90], [3e-90, np.inf, np.nan]])
    density = exact.limit_density(ParticleSystem([0, 1e90]), 1e-180, x)
    assert density == pytest.approx(stats.semicircular(0, 2e-90).pdf(x) / 2, nan_ok=True)


def test_the_eigenvalues_of_a_large_matrix_follow_it():
    d, x = 400, np.linspace(-4, 4, 2001)
    noise = np.random.default_rng(0).normal(size=(d, d))
    values = np.linalg.eigvalsh(np.diag(clusters(d).x0) + (noise + noise.T) * np.sqrt(0.4 / d))

    def distance(t):
        cdf = integrate.cumulative_trapezoid(exact.limit_density(clusters(d), t, x), x, initial=0)
        return stats.kstest(values, lambda value: np.interp(value, x, cdf)).statistic

    assert distance(0.8) < 0.01
    assert distance(0.4) > 0.03


@pytest.mark.parametrize("t", [1e-6, 0.3, 20])
def test_the_edges_are_where_the_density_ends(t):
    system = ParticleSystem([-1, -1, 0, 0.1, 3], drift="-x")
    edges, outwards = exact.limit_edges(system, t), 1e-9 * np.array([-1, 1])
    assert not exact.limit_density(system, t, edges + outwards).any()
    assert exact.limit_density(system, t, edges - outwards).all()
    assert exact.limit_edges(system, [0, t]) == pytest.approx(np.array([[-1, 3], edges]))
