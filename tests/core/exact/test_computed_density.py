"""The density where no formula is known, against closed forms and against noisy particles."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import integrate, ndimage, stats

from ncps_core import ParticleSystem, exact
from ncps_core.exact._computed_density import computed_density

from ..matrices import adjoint, normal


def model(drift="0", x0=0, d=100, **more):
    """γd = 1, and β = 2."""
    return ParticleSystem(x0, 1 / d, d**-0.5, drift, d=d, **more)


def root(values):
    return np.sqrt(np.maximum(values, 0))


def error(found, true):
    """As a share of the peak, away from the edges: by 2% of the range, on an even grid."""
    is_inside = ndimage.minimum_filter1d(true, true.size // 25) > 0.05 * np.quantile(true, 0.9)
    assert true[is_inside].sum() > 0.5 * true.sum()
    return abs(found - true)[is_inside].max() / true[is_inside].max()


def quartic(a, x):
    """In equilibrium under the drift ax − x³, with γd = 1 (Brézin, Itzykson, Parisi and Zuber)."""
    if a >= math.sqrt(2):
        return abs(x) * root(2 - (x**2 - a) ** 2) / np.pi
    edge = 2 * (a + math.sqrt(a**2 + 6)) / 3  # squared
    return (x**2 + edge / 2 - a) * root(edge - x**2) / np.pi


def distance(system, t, draws):
    """Kolmogorov's, from the density's own integral, which must be 1."""
    x, y = computed_density(system, t).curve()
    below = integrate.cumulative_trapezoid(y, x, initial=0)
    assert below[-1] == pytest.approx(1, abs=0.003)
    return stats.kstest(np.ravel(draws), lambda value: np.interp(value, x, below)).statistic


@pytest.mark.parametrize(
    "system",
    [
        model("-x"),
        model("x/2", [-2, -2, 0.5, 1, 3], 5),
        model("-x/(3.5 - t)", "even(-1, 1)", 3),
        model("-x", family="wishart(40)", d=20),
        model(family="wishart(20)", d=20),
    ],
    ids=["semicircle", "uneven", "bridge", "wishart", "hard-edge"],
)
def test_it_meets_the_formulas_at_all_times(system):
    for t in (0.01, 0.03, 0.1, 0.4, 0.7, 1, 2, 3):
        x = np.linspace(*exact.limit_edges(system, t), 1001)
        true = exact.limit_density(system, t, x)
        if (true > 0).mean() > 0.4:  # else this grid is too coarse for the islands
            assert error(computed_density(system, t)(x), true) < 0.015, t


@pytest.mark.parametrize("a", [0, 1, math.sqrt(2), 3], ids=["flat", "dip", "critical", "two-cuts"])
def test_a_quartic_well_settles_to_its_closed_form(a):
    x = np.linspace(-2.2, 2.2, 2001)
    assert integrate.trapezoid(quartic(a, x), x) == pytest.approx(1, abs=1e-3)
    found = exact.limit_density(model(f"{a}x - x^3"), 100, x)
    assert error(found, quartic(a, x)) < 0.005
    assert integrate.trapezoid(found, x) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("d", [3, 251])
def test_a_particle_on_the_ridge_is_shared_between_the_wells_and_leaves_a_hole(d):
    system, x = model("3x - x^3", "even(-1, 1)", d), np.linspace(-2.2, 2.2, 2001)
    found = exact.limit_density(system, 10, x)
    assert error(found, quartic(3, x)) < 0.005
    assert not found[(abs(x) < 1.25) | (abs(x) > 2.11)].any()


@pytest.mark.parametrize("family", ["dyson", "circle"])
def test_the_last_particles_to_leave_a_ridge_disturb_no_time(family):
    """They are far apart, and each is in turn an edge, a hole's end and on its own."""
    system = model("3sin(3x)", 0.1, 10, family=family)
    for t in np.linspace(0.3, 1.5, 121):
        x, y = computed_density(system, t).curve()
        assert integrate.trapezoid(y, x) == pytest.approx(1, abs=0.003)
        assert abs(np.diff(y)).max() < 0.25 * y.max()


@pytest.mark.parametrize("g", [0.3, 1])
def test_the_circle_wraps_and_settles_to_gross_and_wittens_law(g):
    """The drift gathers the particles about π, where the angles are cut."""
    x = np.linspace(0, 2 * np.pi, 1001)
    s = np.sin((x - np.pi) / 2)
    gapped = 2 * g / np.pi * root(1 - s**2) * root(1 / (2 * g) - s**2)
    true = gapped if g > 0.5 else (1 - 2 * g * np.cos(x)) / (2 * np.pi)
    system = model(f"{g}sin(x)", np.pi, family="circle")
    for turns in (0, -1, 3):
        found = exact.limit_density(system, 40, x + 2 * np.pi * turns)
        assert error(found, true) < 0.005
        assert not found[ndimage.maximum_filter1d(true, 9) == 0].any()


def test_jacobi_settles_to_wachters_law():
    system = model("0", 0.9, 20, family="jacobi(30, 60)")
    x = np.linspace(0, 1, 1001)
    assert error(exact.limit_density(system, 5, x), exact.limit_density(system, np.inf, x)) < 0.005


def test_hyperbolic_against_a_product_of_random_matrices():
    d, steps, generator = 100, 100, np.random.default_rng(0)
    product = np.eye(d)
    for _ in range(steps):  # each entry of the noise has E|·|² = 2γΔ
        noise = normal(generator, (d, d), 2)
        step = noise * np.sqrt(2 / d / steps / np.mean(abs(noise) ** 2))
        product = product @ (np.eye(d) + step + step @ step / 2)
    logarithms = np.log(np.linalg.svd(product, compute_uv=False))
    assert distance(model(family="hyperbolic"), 1, logarithms) < 0.02


def test_a_tilting_double_well_against_a_matrix_in_the_same_potential():
    """dH = b(H)dt + noise, by Euler's step in H's eigenbasis. The start is uneven, and tied."""
    d, steps, generator = 100, 400, np.random.default_rng(0)
    start = np.repeat([-1.0, 0.2], [30, 70])
    system, h, x = model("2x - x^3 + sin(3t)", start), 2 / steps, np.tile(start, (6, 1))
    for n in range(steps):
        noise = generator.normal(size=(len(x), d, d)) * math.sqrt(h / d / 2)
        moved = x + h * (2 * x - x**3 + np.sin(3 * n * h))
        x = np.linalg.eigvalsh(moved[..., None] * np.eye(d) + noise + adjoint(noise))
        if (n + 1) % 100 == 0:
            assert distance(system, (n + 1) * h, x) < 0.015


@pytest.mark.parametrize(
    ("drift", "centre"),
    [("300*(t > 0.7)*(t < 0.71)", 3), ("d/50", 2), ("5cos(10t)", math.sin(10) / 2)],
)
def test_a_drift_without_x_carries_the_semicircle_along(drift, centre):
    x = np.linspace(-2, 2, 1001)
    found = exact.limit_density(model(drift), 1, centre + x)
    assert error(found, root(4 - x**2) / (2 * np.pi)) < 0.01


def test_a_stiff_drift_is_followed():
    x = np.linspace(-1.3, 1.3, 1001)
    found = exact.limit_density(model("-10^8 x^3", 0.02), 1, x / 100) / 100
    assert error(found, quartic(0, x)) < 0.005


@pytest.mark.parametrize(
    ("system", "t", "words"),
    [
        (model("x^3", 1), 1, "before t ≈ 0.*escape"),  # without repulsion, at t = ½
        (model("-1/x", 0.5), 1, "before t ≈ 0.0"),
        (model("sqrt(1 - x)"), 1, "singular"),
        (model("-x^3", "even(-1, 1)"), 1e-4, "at t = 0.0001 its detail is too fine"),
        (model("-x^3"), math.inf, "the drift.*or a finite t"),
        (model("-i*x"), 1, "without i"),
        (model(lambda x: -(x**3)), 1, "not a Python function"),
        (ParticleSystem([0, 1], 0, drift="-x^3"), 1, "γ above 0"),
        (ParticleSystem([0, 1], sigma=[1, 2], drift="-x^3"), 1, "one σ"),
    ],
)
def test_what_cannot_be_trusted_is_refused(system, t, words):
    with pytest.raises(exact.NoExactLaw, match=words):
        exact.limit_density(system, t, 0.0)


def test_the_page_has_a_limit_on_its_time_which_python_has_not():
    system = model("-x^5")
    with pytest.raises(exact.NoExactLaw, match="more computing than this page allows"):
        computed_density(system, 0.01, seconds=-1)
    assert exact.limit_density(system, 0.01, 0) == pytest.approx(10 / np.pi, rel=0.005)


def test_the_answer_does_not_depend_on_what_was_asked_before_or_meanwhile():
    times, x = [0.3, 0.01, 0.2, 0.1], np.linspace(-1, 1, 9)
    # σ does not enter the limit, but makes these two models.
    first, second = (ParticleSystem([0] * 10, 0.1, sigma, "-x^3") for sigma in (0.1, 0.2))
    with ThreadPoolExecutor(4) as pool:
        at_once = list(pool.map(lambda t: exact.limit_density(first, t, x), times))
    for t, values in sorted(zip(times, at_once, strict=True), key=lambda pair: pair[0]):
        assert np.array_equal(exact.limit_density(second, t, x), values)
