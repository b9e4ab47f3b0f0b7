"""The Family control, the ring, the walls, and particles that do not repel."""

import numpy as np
import pytest
from playwright.sync_api import expect

from ncps_core import Scenario, simulate

from .test_live import QUICK, expected
from .test_stage import COARSE, accurate, axis

# Whether the beads' canvas has a bead at each of these angles of its ring.
ON_THE_RING = """(angles) => angles.map((angle) => {
    const { ctx, ring: { column, row, radius } } = ncps.trajectories.beads;
    const place = [column + radius * Math.cos(angle), row - radius * Math.sin(angle)];
    return String(ctx.getImageData(...place, 1, 1).data) === "0,158,115,255";
})"""


def library_run(scheme, **fields):
    s = Scenario.parse(fields)
    return simulate(s.system, s.T, s.dt, scheme, seed=s.seed, check=False)


def test_a_family_brings_its_start_and_its_time_and_faults_stand_at_their_fields(visit):
    app = visit(f"?d=3&{COARSE}").reaches("finished")
    app.page.get_by_label("Choose a family").select_option(label="Jacobi (walls at 0 and 1)")
    app.runs("family", "jacobi(2d, 2d)")
    assert app.paths("Neighbour-implicit") == accurate(d="3", family="jacobi(6, 6)")
    shapes = app.page.evaluate("ncps.byId('trajectories-plot').layout.shapes")
    assert [shape["yanchor"] for shape in shapes] == [0, 1]
    assert axis(app, "trajectories", "yaxis") == pytest.approx([-0.05, 1.05])
    expect(app["#min-gap"]).to_contain_text("gap in y (x = sin²y)")
    app.type("T", "0.2")
    app.runs("T", "0.2").type("family", "wishart(5)")
    app.runs("family", "wishart(5)").runs("x0", "even(1, 8)").runs("T", "0.2")
    expect(app["#family-about"]).to_contain_text("d × m matrix")
    app.type("family", "wishart(1)")
    expect(app["#family-message.problem"]).to_contain_text("which is 2.5 here")
    app.type("x0", "[-1, 1, 2]")
    expect(app["#x0-message.problem"]).to_contain_text("such as even(1, 8)")
    app.page.go_back()
    expect(app.runs("family", "jacobi(2d, 2d)")["#families"]).to_have_value("jacobi")


def test_a_slow_start_says_that_a_family_may_be_compiling(visit):
    app = visit(f"?{COARSE}", before=lambda page: page.route("**/api/chunk", lambda _: None))
    expect(app["#run-status"]).to_contain_text("some seconds to compile")
    app.page.unroute("**/api/chunk")
    expect(app["#run-status"]).to_have_text("Finished")


def test_the_circle_wraps_its_paths_and_has_its_beads_on_a_ring(visit):
    app = visit(f"?family=circle&d=3&drift=8&{COARSE}").reaches("finished")
    x = library_run("neighbour-implicit", family="circle", d="3", drift="8", dt="0.01").x[0]
    trace = app.until("ncps.trajectories.drawnByPlotly").traces("trajectories")[0]
    t, drawn = (np.array(trace[key], float) for key in "xy")
    assert axis(app, "trajectories", "yaxis") == pytest.approx([-np.pi, np.pi])
    assert np.nanmax(abs(drawn)) == pytest.approx(np.pi)
    assert np.nanmax(abs(np.diff(drawn))) < 1 < 2 * np.pi < x.max()
    assert np.exp(1j * drawn[t == 1]) == pytest.approx(np.exp(1j * x[-1]), abs=1e-4)
    between = x[-1] + np.diff(x[-1], append=x[-1, 0] + 2 * np.pi) / 2
    assert app.page.evaluate(ON_THE_RING, [*x[-1], *between]) == [True] * 3 + [False] * 3


@pytest.mark.parametrize(
    ("model", "in_the_table", "in_words"),
    [
        ("circle&x0=[-3.1,0,3.1]&drift=-10(i-2)(i-3)", "pair 3–\u20601", "particles 3 and 1"),
        ("wishart(4)&x0=[0.1,4,9]&drift=-200x(i-2)(i-3)", "1 and the wall", "1 and the wall at 0"),
    ],
    ids=["ring", "wall"],
)
def test_a_crossing_names_the_closing_gap_or_the_wall(visit, model, in_the_table, in_words):
    # The drift throws the lowest particle down in its first step.
    query = f"family={model}&sigma=0&gamma=0.001&T=0.02&dt=0.01"
    app = visit(f"?{query}&scheme=neighbour-implicit&compare=euler&{QUICK}")
    expect(app["#checks tr"].last).to_contain_text(f"t = 0.01, {in_the_table}")
    app.press("First crossing")
    expect(app["#stage-notes"]).to_contain_text(f"{in_words} cross at t = 0.01.")
    app.press("Smallest gap")
    expect(app["#stage-notes"]).to_contain_text(f"{in_words} at t = 0.0")


def test_without_repulsion_no_scheme_is_blamed_for_a_crossing(visit):
    app = visit(f"?gamma=0&dt=0.01&{QUICK}")
    run = library_run("euler", gamma="0", dt="0.01")
    for title in ("Semi-discrete", "Tamed Euler"):
        assert app.paths(title) == pytest.approx(run.x[0], abs=1e-5)
    expect(app["#checks tr"].first).to_contain_text(f"100{run.crossings[0]}t = ")
    expect(app["#checks .bad"]).to_have_count(0)
    expect(app["#run-notes"]).to_contain_text("The crossings are real")
    expect(app["#trajectories .legend"]).not_to_contain_text("crossing")
    app.press("First crossing")
    expect(app["#stage-notes"]).to_contain_text("With no repulsion, particles")


def test_a_wait_for_the_compiler_shows_its_progress_and_ends(visit):
    def as_if_cold(route):
        route.fulfill(status=202, json={"share": 0.25, "compiling": True})

    app = visit(f"?{COARSE}", before=lambda page: page.route("**/api/chunk", as_if_cold))
    expect(app["#compiling"]).to_be_visible()
    expect(app["#compiling-progress"]).to_have_js_property("value", 0.25)
    app.page.unroute("**/api/chunk")
    app.reaches("finished")
    expect(app["#compiling"]).to_be_hidden()


def test_a_start_in_equilibrium_is_drawn_anew_for_each_seed(visit):
    app = visit(f"?dt=0.01&{QUICK}")
    app.type("x0", "equilibrium")
    expect(app["#x0-message"]).to_contain_text("needs the drift −θx")
    app.type("drift", "-x")
    for seed in ("3", "4"):
        app.type("seed", seed)
        fields = {"x0": "equilibrium", "drift": "-x", "dt": "0.01", "seed": seed}
        assert app.runs("seed", seed).paths() == expected(**fields)
    assert "v=3" in app.page.url
