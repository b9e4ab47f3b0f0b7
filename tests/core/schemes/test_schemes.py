import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from ncps_core import SCHEMES, ParticleSystem, simulate
from ncps_core._kernels.monitors.crossings import UNRESOLVED

from ... import by_the_book
from ...diagnostics import codes, the
from ..models import CONVERGENT, ORDER_KEEPING, dyson, random_gamma

WORKED_EXAMPLE = {
    "semi-discrete": [-0.884942831210, -0.349930098849, 0.455258288964, 2.318725969221],
    "semi-discrete-printed": [-1.097498556745, -0.388122600235, 0.617667944588, 2.407064540518],
    "tamed-euler": [-0.643318647283, -0.313753591665, 0.307254891634, 2.183815896952],
    "tamed-euler-sorted": [-0.651222105099, -0.317846340739, 0.313062438270, 2.191630221899],
    "euler": [-0.663734902606, -0.321983901232, 0.324987254851, 2.199842877112],
    "semi-implicit": [-0.723804824157, -0.299748441383, 0.381606905497, 2.181057688168],
    "neighbour-implicit": [-0.718080344337, -0.300747407290, 0.375234986282, 2.182704093471],
}


@pytest.mark.parametrize("scheme", WORKED_EXAMPLE)
@pytest.mark.parametrize(
    "drift",
    [
        "-x/2 + i/10",
        [f"-x/2 + 0.{i}" for i in range(1, 5)],
        lambda x, t: -x / 2 + np.arange(1, 5) / 10,
    ],
    ids=["formula", "list", "function"],
)
def test_worked_example(scheme, drift):
    gamma = [[0, 1, 0.5, 0.25], [1, 0, 2, 0.75], [0.5, 2, 0, 1.5], [0.25, 0.75, 1.5, 0]]
    sigma = [[1, 0, 0, 0], [0.5, 0.5, 0, 0], [0, 0.25, 1, 0], [0, 0, 0, 0.75]]
    system = ParticleSystem([-1, -0.25, 0.5, 2], gamma, sigma, drift)
    dW = [[[0.1, -0.2, 0.3, -0.1], [0.4, -0.3, -0.5, 0.2]]]
    run = simulate(system, T=1 / 8, dt=1 / 16, scheme=scheme, dW=dW)
    assert run.x[0, -1] == pytest.approx(WORKED_EXAMPLE[scheme], abs=1e-12)


@pytest.mark.parametrize("scheme", CONVERGENT)
@pytest.mark.parametrize(("d", "reach"), [(2, 1), (3, 2), (7, 1), (7, 3), (19, 18), (40, 0)])
@pytest.mark.parametrize("h", [1e-4, 0.05])
def test_one_step_matches_the_formulas(scheme, d, reach, h):
    generator = np.random.default_rng(d)
    x0 = np.cumsum(generator.uniform(0.08, 0.3, d))
    gamma = random_gamma(generator, d, reach) if reach else 0.7 * (1 - np.eye(d))
    sigma, dW = generator.normal(size=(d, d)) / d**0.5, generator.normal(size=(3, 1, d)) * h**0.5
    run = simulate(ParticleSystem(x0, gamma, sigma, "sin(x) + i"), h, h, scheme, 3, dW=dW)
    drift = np.sin(x0) + np.arange(1, d + 1)
    for path in range(3):
        expected = by_the_book.step(scheme, x0, gamma, drift, sigma @ dW[path, 0], h)
        assert run.x[path, 1] == pytest.approx(expected, abs=1e-11)


@given(
    scheme=st.sampled_from(ORDER_KEEPING),
    gaps=st.lists(st.sampled_from([0, 1e-9, 1e-4, 0.1, 3]), min_size=1, max_size=12),
    gamma=st.sampled_from([0.005, 0.1, 1, 30]),
    unequal=st.booleans(),
    dt=st.sampled_from([1e-6, 1e-3, 0.1]),
    seed=st.integers(0, 2**64 - 1),
)
@pytest.mark.slow
def test_order_is_kept(scheme, gaps, gamma, unequal, dt, seed):
    x0 = np.cumsum([0, *gaps])
    coupling = gamma * random_gamma(np.random.default_rng(seed), len(x0)) if unequal else gamma
    system = ParticleSystem(x0, coupling, drift="-x")
    run = simulate(system, 20 * dt, dt, scheme, paths=3, seed=seed)
    assert np.all(np.diff(run.x[:, 1:]) > 0)
    assert not run.crossed.any()
    assert not run.diverged.any()


def test_semi_discrete_gaps_stay_above_their_floor_and_reach_it():
    run = simulate(dyson(8, gamma=0.3), dt=0.01, paths=50)
    floor = 2 * np.sqrt(0.3 * 0.01)
    assert floor * (1 - 1e-12) <= run.min_gap.min() < floor * 1.001


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.slow
def test_share_of_crossings_in_one_step(scheme):
    opening = {
        "euler": 0.2,
        "tamed-euler": 0.2 / (1 + 0.1 * 2**0.5),
        "tamed-euler-sorted": 0.2 / 1.1,
    }
    run = simulate(ParticleSystem([0, 0.1]), 0.01, 0.01, scheme, paths=400_000)
    expected = norm.cdf(-(0.1 + opening[scheme]) / 0.02**0.5) if scheme in opening else 0
    assert run.crossed.mean() == pytest.approx(expected, abs=4 * (expected / 400_000) ** 0.5)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_two_particles_without_noise(scheme):
    run = simulate(ParticleSystem([0, 1], sigma=0), dt=1e-4, scheme=scheme)
    assert np.diff(run.x[0, -1]) == pytest.approx(5**0.5, abs=3e-4)


def test_semi_implicit_from_a_tiny_gap():
    run = simulate(ParticleSystem([0, 1e-8], sigma=0), 0.1, 0.1, "semi-implicit")
    assert np.diff(run.x[0, -1]) == pytest.approx((1e-8 + (1e-16 + 0.8) ** 0.5) / 2, rel=1e-13)


@pytest.mark.parametrize("beta", [2, 0.01])
def test_semi_implicit_solves_its_equation_from_many_tied_particles(beta):
    d, h = 1000, 1e-3
    dW = np.random.default_rng(0).normal(size=(1, 1, d)) * h**0.5
    z = simulate(ParticleSystem(np.zeros(d), beta / 2), h, h, "semi-implicit", dW=dW).x[0, 1]
    force = (beta / 2 * (1 - np.eye(d)) / (z[:, None] - z + np.eye(d))).sum(axis=1)
    assert np.all(np.diff(z) > 0)
    assert z - h * force == pytest.approx(dW[0, 0], abs=1e-10)


@pytest.mark.parametrize("scheme", ["semi-implicit", "neighbour-implicit"])
def test_gaps_under_the_resolution_are_reported(scheme):
    run = simulate(dyson(8, gamma=1e-25), scheme=scheme)
    assert run.diverged.all()
    assert not run.crossed.any()
    assert the(run, "diverged")._data["cause"] == UNRESOLVED


def test_neighbour_implicit_guards_against_a_start_of_tiny_gaps():
    system = ParticleSystem(np.arange(6) * 1e-7)
    guarded, implicit = (simulate(system, 0.01, 0.01, name) for name in ORDER_KEEPING[:0:-1])
    assert np.array_equal(guarded.x, implicit.x)
    assert "fell-back" in codes(guarded)


@pytest.mark.parametrize("scheme", [name for name in SCHEMES if name != "semi-implicit"])
def test_a_tied_start_takes_one_implicit_step(scheme):
    system = ParticleSystem([0, 0, 1])
    run, implicit = (simulate(system, 0.02, 0.01, name) for name in (scheme, "semi-implicit"))
    assert np.array_equal(run.x[0, 1], implicit.x[0, 1])
    assert not np.allclose(run.x[0, 2], implicit.x[0, 2], rtol=1e-6)
    assert np.isfinite(run.x).all()
    assert "implicit-start" in codes(run)


@pytest.mark.parametrize(("gap", "implicit"), [(0.0199, True), (0.0201, False)])
def test_semi_discrete_starts_implicitly_below_a_tenth_of_its_floor(gap, implicit):
    run = simulate(ParticleSystem([0, gap, 1]), 0.01, 0.01)
    assert ("implicit-start" in codes(run)) == implicit


def test_taming_survives_a_drift_whose_square_overflows():
    run = simulate(ParticleSystem([400, 401], sigma=0, drift="exp(x)"), 1, 1, "tamed-euler")
    assert run.x[0, 1] - run.x[0, 0] == pytest.approx(np.array([1, np.e]) / np.hypot(1, np.e))
