"""Bridges and equilibrium on the line."""

import numpy as np
import pytest
from scipy import integrate, stats

from ncps_core import ParticleSystem, exact, simulate

from ..matrices import least_p_value, normal
from ..models import z_score

BRIDGE = ParticleSystem(np.zeros(3), 0.5, 1, "-x/(1-t)")


def test_a_bridge_is_the_driftless_motion_on_another_clock():
    free, t = ParticleSystem(np.zeros(3), 0.5), np.array([0, 0.25, 0.9, 1])
    for law in (exact.hermite_paths, exact.semicircle_edges, exact.limit_edges):
        assert law(BRIDGE, t) == pytest.approx(law(free, t * (1 - t)))
    assert exact.matrix_paths(BRIDGE, [0.5, 1, 1])[1:] == pytest.approx(0)
    with pytest.raises(exact.NoExactLaw, match="end at t = 1"):
        exact.second_moment(BRIDGE, 1.01)
    for law in (exact.limit_density, exact.semicircle_density, exact.edge_scaled):
        with pytest.raises(exact.NoExactLaw, match="not all at one point"):
            law(BRIDGE, 1, 0)


def test_bridges_against_a_matrix_that_is_tied_down():
    early, late = normal(np.random.default_rng(0), (2, 3000, 3, 3), 1)
    tied = 0.25 * np.sqrt(0.75) * early - 0.75 * np.sqrt(0.25) * late  # B(¾) − ¾B(1)
    real = np.linalg.eigvalsh((tied + tied.swapaxes(1, 2)) / 2)
    run = simulate(BRIDGE, 0.75, 2**-10, "neighbour-implicit", 3000, frames=2)
    paths = [exact.matrix_paths(BRIDGE, [0.5, 0.75], seed)[1] for seed in range(300)]
    for sample in (run.x[:, -1], exact.sample_positions(BRIDGE, 0.75, 3000), np.array(paths)):
        assert least_p_value(real, sample) > 1e-3
    assert least_p_value(real, exact.sample_positions(BRIDGE, 0.5, 3000)) < 1e-6


@pytest.mark.parametrize(
    ("drift", "theta", "end"),
    [
        ("x/(t-2)", 1, 2),
        ("-x/(0.6-2t)", 0.5, 0.3),
        ("-3x/(1e9-t)", 3, 1e9),
        ("-x/d/(pi-t)", 0.5, np.pi),
    ],
)
def test_a_bridge_of_any_strength_and_length_from_any_start(drift, theta, end):
    def slope(share, moment):
        return 4 * end - 2 * theta * moment / (1 - share)

    expected = integrate.solve_ivp(slope, (0, 0.8), [5.0], rtol=1e-10).y[0, -1]
    system = ParticleSystem([1, 2], drift=drift)
    assert exact.second_moment(system, 0.8 * end) == pytest.approx(expected)
    assert exact.second_moment(system, end) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    "drift",
    ["x/(1-t)", "-x/(1+t)", "(1-x)/(1-t)", "-x/(1-t t)", "-i x/(1-t)", "-x/max(1-t, 0.001)"],
)
def test_what_is_only_like_a_bridge_has_no_law(drift):
    with pytest.raises(exact.NoExactLaw, match="the drift"):
        exact.second_moment(ParticleSystem([0, 0], drift=drift), 0.5)


def test_equilibrium_forgets_the_start():
    def model(theta):
        return ParticleSystem([-1, 0, 3], 1.7, 1, f"-{theta}x")

    settled = simulate(model(4), 2, 2**-10, "neighbour-implicit", 2000, frames=2).x[:, -1]
    assert least_p_value(settled, exact.sample_equilibrium(model(4), 4000)) > 1e-3
    assert least_p_value(settled, exact.sample_equilibrium(model(5), 4000)) < 1e-6
    radius, x = 2 * np.sqrt(1.7 * 3 / 8), np.linspace(-2, 2, 9)
    assert exact.limit_edges(model(4), np.inf) == pytest.approx([-radius, radius])
    semicircle = stats.semicircular(0, radius).pdf(x)
    assert exact.limit_density(model(4), np.inf, x) == pytest.approx(semicircle)
    for system in (model(0), BRIDGE):
        with pytest.raises(exact.NoExactLaw, match="θ above 0"):
            exact.sample_equilibrium(system, 1)


def test_the_squared_norm_is_chi_squared_for_any_gamma():
    system = ParticleSystem([-1, 0, 2], "1/abs(i-j)", 1.1, "-x/2")
    run = simulate(system, 1, 2**-10, "neighbour-implicit", 4000, frames=2)
    squares, scale = (run.x[:, -1] ** 2).sum(axis=1), 1.21 * (1 - np.exp(-1))
    right, wrong = (stats.ncx2(3 + k / 1.21, 5 / np.e / scale, scale=scale) for k in (5, 6))
    assert stats.kstest(squares, right.cdf).pvalue > 1e-3 > stats.kstest(squares, wrong.cdf).pvalue
    values = np.linspace(-1, 30, 32)
    assert exact.moment_density(system, 1, values) == pytest.approx(right.pdf(values))
    assert abs(z_score(squares, exact.moments(system, 1)["‖X‖²"])) < 3.5
