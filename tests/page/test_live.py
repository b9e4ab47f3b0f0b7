import re

import numpy as np
import pytest
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from ncps_core import Scenario, simulate

from ..processes import Server, wait_until
from .dashboard import Dashboard

QUICK = "speed=16&hide=convergence"


def expected(scheme="semi-discrete", **fields):
    s = Scenario.parse(fields)
    return pytest.approx(simulate(s.system, s.T, s.dt, scheme, seed=s.seed).x[0], abs=1e-5)


def test_the_opening_page_makes_its_point_on_a_laptop(visit):
    app = visit().reaches("running")
    app.until("ncps.trajectories.painter?.painted > 0")
    assert app.paths() == expected(seed="2")
    assert app.paths("Tamed Euler") == expected("tamed-euler", seed="2")
    tamed = simulate(Scenario.parse({}).system, scheme="tamed-euler", seed=2)
    (lower, upper), time = tamed.first_crossing_pair[0], tamed.first_crossing_time[0]
    expect(app["#checks tr"]).to_have_text(
        [
            re.compile(r"^Semi-discrete1,0000none[0-4](\.\d+)?%$"),
            re.compile(rf"1,000{tamed.crossings[0]}t = {time:g}.*{lower}.*{upper}"),
        ]
    )
    assert [
        t["x"][1] for t in app.traces("trajectories") if t["name"] == "crossing" and t["x"][1:]
    ] == [time]
    below = [y for t in app.traces("min-gap") if t["yaxis"] == "y2" for y in t["y"] if y]
    assert max(below) == -tamed.min_gap[0]
    expect(app["#min-gap"]).to_contain_text("floor 2√(γΔ) = 0.0632")
    expect(app["#convergence"]).to_contain_text(
        re.compile(r"Semi-discrete: order 0\.5\d.*200 paths, with")
    )
    expect(app["#verdict"]).to_contain_text("never collide")
    expect(app["#beta"]).to_have_text("β = 2")
    expect(app["#accuracy-notice"]).to_be_hidden()
    for panel in ("trajectories", "min-gap", "collisions", "convergence"):
        expect(app[f"#{panel}"]).to_be_in_viewport(ratio=1)
    app["summary:text-is('This scheme')"].click()
    expect(app["#this-scheme"]).to_contain_text("not the scheme as printed")


def test_the_paths_move_without_plotly_which_then_takes_over_in_place(browser, server):
    app, held = Dashboard(browser, server.url), []
    app.page.route("**/plotly-*.js", lambda route: held.append(route))
    assert 0.2e6 < app.until_motion()[1] < 1e6
    app.until("document.querySelector('script[src*=plotly-]')")  # without being told to

    app.open(f"?seed=5&{QUICK}", with_plots=False).reaches("finished")
    app.until("ncps.trajectories.painter?.painted === 1")
    place = "(({top, bottom, lanes: [{x}], y}) => [top, bottom, x(0), x(1), y(0), y(1)])"
    place += "(ncps.trajectories.painter.axes)"
    before = app.page.evaluate(place)
    expect(app["#axes-canvas"]).to_be_visible()
    expect(app["#min-gap-plot"]).to_have_attribute("data-waiting", re.compile("still loading"))
    app["#min-gap"].get_by_role("button", name="PNG").click()
    expect(app["#toast"]).to_contain_text("still loading")

    app.page.route("**/plotly-*.js", lambda route: route.continue_())
    held[-1].abort()
    expect(app["#toast"]).to_contain_text("could not be loaded")
    assert app.paths() == expected(seed="5")
    assert app.traces("min-gap")
    assert app.page.evaluate(place) == pytest.approx(before, abs=1)
    expect(app["#axes-canvas"]).to_be_hidden()
    expect(app[".plot[data-waiting]"]).to_have_count(0)
    assert app.faults == []
    app.page.context.close()


def test_a_second_visit_fetches_almost_nothing(visit):
    app = visit("?paused=1&hide=convergence", before=lambda _: None)
    assert app.until_motion()[1] < 0.1e6


def test_pause_step_scrub_and_jump(visit):
    app = visit("?seed=2&paused=1&hide=convergence").reaches("paused")
    app.press("Step")
    expect(app["#clock"]).to_have_text("t = 0.001")
    app.press("First crossing")
    expect(app["#clock"]).to_have_text("t = 0.284")
    app.page.keyboard.press("ArrowLeft")
    expect(app["#checks tr"].last).to_contain_text("Tamed Euler2830none")
    app.page.keyboard.press("g")
    gaps = np.diff(simulate(Scenario.parse({}).system, seed=2).x[0, 1:]).min(axis=1)
    expect(app["#clock"]).to_have_text(f"t = {(gaps.argmin() + 1) / 1000:g}")
    app["#scrub"].fill("500")
    expect(app["#clock"]).to_have_text("t = 0.5")
    app.press("Play")
    app.reaches("running").press("Pause")
    app.reaches("paused").press("Restart")
    app.reaches("running").until("ncps.player.frame < 400")


def test_an_edit_that_changes_nothing_leaves_the_run_alone(visit):
    app = visit("?paused=1&hide=convergence").reaches("paused")
    app.type("gamma", " 1 ")
    assert app.settles().page.evaluate("ncps.player.state") == "paused"
    app.press("Run")
    app.reaches("running")


def test_slow_and_failed_replies_lose_nothing(visit):
    held = []
    app = visit(
        f"?{QUICK}&d=8", before=lambda page: page.route("**/api/chunk", lambda r: held.append(r))
    )

    def next_request():
        return wait_until(lambda: app.page.wait_for_timeout(20) or held).pop()

    next_request().continue_()
    app.until("ncps.player.frame === 64").press("Pause")
    app.reaches("paused").press("Play")
    assert len(held) == 1
    next_request().abort()
    next_request().fulfill(status=502)
    expect(app["#run-status"]).to_have_text("Waiting for the server")
    for _ in range(4):
        next_request().continue_()
    assert app.paths() == expected()


def test_a_change_in_mid_run_shows_nothing_of_the_old_run(visit):
    held = []

    def hold_old(route):
        body = route.request.post_data_json
        return (
            held.append(route)
            if body["fields"]["d"] == "8" and body.get("checkpoint")
            else route.continue_()
        )

    app = visit(f"?{QUICK}&d=8", before=lambda page: page.route("**/api/chunk", hold_old))
    app.until("ncps.player.frame === 64").type("d", "3")
    app.runs("d", "3")
    held[0].continue_()
    assert app.paths() == expected(d="3")


def test_a_zoom_stays_and_the_paths_stay_on_their_axes(visit):
    app = visit("?d=2&sigma=0&gamma=1e-9&drift=1&compare=none&speed=0.5&hide=convergence")
    app.until("ncps.player.run.complete && ncps.trajectories.painter?.painted > 0.02")
    box = app["#trajectories .nsewdrag"].bounding_box()
    app.page.mouse.move(box["x"] + 2, box["y"] + 0.2 * box["height"])
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 0.5 * box["height"], steps=4)
    app.page.mouse.up()
    ranges = "['xaxis', 'yaxis'].map((a) => ncps.byId('trajectories-plot').layout[a].range)"
    expect(app["#trajectories .unzoom"]).to_be_visible()
    zoomed = app.page.evaluate(ranges)
    app.page.set_viewport_size({"width": 1200, "height": 800})
    app.until("ncps.player.frame > 300")
    (t0, t1), (y0, y1) = app.page.evaluate(ranges)
    assert [[t0, t1], [y0, y1]] == zoomed
    assert t1 < 0.6
    # The upper particle is at 1 + t: find it in one column of the canvas.
    box, canvas = app["#trajectories .nsewdrag"].bounding_box(), app["#paths-canvas"].bounding_box()
    column = round(box["x"] - canvas["x"] + box["width"] * (0.2 - t0) / (t1 - t0))
    read = f"(c) => [...c.getContext('2d').getImageData({column}, 0, 1, c.height).data]"
    rows = np.flatnonzero(app["#paths-canvas"].evaluate(read)[3::4])
    assert rows.mean() == pytest.approx(
        box["y"] - canvas["y"] + box["height"] * (y1 - 1.2) / (y1 - y0), abs=2
    )
    app.press("Reset zoom")
    app.until(f"{ranges}[0][1] === 1")


def test_a_hidden_tab_skips_nothing_and_tabs_are_independent(visit):
    first = visit("?seed=1&speed=2&paused=1&hide=convergence")
    second = visit(f"?seed=3&d=4&{QUICK}")
    # A hidden tab gets no animation frames.
    hide = """async () => {
        ncps.player.play();
        const [show, before] = [window.requestAnimationFrame, ncps.player.frame];
        const waiting = [];
        window.requestAnimationFrame = (callback) => waiting.push(callback);
        await ncps.sleep(2000);
        window.requestAnimationFrame = show;
        waiting.forEach((callback) => callback(performance.now()));
        return ncps.player.frame - before;
    }"""
    assert 0 < first.page.evaluate(hide) <= 2 * 25 + 1
    assert first.paths() == expected(seed="1")
    assert second.paths() == expected(seed="3", d="4")


def test_old_runs_are_let_go(visit):
    app = visit(f"?d=20&dt=0.01&{QUICK}")
    app.page.evaluate("window.old = []")
    for seed in range(1, 9):
        app.page.evaluate("old.push(new WeakRef(ncps.player.run))")
        app.type("seed", str(seed))
        app.runs("seed", str(seed))
    app.paths()
    app.page.request_gc()
    assert app.page.evaluate("old.filter((run) => run.deref()).length") <= 1


def test_an_explosion_is_reported_and_draws_no_nan(visit):
    app = visit("?x0=10,11&d=2&drift=x^3&speed=16")
    expect(app["#x0-message"]).to_contain_text("could mean")
    app.type("x0", "10, 11")
    app.reaches("finished")
    expect(app["#accuracy-notice"]).to_contain_text("semi-discrete diverged at t = ")
    expect(app["#run-notes"]).to_contain_text("Taming cut the drift")
    expect(app["#convergence"]).to_contain_text("No slope")
    assert "NaN" not in app["body"].inner_html()
    assert not any(
        y != y for name in ("trajectories", "min-gap") for t in app.traces(name) for y in t["y"]
    )


@pytest.mark.parametrize("private", ["_fullLayout", "_offset"])
def test_the_paths_move_under_a_plotly_that_has_renamed_what_is_private(visit, private):
    script = {"body": get_plotlyjs().replace(private, "_other"), "content_type": "text/javascript"}
    app = visit(
        "?seed=5&speed=0.25&hide=convergence",
        before=lambda page: page.route("**/plotly-*.js", lambda route: route.fulfill(**script)),
    )
    app.until("document.getElementById('trajectories-plot').data?.[0].x.length > 50")
    assert app["#run-status"].get_attribute("data-state") == "running"
    app.choose("speed", "16×")
    assert app.paths() == expected(seed="5")


def test_the_page_outlives_its_server_under_a_prefix(visit, tmp_path):
    with Server(tmp_path, NCPS_URL_PREFIX="/maths/ncps") as server:
        app = visit("?d=4&speed=16", url=f"{server.url}/maths/ncps")
        assert app.paths() == expected(d="4")
        server.kill()
        app.type("d", "5")
        expect(app["#run-status"]).to_have_text("Waiting for the server")
        server.start()
        assert app.runs("d", "5").paths() == expected(d="5")
        expect(app["#convergence"]).to_contain_text("200 paths, with")
