"""The curves of Distributions, against laws that are known in closed form."""

import math
import re

import numpy as np
import pytest
from scipy import special, stats
from scipy.integrate import trapezoid

from components import create_app
from components.figures import distribution
from components.figures.smoothing import smooth
from components.figures.spectra import OWN, own_levels
from components.page.panels.distribution import VIEWS, exact_draws
from components.page.panels.overlays import overlay_answer
from ncps_core import Scenario, exact, simulate

from ...processes import job_poll, wait_until
from .test_figures import check


@pytest.fixture(autouse=True)
def _no_limit_on_time(monkeypatch):
    """Or a slow processor would lose the computed curve."""
    monkeypatch.setattr("components.figures.distribution.DENSITY_SECONDS", np.inf)


def shown(paths=400, **fields):
    """The curves of each panel by name, and the captions."""
    scenario = Scenario.parse({"scheme": "neighbour-implicit", **fields})
    run = simulate(
        scenario.system, scenario.T, scenario.T / 256, scenario.scheme, paths, check=False
    )
    views = distribution.views(scenario, run.x[:, -1], exact_draws(scenario, lambda draw: draw()))
    assert views.keys() == VIEWS.keys()
    curves = {}
    for panel, (figure, _) in views.items():
        check(figure)
        curves[panel] = {t["name"]: np.array([t["x"], t["y"]], float) for t in figure["data"]}
    return curves, {panel: caption for panel, (_, caption) in views.items()}


def peaks(y):
    rises = np.sign(np.diff(y))
    return np.sum(np.diff(rises[rises != 0]) < 0)


@pytest.mark.parametrize(
    ("law", "domain"),
    [(stats.gumbel_r(1e6), ()), (stats.chi(3), (0,)), (stats.beta(2, 5), (0, 1))],
)
@pytest.mark.parametrize(("count", "error"), [(2000, 0.08), (100_000, 0.02)])
def test_smoothing_finds_the_density(law, domain, count, error):
    x, y = smooth(law.rvs((count, 1), np.random.default_rng(0)), *domain)
    assert abs(y - law.pdf(x)).max() < error * y.max()
    assert peaks(y) == 1


def test_what_cannot_be_smoothed_gets_no_curve():
    generator = np.random.default_rng(0)
    noise = generator.normal(size=(5000, 1))
    assert smooth(noise + 3 * generator.choice([-1, 1], noise.shape)) is None
    assert smooth(noise[:100]) is None
    assert smooth(np.ones_like(noise)) is None


@pytest.mark.slow
def test_the_exact_positions_are_the_sum_of_hermite_functions():
    x, y = shown(d="5", x0="0")[0]["positions"]["Exact at this d"]
    squares = sum(special.eval_hermitenorm(n, x) ** 2 / math.factorial(n) for n in range(5))
    assert y == pytest.approx(squares * stats.norm.pdf(x) / 5, abs=0.003)


def test_a_gap_that_has_a_largest_size_gets_no_spike_there():
    """Two particles on a ring: the gap has the density sin²(g/2)/π, and the smaller is under π."""
    curves = shown(d="2", family="circle", T="5")[0]
    for panel, weight in (("smallest", 2), ("largest", 2), ("spacings", 1)):
        gap, density = curves[panel]["Equilibrium at this d"]
        assert density == pytest.approx(weight * np.sin(gap / 2) ** 2 / np.pi, abs=0.06)


@pytest.mark.parametrize(("gamma", "is_far"), [("1/d", True), ("1", False)])
@pytest.mark.slow
def test_a_limit_that_the_noise_outweighs_says_so(gamma, is_far):
    fields = {"d": "50", "x0": "0", "gamma": gamma}
    scenario = Scenario.parse(fields)
    largest = exact.sample_positions(scenario.system, 1, 200)[:, -1].mean()
    assert (largest > 1.2 * exact.limit_edges(scenario.system, 1)[1]) == is_far
    notes = overlay_answer(scenario, fields, ["edge"])[0]["notes"]
    for words in (shown(40, **fields)[1]["positions"], " ".join(notes)):
        assert ("Here βd = 2, so the noise spreads" in words) == is_far


@pytest.mark.slow
def test_the_curves_of_many_particles_have_one_peak_and_lie_by_their_limits():
    curves, captions = shown(40, d="50", x0="0")
    assert "ripples" not in captions["positions"]
    for panel, limit in (("largest", "Tracy–Widom"), ("spacings", "Wigner's surmise")):
        x, y = curves[panel]["Exact at this d"]
        assert peaks(y) == 1
        assert abs(y - np.interp(x, *curves[panel][limit])).max() < 0.08 * y.max()
    x, y = curves["positions"]["Exact at this d"]
    inside = abs(x) < 11
    assert y[inside] == pytest.approx(stats.semicircular(0, 200**0.5).pdf(x[inside]), rel=0.015)
    r, y = curves["gap-ratio"]["Exact at this d"]
    surmise = 81 * 3**0.5 / (2 * np.pi) * (r + r**2) ** 2 / (1 + r + r**2) ** 4  # Atas et al.
    assert y == pytest.approx(surmise, abs=0.06)


@pytest.mark.slow
def test_a_crystal_keeps_a_peak_for_each_particle():
    curves, captions = shown(4, d="20", x0="0", sigma="0.4")
    x, y = curves["positions"]["Exact at this d"]
    assert "ripples are real" in captions["positions"]
    assert peaks(np.interp(np.linspace(x[0], x[-1], 150), x, y)) == 20


@pytest.mark.parametrize(("gamma", "law", "other"), [("0", 1, 0), ("1", 0, 1)])
@pytest.mark.slow
def test_repulsion_moves_the_spacings_from_poisson_to_wigner(gamma, law, other):
    s = np.linspace(0, 3.5, 351)
    laws = [distribution.wigner_surmise(2, s), np.exp(-s)]
    x, y = shown(d="20", x0="0", gamma=gamma)[0]["spacings"]["Measured"]
    right, wrong = (abs(y - np.interp(x, s, laws[n])).mean() for n in (law, other))
    assert right < 0.03 < 0.1 < wrong


def test_a_few_paths_unfold_an_uneven_density():
    scenario = Scenario.parse({"family": "wishart(d)", "d": "400", "x0": "0"})
    rows = exact.sample_positions(scenario.system, 1, 10)
    bars = distribution.views(scenario, rows, "nothing")["spacings"][0]["data"][0]
    variance = np.average((np.array(bars["x"]) - 1) ** 2, weights=bars["y"])
    assert variance == pytest.approx(0.18, abs=0.025)  # Gaudin's. One mean for all gaps gives 0.3


def test_a_sharp_bessel_law_is_drawn_whole():
    x, y = shown(d="2", sigma="1e-4")[0]["spacings"]["Bessel law"]
    assert trapezoid(y, x) == pytest.approx(1, abs=0.01)
    assert x[y.argmax()] == pytest.approx(8**0.5, abs=1e-4)


def test_a_computed_limit_says_so_and_is_doubted_under_much_noise_on_the_circle_too():
    caption = shown(family="circle", d="3", gamma="0.1", T="0.1")[1]["positions"]
    assert "It is computed, and not a formula" in caption
    assert "Here βd = 0.6" in caption


def test_wigners_surmise():
    s = np.linspace(0, 4, 9)
    real, complex_ = (distribution.wigner_surmise(beta, s) for beta in (1, 2))
    assert real == pytest.approx(np.pi / 2 * s * np.exp(-np.pi * s**2 / 4))
    assert complex_ == pytest.approx(32 / np.pi**2 * s**2 * np.exp(-4 * s**2 / np.pi))


AT_T, SETTLED = "Exact at this d", "Equilibrium at this d"
COMPUTED = "Computed limit"


@pytest.mark.parametrize(
    ("fields", "positions", "largest"),
    [
        ({"x0": "0", "gamma": "2"}, [AT_T, "Semicircle"], [AT_T, "Tracy–Widom"]),
        ({"d": "2"}, [AT_T, "Large-d limit"], [AT_T]),
        ({"gamma": "2", "drift": "-4x", "T": "2"}, [SETTLED, "Large-d limit"], [SETTLED]),
        ({"gamma": "0"}, [AT_T, "Independent particles"], [AT_T]),
        ({"family": "wishart(9)", "x0": "0"}, [AT_T, "Marchenko–Pastur"], [AT_T, "Tracy–Widom"]),
        ({"family": "wishart(9)"}, [AT_T, COMPUTED], [AT_T]),
        ({"family": "jacobi(9, 7)", "T": "0.2"}, [SETTLED, "Wachter", COMPUTED], [SETTLED]),
        ({"family": "circle", "T": "3"}, ["Uniform", COMPUTED], [SETTLED]),
        ({"family": "hyperbolic"}, [COMPUTED], []),
    ],
)
@pytest.mark.slow
def test_the_curves_follow_the_model_and_fit_its_bars(fields, positions, largest, monkeypatch):
    monkeypatch.setattr("components.page.panels.distribution._MAX_DRAWS", 8000)
    curves, _ = shown(1500, **{"d": "5", **fields})
    assert list(curves["positions"]) == ["Measured", *positions]
    assert list(curves["largest"]) == ["Measured", *largest]
    del curves["number-variance"]  # it is no density
    for panel in curves.values():
        for name, (x, y) in panel.items():
            if name != "Measured":
                assert trapezoid(y, x) == pytest.approx(1, abs=0.035)
            if name in (AT_T, SETTLED, "Non-central χ²", "Bessel law", "Uniform"):
                centres, heights = panel["Measured"]
                between = abs(np.interp(centres, x, y) - heights).sum() * np.diff(centres)[0]
                assert between < 0.16


@pytest.mark.slow
def test_the_caption_shows_a_schemes_bias():
    def distance(scheme):
        caption = shown(d="20", x0="0", scheme=scheme)[1]["moment"]
        assert "exact mean is 400." in caption
        mean, error = map(float, re.search(r"Measured: (\S+) ± (\S+)", caption).groups())
        return abs(mean - 400) / error

    assert distance("neighbour-implicit") < 3 < 20 < distance("semi-discrete")


@pytest.mark.parametrize(
    "fields",
    [
        {"family": "wishart(d)", "gamma": "0.5", "x0": "0"},
        {"family": "jacobi(d, d)", "gamma": "0.5", "scheme": "euler"},
        {"family": "jacobi(d, d)", "sigma": "0"},
        {"family": "circle", "d": "2", "gamma": "0", "x0": "0"},
        {"family": "circle", "gamma": "decay(1, 2)", "scheme": "euler"},
        {"family": "hyperbolic", "T": "100"},
        {"family": "hyperbolic", "x0": "-1000"},
        {"x0": "0", "gamma": "0", "sigma": "0"},
        {"x0": "0", "gamma": "1e-4"},
        {"x0": "0", "sigma": "1e-9"},
        {"x0": "0", "drift": "-x/(1-t)"},
        {"T": "1e-12"},
        {"d": "2", "T": "1e-30", "x0": "0 1e-40", "gamma": "0.01", "scheme": "euler"},
    ],
    ids=str,
)
@pytest.mark.slow
def test_awkward_models_still_get_figures(fields, monkeypatch):
    monkeypatch.setattr("components.page.panels.distribution._MAX_DRAWS", 400)
    _, captions = shown(40, **{"d": "4", **fields})
    assert not re.search(r"\b(nan|inf)\b", " ".join(captions.values()))


@pytest.mark.parametrize(
    ("fields", "law", "names"),
    [
        ({"x0": "0"}, lambda L: exact.number_variance(L, 2), [AT_T, "Large matrices, β = 2"]),
        ({"x0": "0", "gamma": "0"}, lambda L: L * (1 - L / 24), [AT_T]),
        (
            {"family": "circle", "gamma": "0.5", "T": "3"},
            lambda L: exact.number_variance(L, 1),
            [SETTLED, "Large matrices, β = 1"],
        ),
    ],
)
@pytest.mark.slow
def test_the_number_variance_follows_its_law(fields, law, names):
    curves = shown(d="24", **fields)[0]["number-variance"]
    assert list(curves) == ["Measured", *names, "Poisson"]
    for name in ("Measured", *names):
        L, variance = curves[name]
        assert L[-1] == 6
        assert variance == pytest.approx(law(L), rel=0.1)


def test_a_few_particles_get_no_number_variance_of_large_matrices():
    curves, captions = shown(d="6", x0="0")
    assert list(curves["number-variance"]) == ["Measured", AT_T, "Poisson"]
    assert "d ≥ 10" in captions["number-variance"]


def test_own_levels_stand_beside_the_model():
    scenario, generator = Scenario.parse({"d": "20", "x0": "0"}), np.random.default_rng(0)
    rows = exact.sample_positions(scenario.system, 1, 100)

    def own_curves(levels):
        views = distribution.views(scenario, rows, "nothing", own=own_levels(levels))
        traces = {name: t for name, (f, _) in views.items() for t in f["data"] if t["name"] == OWN}
        return {name: np.array([t["x"], t["y"]]) for name, t in traces.items()}, views

    curves, views = own_curves(generator.normal(size=400_000))
    laws = {
        "spacings": lambda s: np.exp(-s),
        "gap-ratio": lambda r: 2 / (1 + r) ** 2,
        "number-variance": lambda L: L,
    }
    assert curves.keys() == laws.keys()
    for name, (x, y) in curves.items():
        check(views[name][0])
        assert y == pytest.approx(laws[name](x), rel=0.08, abs=0.01)
        assert "β = 0.0" in views[name][1]

    curves, views = own_curves(np.r_[generator.random(500), 5 + generator.random(500)])
    assert list(curves) == ["gap-ratio"]
    assert "cannot be unfolded" in views["spacings"][1]


@pytest.mark.parametrize(("drift", "has_hole"), [("3x - x^3", True), ("-x^3", False)])
def test_the_panels_of_gaps_tell_of_a_hole_in_the_density(drift, has_hole):
    """With γd = 1, the equilibrium under ax − x³ has a hole from a = √2 on."""
    fields = {"d": "20", "gamma": "0.05", "sigma": "0.2", "drift": drift, "T": "3", "dt": "0.01"}
    question = job_poll(
        "ensemble", fields=fields | {"scheme": "neighbour-implicit"}, ensemble="200"
    )
    client = create_app().server.test_client()

    def finished():
        answer = client.post("/api/job", json=question).json
        return answer["state"] == "finished" and answer

    told = {name for name, words in wait_until(finished)["doubts"].items() if "a hole" in words}
    assert told == ({"spacings", "gap-ratio", "number-variance"} if has_hole else set())


def test_own_levels_in_two_bands_are_said_to_be():
    noise = np.random.default_rng(0).normal(size=(2, 200, 15, 15))
    lower, upper = np.linalg.eigvalsh(noise + noise.swapaxes(2, 3))
    assert "has a hole" in own_levels(np.c_[lower, upper + 100]).sentences["number-variance"]
    independent = np.random.default_rng(0).random((10, 2000))
    assert not any("hole" in words for words in own_levels(independent).sentences.values())
