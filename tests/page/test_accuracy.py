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


def test_the_notice_the_table_and_both_ways_out(visit):
    app = visit(FAR_OFF).reaches("finished")
    system = Scenario.parse({"d": "12"}).system
    x, *others = (
        simulate(system, dt=0.004, scheme=scheme, check=False).x[0]
        for scheme in ("semi-implicit", "semi-discrete", "tamed-euler")
    )
    size = x.std(axis=1).max() * 12**0.5
    shares = [100 * np.linalg.norm(y - x, axis=1).max() / size for y in others]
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


def test_no_button_leads_past_the_servers_limits(visit, tmp_path):
    with Server(tmp_path, NCPS_MAX_STEPS=400) as server:
        app = visit(f"{FAR_OFF}&ensemble=8", url=server.url).reaches("finished")
        expect(app["#accuracy-notice button"]).to_have_text(["Use neighbour-implicit"])
        expect(app["#accuracy-words"]).to_contain_text("That step is past this server's limit.")
        app.press("Distributions")
        expect(app["#ensemble-notice button"]).to_have_text(["Use neighbour-implicit"])
