"""The steps of every family: against their formulas, at ties and walls, and at extreme scales."""

import math

import numpy as np
import pytest

from ncps_core import ParticleSystem, Scenario, simulate
from ncps_core.families import Circle, Hyperbolic, Jacobi, Wishart
from tests.families_by_the_book import Book

from ...diagnostics import codes

NAMES = ("circle", "hyperbolic", "wishart", "jacobi")
KEEP_ORDER = ("semi-discrete", "semi-implicit", "neighbour-implicit")
ROOM = {"circle": 2 * math.pi, "hyperbolic": 30, "wishart": 4, "jacobi": math.pi / 2}


def random_model(name, rng):
    d, gamma, sigma = int(rng.choice([2, 3, 4, 9, 20])), rng.uniform(0.3, 2), rng.uniform(0.3, 1)
    shares = rng.uniform(0.1, 1, d + 1) ** 2
    y = np.cumsum(shares)[:d] / shares.sum() * ROOM[name] * rng.choice([1, 1, 0.2])
    pairs = gamma * (1 - np.eye(d))
    if name in ("wishart", "jacobi"):
        walls = tuple(rng.uniform(0.05, 5, 1 + (name == "jacobi")))
        family = {"wishart": Wishart, "jacobi": Jacobi}[name](
            *((k + sigma**2 / 2) / gamma + d - 1 for k in walls)
        )
        book = Book(name, pairs, walls)
        return ParticleSystem(book.position(y), gamma, sigma, family=family), book, y
    if rng.random() < 0.5:
        weights = rng.uniform(0.2, 1, (d, d))
        pairs = pairs * (weights + weights.T)
    family = Circle() if name == "circle" else Hyperbolic()
    y += rng.choice([0, 100])
    return ParticleSystem(y, pairs, sigma, family=family), Book(name, pairs), y


@pytest.mark.parametrize("scheme", ["euler", *KEEP_ORDER])
@pytest.mark.parametrize("name", NAMES)
def test_a_step_follows_its_formula(name, scheme):
    rng = np.random.default_rng(1)
    for _ in range(30):
        system, book, y = random_model(name, rng)
        # Up to steps so long that the guard acts. semi-discrete would hand those over.
        h = book.gaps(y).min() ** 2 * 10 ** rng.uniform(-2, 0 if scheme == "semi-discrete" else 3)
        dW = rng.normal(0, math.sqrt(h), (3, 1, system.d))
        run = simulate(system, h, h, scheme, 3, dW=dW, check=False)
        for end, n in zip(run.x[:, -1], system.sigma * dW[:, 0], strict=True):
            expected = book.position(book.step(scheme, y, n, h))
            np.testing.assert_allclose(end, expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_euler_follows_its_formula_out_of_order(name):
    rng = np.random.default_rng(2)
    system, book, y = random_model(name, rng)
    dW = rng.normal(0, 30 if name == "hyperbolic" else 3, (1, 6, system.d))
    run = simulate(system, 6e-6, 1e-6, "euler", dW=dW, check=False)
    for n in system.sigma * dW[0]:
        y = book.step("euler", y, n, 1e-6)
    np.testing.assert_allclose(run.x[0, -1], book.position(y), rtol=1e-9)
    assert run.crossed[0]


@pytest.mark.parametrize("scheme", KEEP_ORDER)
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_the_order_and_the_domain_are_kept_at_extreme_scales(name, scheme):
    rng = np.random.default_rng(3)
    for _ in range(25):
        d, scale = int(rng.choice([2, 3, 7, 30])), 10.0 ** rng.uniform(-30, 4)
        if scheme == "semi-discrete" and name in ("circle", "jacobi"):
            scale = min(scale, 0.1)  # past that, e^{αh} leaves gaps below float64's resolution
        y = np.sort(rng.choice([0, 1, 2, 2.5, 3], d)) * min(scale, ROOM[name] / 3)
        spare = rng.choice([0, 0.3, 5])  # square real matrices, a wall that reflects, and neither
        m = d + spare
        family = {"wishart": f"wishart({m})", "jacobi": f"jacobi({m}, {m})"}.get(name, name)
        fields = {"family": family, "gamma": "0.5", "x0": Book(name, None).position(y)}
        system, dt = Scenario.parse(fields).system, scale**2 / d
        run = simulate(system, 12 * dt, dt, scheme, paths=5, check=False)
        low, high = system.family.domain
        assert not run.diverged.any(), (system, dt)
        assert not run.crossed.any()
        assert np.all(np.diff(run.x[:, 1:]) > 0)
        assert np.all((low <= run.x) & (run.x <= high))
        assert name != "circle" or np.all(np.ptp(run.x[:, 1:], axis=2) < 2 * math.pi)


def test_hyperbolic_particles_spread_past_the_range_of_an_exponential():
    system = ParticleSystem(np.arange(20.0), sigma=0, family=Hyperbolic())
    for scheme in ("euler", *KEEP_ORDER):
        x = simulate(system, 100, 0.05, scheme, frames=3, check=False).x[0]
        np.testing.assert_allclose((x[2] - x[1]) / 50, np.arange(-19, 20, 2), atol=0.05)


@pytest.mark.parametrize("scheme", ["semi-implicit", "neighbour-implicit"])
def test_a_wall_without_strength_holds_a_particle_and_lets_it_go(scheme):
    system = ParticleSystem([0.01, 0.99], 0.5, family=Jacobi(2, 2))
    run = simulate(system, 2e-6, 1e-6, scheme, dW=[[[-0.3, 0.3], [0.1, -0.1]]], check=False)
    assert run.x[0, 1].tolist() == [0, 1]
    np.testing.assert_allclose(run.x[0, 2], [np.sin(0.1) ** 2, np.cos(0.1) ** 2], rtol=1e-4)
    assert "wall-bias" in codes(run)
    assert run.min_gap[0] == 0


@pytest.mark.parametrize(
    ("family", "x0", "kicks", "pair"),
    [
        (Wishart(5), [0.01, 1, 4], [-0.2, 0, 0], [0, 1]),
        (Jacobi(5, 5), [0.1, 0.5, 0.99], [0, 0, 0.2], [3, 4]),
        (Circle(), [-3, 0, 3], [-0.2, 0, 0.2], [3, 1]),
    ],
)
@pytest.mark.parametrize("scheme", ["tamed-euler", "tamed-euler-sorted"])
def test_a_wall_and_the_closing_gap_count_as_crossings(scheme, family, x0, kicks, pair):
    system = ParticleSystem(x0, family=family)
    run = simulate(system, 3e-9, 1e-9, scheme, dW=[[kicks, [0] * 3, [0] * 3]], check=False)
    assert run.first_crossing_pair[0].tolist() == pair
    assert run.crossings[0] == 1
    expected = {0: -0.1, 1: 2 * math.pi - 6.4, 4: math.asin(0.1) - 0.2}[pair[0] and pair[1]]
    assert run.min_gap[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_a_path_does_not_depend_on_the_others(name):
    system = random_model(name, np.random.default_rng(4))[0]
    for scheme in ("tamed-euler", *KEEP_ORDER):
        alone, among = (simulate(system, 0.05, 0.01, scheme, n, check=False).x for n in (1, 19))
        np.testing.assert_array_equal(alone[0], among[0])


@pytest.mark.parametrize(
    ("family", "x0", "T", "mean"),
    [
        (Wishart(2), [0.1, 1], 1, 1.1 + 4),  # Σx₀ + βmd·σ²t
        (Jacobi(2, 5), [0.1, 0.6], 0.5, 4 / 7 + (0.7 - 4 / 7) * math.exp(-3.5)),
    ],
)
def test_semi_discrete_converges_at_a_wall_without_strength(family, x0, T, mean):
    system = ParticleSystem(x0, 0.5, family=family)
    run = simulate(system, T, 2e-4, paths=2000, frames=2, check=False)
    assert run.x[:, -1].sum(axis=1).mean() == pytest.approx(mean, rel=0.06)
