"""The curves of Distributions, against laws that are known in closed form."""

import math
import re

import numpy as np
import pytest
from scipy import special, stats
from scipy.integrate import trapezoid

from components.figures import distribution
from components.figures.smoothing import smooth
from components.page.panels.distribution import VIEWS, exact_draws
from components.page.panels.overlays import overlay_answer
from ncps_core import Scenario, exact, simulate

from .test_figures import check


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


def test_wigners_surmise():
    s = np.linspace(0, 4, 9)
    real, complex_ = (distribution.wigner_surmise(beta, s) for beta in (1, 2))
    assert real == pytest.approx(np.pi / 2 * s * np.exp(-np.pi * s**2 / 4))
    assert complex_ == pytest.approx(32 / np.pi**2 * s**2 * np.exp(-4 * s**2 / np.pi))


AT_T, SETTLED = "Exact at this d", "Equilibrium at this d"


@pytest.mark.parametrize(
    ("fields", "positions", "largest"),
    [
        ({"x0": "0", "gamma": "2"}, [AT_T, "Semicircle"], [AT_T, "Tracy–Widom"]),
        ({"d": "2"}, [AT_T, "Large-d limit"], [AT_T]),
        ({"gamma": "2", "drift": "-4x", "T": "2"}, [SETTLED, "Large-d limit"], [SETTLED]),
        ({"gamma": "0"}, [AT_T, "Independent particles"], [AT_T]),
        ({"family": "wishart(9)", "x0": "0"}, [AT_T, "Marchenko–Pastur"], [AT_T, "Tracy–Widom"]),
        ({"family": "wishart(9)"}, [AT_T], [AT_T]),
        ({"family": "jacobi(9, 7)", "T": "0.2"}, [SETTLED, "Wachter"], [SETTLED]),
        ({"family": "circle", "T": "3"}, ["Uniform"], [SETTLED]),
        ({"family": "hyperbolic"}, [], []),
    ],
)
@pytest.mark.slow
def test_the_curves_follow_the_model_and_fit_its_bars(fields, positions, largest, monkeypatch):
    monkeypatch.setattr("components.page.panels.distribution._MAX_DRAWS", 8000)
    curves, _ = shown(1500, **{"d": "5", **fields})
    assert list(curves["positions"]) == ["Measured", *positions]
    assert list(curves["largest"]) == ["Measured", *largest]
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
