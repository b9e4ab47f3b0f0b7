"""The chance that the true particles touch, against references that share nothing with it."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, linalg, special

from ncps_core import ParticleSystem, Scenario, families, simulate
from ncps_core._run.live import touches_of

from ...diagnostics import codes, the
from ..run.test_simulate import chunks_of

BEST = "neighbour-implicit"


def ends(system, T=1.0, scheme=BEST, paths=6000, **settings):
    return simulate(system, T, T / 256, scheme, paths, frames=2, check=False, **settings)


def chance(*arguments, **settings):
    return ends(*arguments, **settings).touch_probability.mean()


def bessel_hits_zero(dimension, start, variance):
    return special.gammaincc(1 - dimension / 2, start**2 / (2 * variance))


@pytest.mark.parametrize("scheme", [BEST, "semi-implicit"])
@pytest.mark.parametrize(("beta", "gap"), [(0, 1), (0.1, 0.5), (0.5, 1), (0.9, 0.5)])
def test_two_particles_against_the_incomplete_gamma_function(beta, gap, scheme):
    system = ParticleSystem([0, gap], beta / 2)
    assert chance(system, 1, scheme) == pytest.approx(bessel_hits_zero(1 + beta, gap, 2), abs=0.02)


def test_correlated_noise_counts_by_the_gaps_own_variance():
    system = ParticleSystem([0, 2], 0.5, [[1, 0], [-1, 0]])
    assert chance(system) == pytest.approx(bessel_hits_zero(1.5, 2, 4), abs=0.02)


@pytest.mark.parametrize("beta", [0.5, 0.8])
def test_four_particles_against_the_system_at_two_minus_beta(beta):
    def vandermonde(x):
        return np.prod([x[..., j] - x[..., i] for j in range(4) for i in range(j)], axis=0)

    x0 = np.arange(4.0)
    dual = ends(ParticleSystem(x0, 1 - beta / 2), 0.5).x[:, -1]
    expected = 1 - np.mean((vandermonde(x0) / vandermonde(dual)) ** (1 - beta))
    assert chance(ParticleSystem(x0, beta / 2), 0.5) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    ("family", "density", "span", "gap"),
    [
        (families.Circle(), lambda g: np.sin(g / 2) ** 0.5, 2 * np.pi, 1.0),
        (families.Circle(), lambda g: np.sin(g / 2) ** 0.5, 2 * np.pi, 2 * np.pi - 0.7),
        (families.Hyperbolic(), lambda g: np.sinh(g) ** 0.5, 15, 1.0),
    ],
)
def test_other_families_against_the_gaps_backward_equation(family, density, span, gap):
    """u_t = (density·u′)′/density, absorbed at both ends, by finite volumes."""
    g = np.linspace(0, span, 301)
    flow = np.array([1 / integrate.quad(lambda s: 1 / density(s), *ab)[0] for ab in pairwise(g)])
    generator = np.diag(flow[1:-1], 1) + np.diag(flow[1:-1], -1) - np.diag(flow[1:] + flow[:-1])
    apart = linalg.expm(generator / (density(g[1:-1]) * g[1])[:, None]).sum(axis=1)
    system = ParticleSystem([0, gap], 0.25, family=family)
    assert chance(system) == pytest.approx(1 - np.interp(gap, g[1:-1], apart), abs=0.02)


@pytest.mark.parametrize("m", [3, 3.5])
def test_a_wall_against_the_dual_wishart_system(m):
    """With a = (m − d + 1)/2 at β = 1, det^(1 − a) is harmonic, and leads to 2 − a."""
    x0, a = np.array([0.3, 3, 9]), (m - 2) / 2
    dual = ends(ParticleSystem(x0, 0.5, family=families.Wishart(2 * (2 - a) + 2))).x[:, -1]
    expected = 1 - np.mean((x0.prod() / dual.prod(axis=1)) ** (1 - a))
    system = ParticleSystem(x0, 0.5, family=families.Wishart(m))
    assert chance(system) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    ("p", "q", "y0"), [(1.6, 9, [0.02, 0.8]), (9, 1.6, [0.8, np.pi / 2 - 0.02])]
)
def test_either_wall_of_jacobi_is_a_bessel_process_for_a_short_time(p, q, y0):
    system = ParticleSystem(np.sin(y0) ** 2, 1, family=families.Jacobi(p, q))
    assert chance(system, 1e-3) == pytest.approx(bessel_hits_zero(1.2, 0.02, 1e-3), abs=0.02)


def test_a_tie_has_touched_and_a_stopped_path_cannot_touch_later():
    assert (ends(ParticleSystem([0, 0, 1], 0.25), paths=5).touch_probability == 1).all()
    system = ParticleSystem([0, 1], 0.25)
    expected = bessel_hits_zero(1.5, 1, 2 * 0.25)
    assert chance(system, stop="t >= 0.25") == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("scheme", ["semi-discrete", "euler", BEST])
def test_it_is_zero_where_they_provably_never_touch(scheme):
    run = ends(ParticleSystem([0, 0, 1], 0.5), 1, scheme, paths=3)
    assert run.touch_probability.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("model", "scheme", "code"),
    [
        ({"gamma": 0.25}, "semi-discrete", "touches-need-implicit"),
        ({"gamma": 0.25, "sigma": "1 + sin(x)/2"}, BEST, "touches-unknown"),
        ({"gamma": 0.25, "drift": "-x/(1-t)"}, BEST, "touches-unknown"),
        ({"drift": "-x/(1-t)"}, BEST, "touches-unknown"),
    ],
)
def test_it_is_not_guessed(model, scheme, code):
    run = ends(ParticleSystem([0, 1], **model), 1, scheme, paths=2)
    assert (run.touch_probability, code in codes(run)) == (None, True)


def test_a_start_that_one_step_can_close_is_told_of_a_step_that_will_do():
    system = ParticleSystem([0, 0.05], 0.4)
    dt = the(ends(system, 0.25, paths=1), "touches-too-high")._data["dt"]
    run = simulate(system, 0.25, dt, BEST, 6000, frames=2)
    assert "touches-too-high" not in codes(run)
    expected = bessel_hits_zero(1.8, 0.05, 0.5)
    assert run.touch_probability.mean() == pytest.approx(expected, abs=0.02)


def test_a_live_run_has_it_whichever_scheme_plays():
    scenario = Scenario.parse({"d": "3", "x0": "0, 0.3, 0.6", "gamma": "0.4", "seed": "1"})
    pieces = [touches_of(chunk) for chunk in chunks_of(scenario, 301)]
    expected = simulate(scenario.system, scheme=BEST, seed=1).touch_probability[0]
    assert pieces[-1].chance == expected
    apart = np.prod(1 - np.concatenate([piece.in_frame for piece in pieces]))
    assert 0 < 1 - apart == pytest.approx(expected)
