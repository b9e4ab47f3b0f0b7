"""Each family's runs and laws, against real random matrices. Each test rejects a wrong law."""

import inspect

import numpy as np
import pytest
from scipy import integrate, stats

from ncps_core import ParticleSystem, Scenario, convergence_study, exact, families, simulate
from ncps_core.families import Circle, Hyperbolic, Jacobi, Wishart
from ncps_core.frontend import MatrixMotion

from .. import matrices
from ..matrices import least_p_value, ring_gaps
from ..models import ORDER_KEEPING, z_score


@pytest.fixture
def generator():
    return np.random.default_rng(0)


def final(system, T, scheme="neighbour-implicit", steps=1024, paths=3000):
    return simulate(system, T, T / steps, scheme, paths, frames=2, check=False).x[:, -1]


@pytest.mark.parametrize(
    ("x0", "m", "beta"), [([0, 0, 0], 4, 1), ([0, 1, 1], 3, 2), ([0.5, 1, 4], 8, 2)]
)
@pytest.mark.slow
def test_wishart_is_the_square_of_a_brownian_matrix(generator, x0, m, beta):
    def model(m):
        return ParticleSystem(x0, beta / 8, 0.5, "-x", family=Wishart(m))

    real = matrices.wishart(generator, 3000, np.divide(x0, np.e), m, beta, (1 - 1 / np.e) / 4)
    paths = np.array([exact.matrix_paths(model(m), [0.4, 1], seed)[1] for seed in range(300)])
    for sample in (
        final(model(m), 1, steps=2048),
        exact.sample_positions(model(m), 1, 3000),
        paths,
    ):
        assert least_p_value(real, sample) > 1e-3
    assert least_p_value(real, exact.sample_positions(model(m + 1), 1, 3000)) < 1e-6


def test_wisharts_bridge_against_its_run():
    """The drift on G's entries is half of that on X."""
    system = ParticleSystem([1, 2], drift="-2x/(1-t)", family=Wishart(3))
    ends = final(system, 0.75)
    assert exact.moments(system, 0.75)["ΣX"] == pytest.approx(3 / 16 + 12 * 3 / 16)
    assert least_p_value(ends, exact.sample_positions(system, 0.75, 3000)) > 1e-3
    assert least_p_value(ends, exact.sample_positions(system, 0.7, 3000)) < 1e-6


@pytest.mark.slow
def test_square_real_matrices_are_reached_slowly_at_the_wall(generator):
    """The wall has no push, and the step's bias there is of order √Δ."""
    system = ParticleSystem(np.zeros(3), 0.5, family=Wishart(3))
    real = matrices.wishart(generator, 3000, np.zeros(3), 3, 1)
    coarse, fine = (final(system, 1, steps=steps) for steps in (16, 4096))
    assert least_p_value(real[:, 1:], fine[:, 1:]) > 1e-3
    distances = [stats.ks_2samp(real[:, 0], run[:, 0]).statistic for run in (coarse, fine)]
    assert distances[1] < min(0.05, distances[0] / 4)


@pytest.mark.parametrize("scheme", ORDER_KEEPING)
def test_wisharts_sum_is_chi_squared(scheme):
    system = ParticleSystem([1, 3], 1.3, 1, family=Wishart(3.5))
    sums = final(system, 0.5, scheme, 2048).sum(axis=1)
    right, wrong = (stats.ncx2(2.6 * m * 2, 8, scale=0.5) for m in (3.5, 4))
    assert stats.kstest(sums, right.cdf).pvalue > 1e-3 > stats.kstest(sums, wrong.cdf).pvalue
    assert exact.moments(system, 0.5) == pytest.approx({"ΣX": right.mean()})
    values = np.linspace(-1, 30, 32)
    assert exact.moment_density(system, 0.5, values) == pytest.approx(right.pdf(values))


@pytest.mark.parametrize(("beta", "p", "q"), [(1, 4, 6), (2, 5, 3)])
def test_jacobi_settles_into_manova_matrices(generator, beta, p, q):
    system = ParticleSystem([0, 0, 1], beta / 8, 0.5, family=Jacobi(p, q))
    settled = final(system, 3 / beta, steps=4096, paths=2000)
    for sample in (settled, exact.sample_equilibrium(system, 2000)):
        assert least_p_value(sample, matrices.manova(generator, 3000, 3, p, q, beta)) > 1e-3
        assert least_p_value(sample, matrices.manova(generator, 3000, 3, p + 1, q, beta)) < 1e-6


@pytest.mark.parametrize("beta", [1, 2])
def test_the_circle_settles_into_haar_matrices(generator, beta):
    system = ParticleSystem(np.zeros(4), beta / 2, family=Circle())
    settled = np.sort(np.angle(np.exp(1j * final(system, 8, steps=4096, paths=2000))))
    right, wrong = (matrices.haar_angles(generator, 3000, 4, b) for b in (beta, 3 - beta))
    for sample in (settled, exact.sample_equilibrium(system, 2000)):
        assert least_p_value(sample, right) > 1e-3
        assert least_p_value(ring_gaps(sample), ring_gaps(right)) > 1e-3
        assert least_p_value(ring_gaps(sample), ring_gaps(wrong)) < 1e-6


@pytest.mark.parametrize("beta", [1, 2])
def test_hyperbolic_is_a_product_of_random_matrices(generator, beta):
    x0, steps = np.array([-0.5, 0, 0]), 100
    product = np.diag(np.exp(x0))
    for _ in range(steps):
        Z = matrices.normal(generator, (2000, 3, 3), beta) * np.sqrt(0.5 / steps)
        product = product + product @ (Z + Z @ Z / 2)
    real = np.sort(np.log(np.linalg.svd(product, compute_uv=False)))
    right, wrong = (
        final(ParticleSystem(x0, b / 2, family=Hyperbolic()), 0.5) for b in (beta, 1.2 * beta)
    )
    assert least_p_value(real, right) > 1e-3
    assert least_p_value(real, wrong) < 1e-6


MEANS = {
    "ΣX": lambda x: x.sum(axis=1),
    "‖X‖²": lambda x: (x**2).sum(axis=1),
    "Σexp(iX)": lambda x: np.exp(1j * x).sum(axis=1),
    "|Σexp(iX)|²": lambda x: abs(np.exp(1j * x).sum(axis=1)) ** 2,
    "Σexp(2X)": lambda x: np.exp(2 * x).sum(axis=1),
}
FAMILIES = [kind.defaults["family"] for kind in families.FAMILIES.values()]


@pytest.mark.parametrize("scheme", [*ORDER_KEEPING, "tamed-euler-sorted"])
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.slow
def test_every_familys_means(family, scheme):
    def model(gamma):
        start = {"d": "3", "x0": "0.1 0.3 0.5"} if "jacobi" in family else {"d": "3"}
        return Scenario.parse({"family": family, "gamma": gamma, "sigma": "0.8", **start})

    system, T = model("1").system, model("1").T / 4
    ends = final(system, T, scheme, 2048, 2000)
    right, wrong = exact.moments(system, T), exact.moments(model("1.5").system, T)
    assert right
    for name, mean in right.items():
        values = MEANS[name](ends)
        assert abs(z_score(values, mean)) < 3.5
        assert abs(z_score(values, wrong[name])) > 7


@pytest.mark.parametrize("family", FAMILIES)
def test_the_order_is_one_while_the_gaps_stay_wide(family):
    """At β = 8. The noise is additive in y, so only a wrong transform or drift would lower it."""
    scenario = Scenario.parse({"family": family, "d": "4", "sigma": "0.5"})
    dts = scenario.T * 2.0 ** -np.arange(6, 10)
    study = convergence_study(scenario.system, scenario.T, dts, ORDER_KEEPING, paths=32)
    assert [result.order for result in study.values()] == pytest.approx([1, 1, 1], abs=0.15)


@pytest.mark.parametrize(
    ("fields", "errors", "orders"),
    [
        ({"family": "circle"}, [0.12, 0.013], [0.50, 0.68]),
        ({"family": "hyperbolic"}, [0.17, 0.011], [0.56, 0.69]),
        ({"family": "wishart(10)"}, [8.3, 0.081], [0.62, 0.75]),
        ({"family": "jacobi(10, 12)", "T": "1/16"}, [0.030, 0.0031], [0.47, 0.64]),
    ],
)
@pytest.mark.slow
def test_errors_and_orders_at_beta_2_are_those_of_a_numpy_prototype(fields, errors, orders):
    scenario = Scenario.parse({"d": "8", **fields})
    dts, schemes = scenario.T * 4.0 ** -np.arange(2, 6), ["semi-discrete", "neighbour-implicit"]
    results = convergence_study(scenario.system, scenario.T, dts, schemes, paths=48).values()
    assert [result.errors[-1] for result in results] == pytest.approx(errors, rel=0.3)
    assert [result.order for result in results] == pytest.approx(orders, abs=0.1)


def fit(values, system, t):
    low, high = exact.limit_edges(system, t)
    x = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, 2001)) ** 2
    cdf = integrate.cumulative_trapezoid(exact.limit_density(system, t, x), x, initial=0)
    return stats.kstest(values.ravel(), lambda value: np.interp(value, x, cdf)).statistic


def test_many_particles_follow_marchenko_and_pastur():
    system = ParticleSystem(np.zeros(100), 0.3, 0.7, "-x/2", family=Wishart(250))
    ends = final(system, 1, steps=512, paths=2)
    assert fit(ends, system, 1) < 0.02 < 0.05 < fit(ends, system, 1.3)
    assert fit(exact.sample_equilibrium(system, 2), system, np.inf) < 0.02


def test_many_particles_follow_wachter():
    def model(p):
        return ParticleSystem(np.linspace(0.1, 0.9, 100), family=Jacobi(p, 300))

    ends = final(model(150), 0.01, steps=512, paths=2)
    assert fit(ends, model(150), np.inf) < 0.02 < 0.05 < fit(ends, model(190), np.inf)


def test_wisharts_largest_follows_tracy_widom(generator):
    system, s = ParticleSystem(np.zeros(40), family=Wishart(90)), np.linspace(-5, 2.5, 41)
    scaled = exact.edge_scaled(system, 2, matrices.wishart(generator, 600, system.x0, 90, 2, 2))

    def chance(beta):
        cdf = exact.tracy_widom_cdf(s, beta)
        return stats.kstest(scaled[:, -1], lambda value: np.interp(value, s, cdf)).pvalue

    assert chance(2) > 1e-3 > chance(1)


def answering(system):
    """The names of the laws that answer, of all that take a system."""
    given = {"t": 0.5, "x": 0.5, "gap": 0.5, "largest": 0.5, "value": 0.5, "paths": 2}
    names = set()
    for law in [MatrixMotion, *(getattr(exact, name) for name in exact.__all__)]:
        if "system" in (wanted := inspect.signature(law).parameters):
            arguments = {name: given[name] for name in wanted.keys() & given.keys()}
            try:
                law(system, **arguments | ({"t": [0.5]} if law is exact.matrix_paths else {}))
            except exact.NoExactLaw:
                continue
            names.add(law.__name__)
    return names


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"family": "circle"}, "moments sample_equilibrium mean_gap_ratio"),
        ({"family": "circle", "gamma": "0"}, "moments sample_equilibrium"),
        ({"family": "circle", "sigma": "0"}, "moments"),
        ({"family": "circle", "drift": "-x"}, "mean_gap_ratio"),
        ({"family": "jacobi(3, 3)"}, "moments sample_equilibrium mean_gap_ratio"),
        ({"family": "jacobi(3, 3)", "drift": "x(1-x)"}, "mean_gap_ratio"),
        ({"family": "wishart(2.5)", "x0": "1"}, "moments moment_density mean_gap_ratio"),
        (
            {"family": "wishart(3)"},
            "moments moment_density mean_gap_ratio sample_positions matrix_paths limit_density "
            "limit_edges edge_scaled",
        ),
        ({"family": "hyperbolic"}, "moments"),
        ({"family": "hyperbolic", "drift": "-x"}, ""),
        ({"gamma": "0"}, "moments moment_density second_moment sample_positions limit_density"),
    ],
)
def test_a_law_answers_only_where_it_is_true(fields, expected):
    system = Scenario.parse({"d": "2", "x0": "0", **fields}).system
    # Wherever there is repulsion, the limit density is at least computed.
    computed = {"limit_density"} if system.gamma else set()
    assert answering(system) == set(expected.split()) | computed


def test_without_repulsion_the_particles_are_independent():
    system, x = ParticleSystem([0, 0, 1], 0, 2, "-x"), np.linspace(-4, 4, 9)
    laws = stats.norm(system.x0 / np.e, np.sqrt(2 - 2 / np.e**2))
    ends = final(system, 1)
    assert least_p_value(ends, exact.sample_positions(system, 1, 3000)) > 1e-3
    assert stats.kstest(ends[:, 2], lambda value: laws.cdf(value[:, None])[:, 2]).pvalue > 1e-3
    assert exact.limit_density(system, 1, x) == pytest.approx(laws.pdf(x[:, None]).mean(axis=1))
    ring = ParticleSystem([0, 0, 1], 0, 2, family=Circle())
    ends = np.sort(np.angle(np.exp(1j * final(ring, 4, steps=4))))
    assert least_p_value(ends, exact.sample_equilibrium(ring, 3000)) > 1e-3
