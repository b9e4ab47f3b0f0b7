"""The figures, without a browser."""

import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from components.figures import distribution, heat_map, live_axes
from components.figures import study as study_figures
from components.page.panels.overlays import OVERLAYS, overlays
from ncps_core import SCHEMES, Scenario, convergence_study, simulate

AWKWARD = [
    {},
    {"d": "2"},
    {"d": "3", "x0": "0", "sigma": "0"},
    {"x0": "10 11", "drift": "x^3"},
    {"d": "2", "gamma": "1e-30", "sigma": "0"},
    {"d": "4", "gamma": "decay(1, 2)", "sigma": "1 + x^2/9"},
    {"d": "4", "gamma": "1e50", "T": "1e-30"},
    {"d": "3", "x0": "0", "drift": "400x"},
]


def check(figure):
    """No NaN, and nothing that Plotly does not know."""
    text = json.dumps({key: figure[key] for key in ("data", "layout")}, allow_nan=False)
    assert go.Figure(json.loads(re.sub(r"var\(--[\w-]+\)", "red", text))).layout.font.color == "red"


@pytest.mark.parametrize("fields", AWKWARD, ids=str)
@pytest.mark.slow
def test_every_figure_of_an_awkward_model(fields):
    scenario = Scenario.parse(fields | {"dt": f"{fields.get('T', 1)}/32"})
    system, T = scenario.system, scenario.T
    study = convergence_study(system, T, [T / 4, T / 16], list(SCHEMES), paths=12)
    check(study_figures.errors(study, scenario.dt))
    check(study_figures.times(study))
    check(study_figures.crossings(study))
    check(study_figures.bias(study))
    for layout in live_axes.figures(scenario).values():
        check({"data": overlays(scenario, list(OVERLAYS))[0], "layout": layout})
    positions = np.sort(simulate(system, T, scenario.dt, "tamed-euler", 60).x[:, -1])
    for figure, _ in distribution.views(scenario, positions, "something").values():
        check(figure)


def test_the_error_figure_shows_the_study_and_true_guide_slopes():
    study = convergence_study(Scenario.parse({}).system, dts=[2**-4, 2**-5, 2**-6], paths=32)
    figure = study_figures.errors(study, 0.01)
    for trace, result in zip(figure["data"], study.values(), strict=True):
        assert trace["y"] == result.errors.tolist()
        assert np.add(trace["y"], trace["error_y"]["array"]) == pytest.approx(
            result.error_intervals[:, 1]
        )
        assert f"order {result.order:.2f}" in trace["name"]
    guides = [s for s in figure["layout"]["shapes"] if s["x0"] != s["x1"]]
    slopes = [np.log(s["y1"] / s["y0"]) / np.log(s["x1"] / s["x0"]) for s in guides]
    assert slopes == pytest.approx([0.25, 0.5, 1])


def test_errors_that_rest_on_a_few_paths_get_no_order_and_no_bar():
    scenario = Scenario.parse({"d": "2"})
    schemes = ["tamed-euler", "semi-discrete-printed"]
    study = convergence_study(scenario.system, 1, 2.0 ** -np.arange(4, 11), schemes)
    tamed, printed = study_figures.errors(study, 0.01)["data"]
    assert tamed["name"] == "Tamed Euler: no slope (its errors rest on a few paths)"
    assert re.search(r": order -?0\.0\d \(", printed["name"])
    for trace in (tamed, study_figures.bias(study)["data"][0]):
        assert trace["error_y"]["array"] == [None] * 7
        assert all(symbol.endswith("-open") for symbol in trace["marker"]["symbol"])
    assert None not in printed["error_y"]["array"]


def test_the_floor_uses_the_weakest_neighbours_and_the_real_step():
    scenario = Scenario.parse({"gamma": "[0 4 0.1; 4 0 1; 0.1 1 0]", "dt": "0.3"})
    assert live_axes.figures(scenario)["gap"]["shapes"][0]["y0"] == pytest.approx(1)


def test_an_overlay_appears_only_where_it_holds():
    traces, options = overlays(Scenario.parse({}), list(OVERLAYS))
    assert [trace["name"] for trace in traces] == [OVERLAYS["edge"], OVERLAYS["matrix"]]
    assert "needs all particles to start at one point" in options[1]["label"]
    traces, options = overlays(Scenario.parse({"x0": "0", "gamma": "2"}), list(OVERLAYS))
    assert max(filter(None, traces[0]["y"])) == pytest.approx(8)
    assert len(traces) == 2
    assert "1 or 2" in options[2]["label"]


@pytest.mark.parametrize(
    ("fields", "names", "highest"),
    [
        ({"family": "wishart(4d)", "x0": "0"}, ["Edges for large d", OVERLAYS["matrix"]], 144),
        ({"family": "jacobi(2d, 2d)"}, ["Edges for large d, in equilibrium"], 0.5 + 3**0.5 / 4),
        ({"x0": "0", "gamma": "2", "drift": "-x/(1-t)"}, list(OVERLAYS.values())[:2], 4),
        ({"family": "circle", "x0": "0"}, [], None),
        ({"family": "hyperbolic", "x0": "0"}, [], None),
        ({"gamma": "0", "x0": "0"}, [], None),
    ],
)
def test_the_overlays_follow_the_model(fields, names, highest):
    traces, _ = overlays(Scenario.parse(fields), list(OVERLAYS))
    assert [trace["name"] for trace in traces] == names
    for edges in traces[:1]:
        assert max(filter(None, edges["y"])) == pytest.approx(highest)


def test_a_large_heat_map_is_the_means_of_its_blocks():
    figure = heat_map.figure(np.kron(np.eye(40), np.full((5, 5), 3.0)))
    assert np.array_equal(figure["data"][0]["z"], 3 * np.eye(40))
    check(figure)
