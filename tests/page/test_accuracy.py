import re

import numpy as np
import pytest
from playwright.sync_api import expect

from ncps_core import Scenario, simulate

from ..processes import Server
from .test_live import QUICK

FAR_OFF = f"?d=12&dt=0.004&{QUICK}"


def percent(text):
    return float(re.search(r"([\d.]+)%", text)[1])


def error_by_the_book(y, x):
    """The worst quarter's position error, or stretch of eight neighbouring gaps."""
    figures = []
    for ours, true in zip(np.array_split(y[1:], 4), np.array_split(x[1:], 4), strict=True):
        spread = true - true.mean(axis=1, keepdims=True)
        gaps, true_gaps = np.diff(np.sort(ours)), np.diff(true)
        stretch = (2 * (gaps - true_gaps) / (gaps + true_gaps)).mean(axis=0)
        figures += [np.linalg.norm(ours - true) / np.linalg.norm(spread)]
        figures += [abs(np.convolve(stretch, np.ones(8) / 8, "valid")).max()]
    return max(figures)


def test_the_notice_the_table_and_both_ways_out(visit):
    app = visit(FAR_OFF).reaches("finished")
    system = Scenario.parse({"d": "12"}).system
    x, *others = (
        simulate(system, dt=0.004, scheme=scheme, check=False).x[0]
        for scheme in ("semi-implicit", "semi-discrete", "tamed-euler")
    )
    shares = [100 * error_by_the_book(y, x) for y in others]
    cells = app["#checks td:last-child"].all_inner_texts()
    assert [percent(cell) for cell in cells] == pytest.approx(shares, rel=0.25)
    expect(app["#accuracy-notice"]).to_contain_text(f"semi-discrete is off by about {cells[0]}")
    for way, key in (("Divide Δ by", "dt"), ("Use neighbour-implicit", "scheme")):
        before = app[f"#{key}"].evaluate("(e) => ncps.player.run.spec.fields[e.id]")
        app["#accuracy-notice"].get_by_role("button", name=way).click()
        app.until(f"ncps.player.run.spec.fields.{key} !== {before!r}").reaches("finished")
        expect(app["#accuracy-notice"]).to_be_hidden()
        assert percent(app["#checks td:last-child"].first.inner_text()) <= 5
        app.page.go_back()
        app.runs(key, before)


def test_a_download_of_a_flagged_run_says_so_before_it_has_played(visit):
    app = visit("?d=30&dt=0.0005&paused=1&hide=convergence")
    app.download(lambda: app.menu("Share", "Download the paths (CSV)"))
    expect(app["#toast"]).to_contain_text("downloaded paths: semi-discrete is off by about")


def test_the_ensemble_has_its_own_notice_and_notes(visit):
    app = visit(f"{FAR_OFF}&view=distribution&ensemble=64")
    expect(app["#ensemble-notice"]).to_contain_text(re.compile(r"off by about \d+%.* 64 paths"))
    app["#ensemble-notice"].get_by_role("button", name="Use neighbour-implicit").click()
    expect(app["#ensemble-status"]).to_contain_text(re.compile("^64 paths .Neighbour"))
    expect(app["#ensemble-notice"]).to_be_hidden()
    app.type("drift", "x^3")
    expect(app["#ensemble-notice"]).to_contain_text("neighbour-implicit diverged on")
    expect(app["#ensemble-notes"]).not_to_contain_text("diverged")


def doubted(app):
    return app.page.evaluate(
        "[...document.querySelectorAll('.doubt:not(:empty)')].map((line) => line.parentNode.id)"
    )


@pytest.mark.parametrize(
    ("query", "words", "panels"),
    [
        (
            "family=circle&d=30&scheme=neighbour-implicit&dt=0.01",
            "does not resolve the gaps",
            "spacings gap-ratio number-variance largest smallest",
        ),
        ("x0=0&scheme=tamed-euler", "error of single paths, not of the histograms", ""),
        (
            "d=12&dt=0.004",
            "distrust histograms",
            "positions spacings gap-ratio number-variance largest smallest moment",
        ),
    ],
)
def test_a_warning_stands_by_the_panels_that_it_affects(visit, query, words, panels):
    app = visit(f"?{query}&view=distribution&ensemble=64")
    expect(app["#ensemble-status"]).to_contain_text(re.compile("^64 paths"))
    expect(app["#ensemble-notice"]).to_contain_text(words)
    assert doubted(app) == panels.split()
    for name in ("positions", "spacings"):
        saved = app.download(app[f"#{name}"].get_by_role("button", name="SVG of").click)
        assert ("Distrust this histogram" in saved.read_text("utf-8")) == (name in panels)


def test_several_warnings_get_a_line_each_and_the_smallest_step(visit):
    app = visit(f"?d=4&dt=1/4&seed=9&{QUICK}").reaches("finished")
    lines = app["#accuracy-words summary"]
    expect(lines).to_have_text([re.compile("^The whole run: "), re.compile("^The gaps: ")])
    steps = re.findall(r"([\d,]+) times smaller", app["#accuracy-words"].text_content())
    assert len(set(steps)) == 2
    smallest = max(steps, key=lambda text: int(text.replace(",", "")))
    ways = [f"Divide Δ by {smallest}", "Use neighbour-implicit"]
    expect(app["#accuracy-ways button"]).to_have_text(ways)
    assert app["#accuracy-notice"].bounding_box()["height"] < 50
    lines.first.click()
    assert lines.first.evaluate("(line) => line.scrollWidth <= line.clientWidth")


def test_the_second_schemes_gaps_are_no_warning_about_the_first(visit):
    query = "d=30&dt=0.002&family=circle&scheme=neighbour-implicit&compare=tamed-euler-sorted"
    app = visit(f"?{query}&{QUICK}").reaches("finished")
    assert app.page.evaluate("ncps.player.run.tracks[1].missesGaps")
    expect(app["#accuracy-notice"]).to_be_hidden()


def test_no_button_leads_past_the_servers_limits(visit, tmp_path):
    with Server(tmp_path, NCPS_MAX_STEPS=400) as server:
        app = visit(f"{FAR_OFF}&ensemble=8", url=server.url).reaches("finished")
        expect(app["#accuracy-notice button"]).to_have_text(["Use neighbour-implicit"])
        expect(app["#accuracy-words"]).to_contain_text("That step is past this server's limit.")
        app.press("Distributions")
        expect(app["#ensemble-notice button"]).to_have_text(["Use neighbour-implicit"])
