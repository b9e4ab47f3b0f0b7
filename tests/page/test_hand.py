from playwright.sync_api import expect

from ..processes import wait_until
from .test_live import QUICK, expected

# Notes every screen frame that has no paths, on the canvas or in Plotly's traces.
WATCH = """() => {
    window.blanks = 0;
    (function look() {
        const canvas = ncps.byId("paths-canvas");
        const column = canvas.getContext("2d").getImageData(canvas.width / 3, 0, 1, canvas.height);
        const traced = document.querySelector("#trajectories-plot .scatterlayer .js-line");
        if (!traced && !column.data.some(Boolean)) window.blanks++;
        requestAnimationFrame(look);
    })();
}"""
RANGE = "ncps.byId('trajectories-plot').layout.yaxis.range"


def test_a_slider_keeps_the_moment_and_adds_one_entry_to_the_history(visit):
    app = visit(f"?gamma=2&paused=1&{QUICK}")
    app["#scrub"].fill("600")
    app.until("ncps.player.run.complete && ncps.trajectories.drawnByPlotly").traces("trajectories")
    app.page.evaluate(WATCH)
    entries, axis = app.page.evaluate(f"[history.length, {RANGE}]")
    seen = []

    def look():
        text = app["#gamma"].input_value()
        expect(app.runs("gamma", text)["#beta"]).to_have_text(f"β = {2 * float(text):g}")
        seen.append(text)
        assert app["#clock"].inner_text() == "t = 0.6"
        assert app.page.evaluate(RANGE) == axis

    app.slide("gamma", [0.6, 0.5, 0.4, 0.3], look)
    assert len(set(seen)) == 4
    assert app.page.evaluate("[history.length, blanks]") == [entries + 1, 0]
    assert f"gamma={seen[-1]}&" in app.page.url
    expect(app.reaches("paused")["#clock"]).to_have_text("t = 0.6")
    app.press("Play")
    assert app.paths() == expected(gamma=seen[-1])
    app.page.go_back()
    expect(app.runs("gamma", "2")["#gamma"]).to_have_value("2")


def test_only_the_newest_value_is_asked_for(visit):
    app, held = visit(f"?dt=0.01&{QUICK}").reaches("finished"), []
    app.page.route("**/api/sketch", lambda route: held.append(route))
    for _ in range(5):
        app.page.get_by_label("Slider for d").press("ArrowRight")
    for count, d in ((1, "10"), (2, "30")):
        wait_until(lambda count=count: app.page.wait_for_timeout(20) or len(held) >= count)
        assert [route.request.post_data_json["fields"]["d"] for route in held[count - 1 :]] == [d]
        held[-1].continue_()
    assert app.runs("d", "30").settles().paths() == expected(d="30", dt="0.01")
    assert len(held) == 2


def test_a_drag_that_is_refused_says_why_and_keeps_the_picture(visit):
    app = visit(f"?x0=[0,1,3]&dt=0.01&{QUICK}").reaches("finished")
    app.page.get_by_label("Slider for d").press("ArrowRight")
    expect(app.reaches("error")["#d"]).to_have_value("4")
    expect(app["#x0-message"]).to_contain_text("but d = 4")
    assert "d=3&" in app.page.url
