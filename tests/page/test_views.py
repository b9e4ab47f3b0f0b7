import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ncps_core import Scenario, convergence_study

from ..processes import without_times


def test_the_lab(visit):
    app = visit("?d=2&view=lab&dts=2^-4..2^-7&paths=64")
    expect(app["#study-status"]).to_have_text("64 paths")
    app["#schemes"].get_by_text("as printed").click()
    app.press("Twice the paths")
    expect(app["#study-status"]).to_have_text("128 paths")
    expect(app["#study-advice"]).to_contain_text("does not clearly fall")
    schemes = ["semi-discrete", "semi-discrete-printed", "tamed-euler"]
    study = convergence_study(
        Scenario.parse({"d": "2"}).system, 1, [2.0**-k for k in range(4, 8)], schemes, 128
    )
    for view, figure in (
        ("error", "errors"),
        ("time", "errors"),
        ("crossed", "crossed_fraction"),
        ("bias", "bias"),
    ):
        shown = [trace["y"] for trace in app.traces(f"lab-{view}")]
        assert shown == [getattr(result, figure).tolist() for result in study.values()]
    table = app.download(lambda: app.press("CSV of the results")).read_text()
    assert without_times(table) == without_times(study.to_csv())
    app.type("error", "1e-5")
    expect(app["#study-advice"]).to_contain_text("cannot say: its errors rest on a few paths")
    app.type("paths", "many")
    expect(app["#paths-message"]).to_contain_text("not a number")
    assert len(app.traces("lab-error")) == 3


def test_a_study_fills_in_and_can_be_cancelled_and_resumed(visit):
    app = visit("?view=lab&paths=10000")
    expect(app["#study-status"]).to_have_text(
        re.compile(r"[1-9][\d,]* of 10,000 paths, about .* left")
    )
    assert len(app.traces("lab-error")) == 2
    app.press("Cancel")
    expect(app["#study-status"]).to_contain_text("Cancelled at")
    expect(app["#study-advice"]).to_contain_text("Δ = ")
    app.press("Resume")
    expect(app["#study-status"]).to_contain_text("left")


def test_a_lesson_its_overlay_and_its_distributions(visit):
    app = visit("?hide=convergence")
    app.menu("Lessons", "The Hermite crystal")
    app.runs("sigma", "0").press("Set σ = 0.25")
    expect(app.runs("sigma", "0.25")["#trajectories .legend"]).to_contain_text(
        "Noiseless Hermite paths"
    )
    app.type("x0", "even(-1, 1)")
    expect(app["#overlays"]).to_contain_text(
        "Hermite paths: needs all particles to start at one point"
    )
    expect(app["#trajectories .legend"]).not_to_contain_text("Hermite")
    app.press("Distributions")
    expect(app["#positions-caption"]).to_contain_text("Semicircle: needs")
    app.type("x0", "0")
    expect(app["#positions .legend"]).to_contain_text("Exact at this d")
    expect(app["#largest-caption"]).to_contain_text("1 or 2")


@pytest.mark.parametrize(("theme", "width"), [("light", 1366), ("dark", 390)])
def test_no_serious_axe_finding_and_no_sideways_scroll(visit, theme, width):
    def check(part=None):
        found = Axe().run(app.page, part).response["violations"]
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        assert [(v["id"], [node["html"] for node in v["nodes"]]) for v in serious] == []
        assert app.page.evaluate("document.documentElement.scrollWidth") <= width

    query = "?lesson=general&scheme=semi-discrete&dt=0.02&paths=8&ensemble=100"
    query += "&show=colours,histogram,matrix&ghost=d%3D3"
    app = visit(query, width=width, color_scheme=theme, reduced_motion="reduce").reaches("finished")
    expect(app["html"]).to_have_attribute("data-theme", theme)
    app.type("T", "0")
    app.reaches("error").page.evaluate(
        "document.querySelectorAll('details').forEach((d) => (d.open = true))"
    )
    check()
    app.page.keyboard.press("Escape")
    app["#scheme"].click()
    check(".dash-dropdown-content")
    app.page.keyboard.press("Escape")
    for tab, plot in (("Convergence lab", "lab-bias"), ("Distributions", "positions")):
        app.press(tab)
        app.traces(plot)
        check()


def test_reduced_motion_shows_the_finished_picture(visit):
    app = visit("?hide=convergence", reduced_motion="reduce").reaches("finished")
    assert app.page.evaluate("ncps.player.lastTick") is None


def test_the_keyboard_alone(visit):
    app = visit("?d=3&hide=convergence").reaches("running")
    keys = app.page.keyboard
    keys.press("Space")
    app.reaches("paused")
    keys.press("t")
    expect(app["html"]).to_have_attribute("data-theme", "dark")
    keys.press("?")
    expect(app["#keys-menu kbd"].first).to_be_visible()
    keys.press("Escape")
    visited = set()
    for _ in range(45):
        keys.press("Tab")
        visited.add(app.page.evaluate("document.activeElement.id"))
    assert visited >= {"d", "gamma", "drift", "scheme", "run", "tab-lab", "play", "scrub", "speed"}
    app["#scheme"].focus()
    for key, choice in (("Enter", "semi-discrete"), ("ArrowDown", "semi-discrete-printed")):
        keys.press(key)
        expect(app[f".dash-dropdown-content [value={choice}]:focus"]).to_be_attached()
    keys.press("Enter")
    app.runs("scheme", "semi-discrete-printed")
    app["#drift"].press("End")
    keys.type("+t")
    keys.press("Enter")
    app.until("ncps.player.run.spec.fields.drift.includes('+t')")
    expect(app["html"]).to_have_attribute("data-theme", "dark")
