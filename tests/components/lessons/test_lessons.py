"""Each lesson shows what it claims, on its own seed; and where it says so, on others too."""

import functools
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from components import create_app
from components.figures import distribution
from components.lessons import LESSONS, TRACKS
from components.page.panels.distribution import exact_draws
from components.routes.link import open_link
from ncps_core import Scenario, convergence_study, exact, simulate, verdict
from ncps_core.frontend import DEFAULTS, Limits, read_link

from ...core.matrices import adjoint, normal
from ...diagnostics import codes
from ...processes import ROOT
from ..page.test_measure import finish, table

pytestmark = pytest.mark.slow
LIVE = [name for name, lesson in LESSONS.items() if "view" not in lesson.settings]
SERVICES = SimpleNamespace(settings=SimpleNamespace(limits=Limits()))


def scenario(name, tried=False, **changes):
    lesson = LESSONS[name]
    keys = lesson.settings | (lesson.experiment.changes if tried else {}) | changes
    return Scenario.parse({key: text for key, text in keys.items() if key in DEFAULTS})


@functools.cache
def run(name, tried=False, second=False, paths=1, frames=1001, **changes):
    s = scenario(name, tried, **changes)
    return simulate(s.system, s.T, s.dt, s.schemes[second], paths, s.seed, frames)


def both(name, **options):
    return [run(name, tried, **options) for tried in (False, True)]


def betas(name):
    return [scenario(name, tried).system.beta for tried in (False, True)]


def episodes(paths, under):
    """In how many tenths of the run some gap is this small."""
    return (np.diff(paths.x[0, 1:]).reshape(10, -1).min(axis=1) < under).sum()


def apart(name, tried):
    """The largest distance between the two schemes, as a share of the axis."""
    low, high = map(float, LESSONS[name].settings["axes"].split(",")[:2])
    return abs(run(name, tried).x - run(name, tried, second=True).x).max() / (high - low)


def test_every_lesson_has_a_test_and_one_track():
    assert {f"test_{name.replace('-', '_')}" for name in LESSONS} <= set(globals())
    assert sum(map(len, TRACKS.values())) == len(LESSONS)


@pytest.mark.parametrize("name", LIVE)
def test_the_held_axes_hold_both_runs_and_are_well_used(name):
    low, high, *gap = map(float, LESSONS[name].settings["axes"].split(","))
    seconds = range(len(scenario(name).schemes))
    runs = [paths for second in seconds for paths in both(name, second=second)]
    x = np.concatenate([paths.x.ravel() for paths in runs])
    if scenario(name).system.family.is_ring:
        x = np.angle(np.exp(1j * x))
    assert low < x.min() < x.max() < high
    assert np.ptp(x) > 0.75 * (high - low)
    assert not gap or all(gap[0] < paths.min_gap[0] for paths in runs)
    assert not gap or all(np.diff(paths.x[0]).min(axis=1).max() < gap[1] for paths in runs)


@pytest.mark.parametrize("name", sorted(set(LIVE) - set(TRACKS["The numerics"])))
def test_a_lesson_on_the_particles_is_computed_accurately(name):
    assert all(paths.error_estimate < 0.05 for paths in both(name))


@pytest.mark.parametrize("name", LIVE)
def test_only_a_lesson_on_a_schemes_error_has_a_warning(name):
    intended = {"refine": [True, False], "floor": [True, True], "too-wide": [True, True]}
    assert [bool(codes(paths, "warning")) for paths in both(name)] == intended.get(
        name, [False] * 2
    )


@pytest.mark.parametrize("link", (ROOT / "tests/samples/lessons-v1.txt").read_text().split())
def test_a_released_link_to_a_lesson_keeps_its_model(link):
    given = read_link(link)
    fields, view, problems = open_link(link, SERVICES)
    assert fields == DEFAULTS | {key: text for key, text in given.items() if key in DEFAULTS}
    assert (view["lesson"], problems) == (given["lesson"], [])


def test_a_link_with_another_model_is_not_cut_off_by_the_lessons_axes():
    held = ["axes" in open_link(f"lesson=beta&{keys}", SERVICES)[1] for keys in ("", "d=4", "d=40")]
    assert held == [True, True, False]


def test_free():
    free, repelled = both("free")
    assert (np.diff(free.x[0, -1]) < 0).sum() >= 2
    assert not repelled.crossed[0]
    assert not verdict(scenario("free", True).system).can_collide
    wiggles = [np.diff(paths.x[0], axis=0).ravel() for paths in (free, repelled)]
    assert np.corrcoef(wiggles)[0, 1] > 0.98


def test_matrix():
    """Against matrices made here. test_matrix_motion.py has those on a run's noise."""
    assert betas("matrix") == [1, 2]
    for tried, paths in enumerate(both("matrix", paths=2000, frames=2)):
        real, imaginary = np.random.default_rng(0).normal(size=(2, 2000, 5, 5))
        entries = real + 1j * tried * imaginary
        matrices = np.diag(paths.x[0, 0]) + (entries + entries.conj().transpose(0, 2, 1)) / 2
        mean = np.linalg.eigvalsh(matrices).mean(axis=0)
        assert paths.x[:, -1].mean(axis=0) == pytest.approx(mean, abs=0.08)


def test_beta():
    weak, strong = both("beta")
    assert betas("beta") == [1, 4]
    assert episodes(weak, 0.08) >= 3
    assert 0 < 10 * weak.min_gap[0] < strong.min_gap[0]
    assert np.all(np.diff([paths.min_gap for paths in both("beta", paths=50)], axis=0) > 0)


def test_touch():
    noisy, calm = both("touch")
    assert betas("touch") == pytest.approx([0.2, 3.2])
    assert [verdict(scenario("touch", t).system).can_collide for t in (0, 1)] == [True, False]
    assert episodes(noisy, 0.015) >= 5
    assert calm.min_gap[0] > 0.3
    assert not noisy.crossed[0]
    assert noisy.touch_probability[0] > 0.99
    assert calm.touch_probability[0] == 0


def test_crystal():
    still, shaken = both("crystal")
    zeros = np.outer(np.sqrt(2 * still.t), np.polynomial.hermite.hermroots([0] * 10 + [1]))
    assert betas("crystal") == [np.inf, 8]
    assert abs(still.x[0] - zeros).max() < 0.01 * zeros.max()  # the first step, from the point
    assert still.x[0, -1] == pytest.approx(zeros[-1], abs=0.002)
    assert abs(shaken.x[0] - zeros).max() > 0.4
    nearest = abs(shaken.x[0, 1:, :, None] - zeros[1:, None]).argmin(axis=2)
    assert (nearest == np.arange(10)).mean(axis=0).min() > 0.75


def test_semicircle():
    paths, radius = run("semicircle"), 2 * np.sqrt(100)
    late = paths.t > 0.1
    for outermost in (-paths.x[0, late, 0], paths.x[0, late, -1]):
        assert outermost == pytest.approx(radius * np.sqrt(paths.t[late]), rel=0.1)
    assert stats.kstest(paths.x[0, -1], stats.semicircular(0, radius).cdf).statistic < 0.025


def test_spacings():
    poisson, surmise = stats.expon, stats.chi(3, scale=np.sqrt(np.pi / 8))
    for paths, law in zip(both("spacings", paths=500, frames=2), (poisson, surmise), strict=True):
        gaps = np.diff(np.sort(paths.x[:, -1]))[:, 4:-4]
        assert stats.kstest((gaps / gaps.mean(axis=0)).ravel(), law.cdf).statistic < 0.03


def test_equilibrium():
    widths = [paths.x[0, paths.t > 2].std(axis=1) for paths in both("equilibrium")]
    assert widths[0] == pytest.approx(widths[0].mean(), rel=0.12)
    assert widths[1].mean() / widths[0].mean() == pytest.approx(0.5, abs=0.03)


def test_general():
    shared, separate = (np.diff(paths.x[0], axis=0) for paths in both("general"))
    assert np.corrcoef(shared.T)[np.triu_indices(6, 1)] == pytest.approx(0.9, abs=0.03)
    assert separate.std() == pytest.approx(shared.std(), rel=0.1)
    assert np.diff(separate).std() / np.diff(shared).std() == pytest.approx(3, abs=0.3)


def test_bridges():
    free, melon = both("bridges")
    assert [free.crossed[0], melon.crossed[0]] == [True, False]
    assert max(abs(paths.x[0, -1]).max() for paths in (free, melon)) < 0.15
    assert np.ptp(melon.x[0, 500]) > 2 * np.ptp(free.x[0, 500])
    # By Karlin and McGregor, bridges that never meet have the density of a Hermitian matrix's
    # eigenvalues, with the variance t(1 − t) in each of its d² directions.
    halfway = run("bridges", True, paths=400, frames=3).x[:, 1]
    assert (halfway**2).sum(axis=1).mean() == pytest.approx(7**2 / 4, rel=0.04)


def test_circle():
    def gaps(paths):
        angles = np.sort(paths.x[0, paths.t > 1] % (2 * np.pi))
        return np.diff(angles, append=angles[:, :1] + 2 * np.pi) / (2 * np.pi / 12)

    free, ring = map(gaps, both("circle"))
    assert betas("circle") == [0, 16]
    assert free[-1].max() > 2.5
    assert free.std() > 0.8
    assert ring.std() < 0.2


def test_hyperbolic():
    straight, bent = both("hyperbolic", paths=100, frames=5)
    speeds = (straight.x[:, 4] - straight.x[:, 1]).mean(axis=0) / 6
    assert speeds == pytest.approx([-4, -2, 0, 2, 4], abs=0.15)
    assert np.ptp(bent.x[:, 4].mean(0)) / np.ptp(bent.x[:, 1].mean(0)) == pytest.approx(2, abs=0.1)
    assert np.ptp(bent.x[0, 4]) < np.ptp(straight.x[0, 4]) / 2.5


def test_wishart():
    square, wide = both("wishart")
    assert 0 <= square.x[0, :, 0].min() <= square.x[0, :, 0].max() < 0.03 * square.x.max()
    assert wide.x[0, -1, 0] > 0.1 * wide.x.max()
    means = [paths.x[:, -1].mean() for paths in both("wishart", paths=400, frames=2)]
    assert means == pytest.approx([10, 50], rel=0.04)


def test_jacobi():
    even, pressed = (paths.x[0, paths.t > 0.05] for paths in both("jacobi"))
    assert 0 < even[:, 0].mean() < 0.05 < 0.93 < even[:, -1].mean() < 1
    assert pressed.mean() == pytest.approx(0.2, abs=0.02)
    assert pressed.max() < 0.65


def test_refine():
    assert [paths.steps for paths in both("refine")] == [4, 4 * 2**9]
    assert apart("refine", False) > 0.06
    assert apart("refine", True) < 0.006


def test_crossing():
    assert betas("crossing") == [1, 1]
    assert not verdict(scenario("crossing").system).can_collide
    for ours, tamed in zip(both("crossing"), both("crossing", second=True), strict=True):
        assert not ours.crossed[0]
        assert np.diff(tamed.x[0, -1]).min() < -0.7
    shares = [paths.crossed.mean() for paths in both("crossing", second=True, paths=2000, frames=2)]
    assert shares == pytest.approx([1 / 8, 1 / 8], abs=0.03)


def test_floor():
    assert verdict(scenario("floor").system).can_collide
    floor = 2 * np.sqrt(0.1 / 256)
    for paths, lowest in zip(both("floor"), (floor, floor / 16), strict=True):
        assert lowest * (1 - 1e-9) <= paths.min_gap[0] < 1.05 * lowest


def test_too_wide():
    ours, accurate = both("too-wide"), both("too-wide", second=True)
    assert not any(paths.crossed[0] for paths in ours + accurate)
    widths = np.array([[np.ptp(paths.x[0, -1]) for paths in runs] for runs in (ours, accurate)])
    before, after = widths[0] / widths[1] - 1
    assert before == pytest.approx(1 / 3, abs=0.05)
    assert 0 < after < 0.1
    assert widths[1, 1] == pytest.approx(widths[1, 0], rel=0.01)


def test_printed():
    assert apart("printed", True) >= apart("printed", False) > 0.2
    true = run("printed", True, scheme="semi-implicit").x
    assert abs(run("printed", True).x - true).max() < 0.02


def test_order():
    schemes = LESSONS["order"].experiment.changes["schemes"].split(",")
    study = convergence_study(scenario("order").system, 1, 2.0 ** -np.arange(4, 11), schemes)
    ours, printed, implicit = (study[name].errors for name in schemes)
    assert printed == pytest.approx(printed.mean(), rel=0.1)
    assert [study[name].order for name in schemes] == pytest.approx([0.7, 0, 0.7], abs=0.1)
    assert np.all((implicit < ours) & (ours < printed))
    assert ours[-1] < ours[0] / 10


def test_threshold():
    """The gap over √2 is a Bessel process of dimension 1 + β, which reaches 0 at the time
    gap²/(4G), for G of the gamma law with shape (1 − β)/2. At β = 0, that is reflection."""
    betas = np.arange(8) / 5
    for tried, T, percent in ((False, 1, 48), (True, 25, 89)):
        s = scenario("threshold", tried)
        assert (s.system.x0.tolist(), s.system.sigma, s.T) == ([-0.5, 0.5], 1, T)
        assert round(200 * stats.norm.sf(1 / np.sqrt(2 * T))) == percent
        law = np.r_[stats.gamma.sf(1 / (4 * T), (1 - betas[:5]) / 2), 0, 0, 0]
        question = LESSONS["threshold"].settings | {"measure_paths": "400"}
        rows = table(finish(create_app().server.test_client(), dict(s.fields), **question))
        assert rows["beta"].tolist() == betas.tolist()
        assert rows["exact"] == pytest.approx(law)
        assert ((rows["low"] <= law) & (law <= rows["high"])).all()
        assert (np.diff(rows["mean"][:6]) < 0).all()
        assert not rows["high"][5:].any()
        assert not rows["flagged"].any()


def test_rigidity():
    """Against the binomial law, and counts of the eigenvalues of Hermitian matrices."""
    independent = stats.binom(40, 10 / 40)
    assert (independent.var(), round(independent.std())) == (7.5, 3)
    noise = normal(np.random.default_rng(0), (2000, 40, 40), 2)
    eigenvalues = np.linalg.eigvalsh((noise + adjoint(noise)) / 2)

    def counts(x, L):  # in the middle window that holds L on average
        return (abs(x) < np.quantile(abs(x), L / 40)).sum(axis=1)

    count = int(LESSONS["rigidity"].settings["ensemble"])
    repelled = run("rigidity", True, paths=count, frames=2)
    assert (repelled.system.d, repelled.system.beta) == (40, 2)
    variances = np.array([counts(eigenvalues, L).var() for L in (2.5, 5, 10)])
    assert variances[-1] == pytest.approx(0.6, abs=0.05)
    assert np.diff(variances) == pytest.approx(np.log(2) / np.pi**2, abs=0.04)
    for x in (eigenvalues, repelled.x[:, -1]):
        assert np.isin(counts(x, 10), (9, 10, 11)).mean() > 0.9
    for tried, variance in ((False, 7.5), (True, 0.6)):
        s, paths = scenario("rigidity", tried), run("rigidity", tried, paths=count, frames=2)
        assert not codes(paths, "warning")
        views = distribution.views(s, paths.x[:, -1], exact_draws(s, lambda draw: draw()))
        points = views["number-variance"][0]["data"][0]
        assert (points["x"][-1], points["y"][-1]) == (10, pytest.approx(variance, rel=0.04))


def test_outlier():
    """Against the largest eigenvalues of diag(0, …, 0, a) plus a Hermitian Brownian matrix."""
    noise = normal(np.random.default_rng(0), (40, 100, 100), 2)
    noise = (noise + adjoint(noise)) / 2

    def edge(t):  # where Tracy and Widom's mean puts the bulk's largest
        return np.sqrt(t) * (20 - 1.77 / 100 ** (1 / 6))

    def top_two(a, t):
        start = np.diag(np.r_[np.zeros(99), a])
        return np.linalg.eigvalsh(start + np.sqrt(t) * noise)[:, -2:].mean(axis=0)

    for a, paths in zip((20, 8), both("outlier"), strict=True):
        assert paths.x[0, 0].tolist() == [0] * 99 + [a]
        assert (paths.system.gamma, paths.system.beta) == (1, 2)
        threshold = a**2 / 100
        for t in threshold * np.array([0.1, 0.25]):
            assert top_two(a, t) == pytest.approx([edge(t), a + 100 * t / a], rel=0.03)
        for t in threshold * np.array([1, 4, 16]):  # the line is 0, 25% and 112% past the edge
            assert top_two(a, t)[1] == pytest.approx(edge(t), rel=0.03)
        t, (bulk, outlier) = paths.t, paths.x[0, :, -2:].T
        law = np.where(t < threshold, a + 100 * t / a, 20 * np.sqrt(t))
        assert abs(outlier - law).max() < 2
        assert abs(outlier - exact.limit_edges(paths.system, t)[:, 1]).max() < 3
        if a == 20:
            assert (outlier - bulk).min() > 4
        else:
            usual = np.ptp(top_two(0, 1))  # the top gap, with no outlier
            assert (outlier - bulk)[t < 0.15].mean() > 3 * usual
            assert (outlier - bulk)[t > 0.64].mean() < 1.5 * usual


def test_wells():
    """With γd = 1, one cut ends at (8/3)^¼, and two cuts lie where x² is within √2 of 3."""
    edge, (inner, outer) = (8 / 3) ** 0.25, np.sqrt(3 + np.sqrt(2) * np.array([-1, 1]))
    assert np.round([edge, inner, outer], 2).tolist() == [1.28, 1.26, 2.10]
    one, two = (paths.x[0, -1] for paths in both("wells"))
    assert one[[0, -1]] == pytest.approx([-edge, edge], abs=0.08)
    assert np.diff(one).max() < 0.1
    for side in (-two[two < 0], two[two > 0]):
        assert abs(side.size - 50) <= 3
        assert [side.min(), side.max()] == pytest.approx([inner, outer], abs=0.1)
    x, split = np.linspace(-2.4, 2.4, 961), scenario("wells", True)
    support = abs(x[exact.limit_density(split.system, split.T, x) > 0])
    assert [support.min(), support.max()] == pytest.approx([inner, outer], abs=0.01)
    assert exact.limit_density(split.system, 0.6, 0) < exact.limit_density(split.system, 0.6, 1)
