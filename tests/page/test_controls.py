import io
import json
import re
import shutil
from urllib.parse import parse_qsl

import numpy as np
import pytest
from playwright.sync_api import expect

from ncps_core import ParticleSystem, load_scenario, simulate

from ..core.scenario.test_stored import SAMPLES
from .test_glossary import serious
from .test_live import QUICK, expected

PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def upload(app, act, name, content):
    with app.page.expect_file_chooser() as chooser:
        act()
    chooser.value.set_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )


def test_bad_input_is_named_at_its_field_and_the_picture_stays(visit):
    app = visit(f"?d=3&{QUICK}")
    before, link = app.paths(), app.page.url
    markup = "<img src=x onerror=alert(1)>"
    for key, bad, words, good in [
        ("gamma", "-1", "must be above 0", "1"),
        ("dt", "1,000", "1000 or 1", "0.001"),
        ("drift", markup, f"▸{markup}", "0"),
        ("x0", "0 2 1", "out of order", ""),
    ]:
        app.type(key, bad)
        expect(app[f"#{key}-message"]).to_contain_text(words)
        app.reaches("error")
        if key == "gamma":
            assert app.traces("trajectories")[1]["y"][1:1002] == before[:, 0].tolist()
            assert app.page.url == link
        expect(app["#d"]).to_have_value("3")
        app.type(key, good)
        app.reaches("finished")
    app.type("sigma", "0,5")
    expect(app["#sigma-message"]).to_have_text("Read as 0.5")
    assert app.paths() == expected(d="3", sigma="0.5")


@pytest.mark.parametrize(
    ("query", "where", "words"),
    [
        ("d=10000000", "#d-message", "limit of 1,000"),
        ("scheme=semi-discret", "#scheme-message", "Did you mean “semi-discrete”"),
        ("gama=2", "#run-status", "Did you mean “gamma”"),
        ("beta=2&gamma=1", "#run-status", "not both"),
        ("v=4", "#run-status", "Upgrade"),
        ("gamma=-1&hide=controls", "#run-status", "must be above 0"),
    ],
)
def test_a_bad_link_runs_nothing_and_says_why(visit, query, where, words):
    app = visit(f"?{query}").reaches("error")
    expect(app[where]).to_contain_text(words)
    assert app.page.evaluate("ncps.player.run") is None


def test_beta_in_a_link_overrides_a_lessons_gamma(visit):
    app = visit(f"?lesson=beta&d=3&beta=4&sigma=0.5&T=0.1&{QUICK}").reaches("finished")
    expect(app["#gamma"]).to_have_value("0.5")
    expect(app["#beta"]).to_have_text("β = 4")


def test_links_hold_the_state_and_history_works(visit):
    app = visit(f"?d=3&drift=-x+i/d&dt=0.01&{QUICK}")
    assert app.paths() == expected(d="3", drift="-x + i/d", dt="0.01")
    app.press("Halve Δ")
    app.runs("dt", "0.005").page.get_by_label("Slider for d").press("ArrowRight")
    app.runs("d", "4").settles().page.go_back()
    app.runs("d", "3").page.go_back()
    app.runs("dt", "0.01").page.go_forward()
    app.runs("dt", "0.005")["summary:text-is('Share')"].click()
    for option in ("Hide the controls", "Start paused", "Projector mode"):
        app["#share-options"].get_by_text(option).click()
    app.press("Copy link")
    expect(app["#toast"]).to_contain_text("on the clipboard")
    student = visit(app.page.evaluate("navigator.clipboard.readText()").removeprefix(app.url + "/"))
    expect(student.reaches("paused")["aside"]).to_be_hidden()
    assert student.page.evaluate("ncps.plots.scale") > 1.3
    student.press("Play")
    assert student.paths() == expected(d="3", drift="-x + i/d", dt="0.005")


def test_the_version_1_link_opens_whole(visit):
    query = (SAMPLES / "link-v1.txt").read_text().strip().partition("?")[2]
    app = visit(f"?{query}").reaches("paused")
    expect(app["#study-status"]).to_have_text("16 paths")
    assert app.page.evaluate("ncps.player.run.spec.fields.seed") == "12345678901234567890"
    opened = dict(parse_qsl(app.page.url.partition("?")[2]))
    from_its_lesson = {"panels", "show"}  # but not its axes, which would cut this model off
    assert opened.keys() == dict(parse_qsl(query)).keys() | from_its_lesson
    assert [trace["x"] for trace in app.traces("lab-error")] == [[1 / 8, 1 / 16, 1 / 32]] * 2


def test_a_pasted_matrix_is_read_and_shown(visit):
    app = visit(f"?{QUICK}")
    app["#gamma"].evaluate(PASTE, "\ta\tb\tc\r\na\t0\t1,5\t0\r\nb\t1,5\t0\t2\r\nc\t0\t2\t0\r\n")
    expect(app["#preview"]).to_contain_text("Skipped line 1 (“a b c”)")
    app.press("Use this")
    matrix = [[0, 1.5, 0], [1.5, 0, 2], [0, 2, 0]]
    assert app.runs("d", "3").traces("gamma-map")[0]["z"] == matrix
    expect(app["#gamma-message"]).to_contain_text("3×3 matrix; skipped")
    assert app.paths() == expected(gamma=str(matrix), seed="2")


def test_nothing_is_replaced_until_it_is_accepted(visit):
    gamma = "[0 1; 1 0]"
    app = visit(f"?d=2&gamma={gamma}&{QUICK}", width=390).reaches("finished")
    skewed = b"0,1,1\n2,0,1\n1,1,0"
    upload(app, lambda: app.menu("Your own model", "File for Repulsion γ"), "g.csv", skewed)
    expect(app["#gamma-message"]).to_contain_text("symmetric")
    expect(app.page.get_by_text("symmetric").last).to_be_in_viewport(ratio=1)

    app["#x0"].evaluate(PASTE, "<b>my</b> levels\n1.5\n2.5")
    expect(app["#preview"]).to_contain_text("<b>my</b> levels")
    app.page.keyboard.press("Escape")
    expect(app["#x0-message"]).to_have_text("Nothing was changed.")

    app["#x0"].evaluate(PASTE, "0\n-1\n1\n2")
    expect(app["#preview pre"]).to_have_text(["[-1, 1, 2]", "[0, -1, 1, 2]", "[-1, 0, 1, 2]"])
    expect(app["#preview"]).to_be_in_viewport(ratio=1)
    expect(app["#preview"]).to_contain_text("gamma does not fit this, and goes back to 1.")
    assert serious(app.page, "#preview") == []
    assert [app[f"#{key}"].input_value() for key in ("d", "gamma")] == ["2", gamma]
    app.press("Sort")
    app.runs("x0", "[-1, 0, 1, 2]").runs("gamma", "1")


def test_a_large_model_goes_by_file(visit, server):
    app, file = visit(f"?dt=0.01&{QUICK}"), io.BytesIO()
    sigma = np.random.default_rng(0).normal(size=(40, 40)) / 9
    np.save(file, sigma)
    upload(
        app, lambda: app.menu("Your own model", "File for Noise σ"), "sigma.npy", file.getvalue()
    )
    app.runs("d", "40").reaches("finished")
    shutil.rmtree(server.cache / "results")
    app.type("seed", "9")
    system = ParticleSystem(np.linspace(-1, 1, 40), 1, sigma)
    paths = pytest.approx(simulate(system, dt=0.01, seed=9).x[0], abs=1e-5)
    assert app.runs("seed", "9").paths() == paths
    app.menu("Share", "Copy link")
    expect(app["#share-result"]).to_contain_text("too large for a link")
    saved = app.download(app["#share-result button"].click)
    assert np.array_equal(load_scenario(saved).system.sigma, sigma)
    other = visit(f"?{QUICK}")
    upload(
        other, lambda: other.menu("Share", "Open a scenario file…"), "s.json", saved.read_bytes()
    )
    assert other.runs("seed", "9").paths() == paths
    upload(
        other,
        lambda: other.menu("Share", "Open a scenario file…"),
        "s.json",
        json.dumps({"version": 9}).encode(),
    )
    expect(other["#toast"]).to_contain_text("Upgrade")


def test_taking_a_run_away(visit):
    app = visit("?d=3&drift=-x&speed=0.25&hide=convergence").until("ncps.player.frame > 20")
    svg = app.download(lambda: app.press("SVG of Trajectories")).read_text()
    curves = re.findall(r"M[-\d. ]+(?:L[-\d. ]+){20,}", svg)
    assert len(curves) == 6  # three particles in each of two schemes
    assert app.download(lambda: app.press("PNG of Minimum gap")).read_bytes().startswith(b"\x89PNG")
    paths = np.load(app.download(lambda: app.menu("Share", "Download the paths (NPZ)")))["x"]
    app.menu("Share", "Copy as Python")
    expect(app["#toast"]).to_contain_text("on the clipboard")
    names = {}
    exec(app.page.evaluate("navigator.clipboard.readText()"), names)
    assert np.array_equal(names["run"].x, paths)
    assert paths[0] == expected(d="3", drift="-x")
