"""The chance that the true particles touched, and its marks on the paths."""

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.special import iv

from ncps_core import Scenario, simulate

from .test_live import QUICK

FIRST_MARK_ON_THE_CANVAS = """() => {
    const [{ ctx, axes }, { run }] = [ncps.trajectories.painter, ncps.player];
    ncps.trajectories.painter.paintTo(run.time(500));
    const { frame, y } = run.touches.marks.find(({ kind }) => kind === 0);
    const pixel = ctx.getImageData(axes.lanes[0].x(run.time(frame)), axes.y(y), 1, 1).data;
    return [...pixel].slice(0, 3);
}"""


def marks(app):
    app.paths("Neighbour-implicit")
    traces = [trace for trace in app.traces("trajectories") if "touch" in trace["name"]]
    return [
        mark
        for each in traces
        for mark in zip(*(each[key][1:] for key in ("x", "y", "customdata")), strict=True)
    ]


@pytest.mark.parametrize("scheme", ["semi-discrete", "neighbour-implicit"])
def test_the_chance_is_the_bessel_bridges_up_to_the_time_on_the_screen(visit, scheme):
    system = Scenario.parse({"d": "2", "gamma": "0.25", "x0": "0, 0.5"}).system
    gap = np.diff(simulate(system, dt=1 / 16, scheme="neighbour-implicit", check=False).x[0])[:, 0]
    z, nu = gap[1:] * gap[:-1] * 16 / 2, 0.25
    chances = 1 - np.cumprod(iv(nu, z) / iv(-nu, z))
    app = visit(f"?d=2&gamma=0.25&x0=0,0.5&dt=1/16&scheme={scheme}&{QUICK}").reaches("finished")
    assert 0.01 < chances[0] < chances[-1] - 0.02 < 0.97
    for frame in (16, 1):
        app.page.evaluate(f"ncps.player.seek({frame})")
        expect(app["#touch-label"]).to_contain_text(f"by t = {frame / 16:g}:")
        expect(app["#touch-chance"]).to_have_text(f"{chances[frame - 1]:.0%}")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("d=3", "0, they never do"),
        ("d=3&x0=0", "0, they never do after the start"),
        ("d=3&sigma=2%2Bsin(x)", "cannot tell, since we do not know whether this model lets them"),
        (
            "d=3&drift=-x/(1-t)",
            "cannot tell, since it is the drift that makes them meet here, not the noise",
        ),
    ],
)
def test_where_no_chance_is_computed(visit, query, words):
    app = visit(f"?{query}&scheme=neighbour-implicit&{QUICK}")
    expect(app["#touch-chance"]).to_have_text(words)
    assert marks(app) == []


def test_a_chance_from_a_doubtful_path_says_so(visit):
    app = visit(f"?family=circle&d=30&gamma=0.1&dt=0.004&{QUICK}").reaches("finished")
    expect(app["#touch-doubt"]).to_contain_text("doubtful")


def test_the_lesson_marks_touches_where_two_paths_meet(visit):
    app = visit("?lesson=touch&speed=16&show=")
    x, found = app.paths("Neighbour-implicit"), marks(app)
    expect(app["#stage-touches"]).to_have_text("Chance of a true touch by t = 1: over 99%")
    expect(app["#stage-touches"]).to_be_visible()
    assert len(found) >= 5
    for t, y, words in found:
        lower = int(words.split()[-3]) - 1  # "particles 2 and 3"
        pair = x[round(1000 * t), lower : lower + 2]
        assert y == pytest.approx(pair.mean())
        assert np.ptp(pair) < 3 * np.sqrt(2 * 0.001)  # within one step's noise of each other
    assert app.page.evaluate(FIRST_MARK_ON_THE_CANVAS) == [0x8A, 0x2B, 0xE2]


def test_a_touch_of_a_wall(visit):
    query = "family=wishart(3.2)&d=3&gamma=0.5&x0=0.01,1,2&scheme=neighbour-implicit"
    found = marks(visit(f"?{query}&{QUICK}"))
    assert found
    assert all(0 <= y < 0.01 and "particle 1 and the wall at 0" in words for _, y, words in found)
