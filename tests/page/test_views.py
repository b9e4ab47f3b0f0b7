import csv
import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from scipy import stats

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
    rows = list(csv.reader(table.splitlines()))
    assert rows[0][-1] == "model"
    table = "\n".join(",".join(row[:-1]) for row in rows)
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
    app = visit("?hide=convergence", reduced_motion="reduce")
    app.menu("Lessons", "The Hermite crystal")
    app.runs("sigma", "0").press("Set σ = 0.5")
    expect(app.runs("sigma", "0.5")["#trajectories .legend"]).to_contain_text(
        "Noiseless Hermite paths"
    )
    app.type("x0", "even(-1, 1)")
    expect(app["#overlays"]).to_contain_text(
        "Hermite paths: needs all particles to start at one point"
    )
    expect(app["#trajectories .legend"]).not_to_contain_text("Hermite")
    app.press("Distributions")
    expect(app["#positions-caption"]).to_contain_text("Exact at this d: needs")
    app.type("x0", "0")
    expect(app["#positions .legend"]).to_contain_text("Exact at this d")
    expect(app["#largest .legend"]).to_contain_text("Tracy–Widom")


def test_the_distributions_of_a_family_and_their_csv(visit):
    query = "?view=distribution&family=wishart(4)&d=3&x0=0&scheme=neighbour-implicit&ensemble=500"
    app = visit(query)
    expect(app["#ensemble-status"]).to_contain_text(re.compile("^500 paths"))
    expect(app["#moment-caption"]).to_contain_text("exact mean is 24.")
    file = app.download(lambda: app.press("CSV of the bars and curves"))
    curves = {}
    for row in csv.DictReader(file.read_text("utf-8-sig").splitlines()):
        point = float(row["value"]), float(row["density"])
        curves.setdefault((row["quantity"], row["curve"]), []).append(point)
    x, y = np.transpose(curves["ΣX", "Non-central χ²"])
    assert y == pytest.approx(stats.chi2(24).pdf(x))
    x, y = np.transpose(curves["position", "Measured"])
    assert y.sum() * (x[1] - x[0]) == pytest.approx(1, abs=0.01)
    assert ("position", "Marchenko–Pastur") in curves
    app.page.goto(f"{app.url}/?view=distribution&family=circle&d=3&ensemble=50")
    expect(app["#largest-title"]).to_have_text("Largest gap")


@pytest.mark.parametrize(("theme", "width"), [("light", 1366), ("dark", 390)])
def test_no_serious_axe_finding_and_no_sideways_scroll(visit, theme, width):
    def check(part=None):
        found = Axe().run(app.page, part).response["violations"]
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        assert [(v["id"], [node["html"] for node in v["nodes"]]) for v in serious] == []
        assert app.page.evaluate("document.documentElement.scrollWidth") <= width

    query = "?lesson=general&scheme=semi-discrete&dt=0.02&paths=8&ensemble=100"
    query += "&show=colours,forces,histogram,matrix&ghost=d%3D3"
    app = visit(query, width=width, color_scheme=theme, reduced_motion="reduce").reaches("finished")
    expect(app["html"]).to_have_attribute("data-theme", theme)
    app.type("T", "0")
    app.reaches("error").page.evaluate(
        "document.querySelectorAll('details').forEach((d) => (d.open = true))"
    )
    check()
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
    for _ in range(50):
        keys.press("Tab")
        visited.add(app.page.evaluate("document.activeElement.id"))
    assert visited >= {"d", "gamma", "drift", "scheme", "run", "tab-lab", "play", "scrub", "speed"}
    app["#scheme"].focus()
    keys.press("ArrowDown")
    app.runs("scheme", "semi-discrete-printed")
    app["#drift"].press("End")
    keys.type("+t")
    keys.press("Enter")
    app.until("ncps.player.run.spec.fields.drift.includes('+t')")
    expect(app["html"]).to_have_attribute("data-theme", "dark")
