"""What is taken away from the page, and opened with no server."""

import contextlib
import html
import math
import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ncps_core import ParticleSystem, Scheme, families, simulate
from ncps_dashboard import save

MARKUP = "</script><img src=x onerror=alert(1)>"
# The middle of each run of painted pixels in one column, as a share of the canvas's height.
ROWS = """([name, share]) => {
    const canvas = document.getElementById(`${name}-canvas`);
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(Math.round(share * width), 0, 1, height);
    const painted = Array.from({ length: height }, (_, row) => +(data[4 * row + 3] > 60)).join("");
    return [...painted.matchAll(/1+/g)].map((run) => (run.index + run[0].length / 2) / height);
}"""


@contextlib.contextmanager
def offline(browser, file, **options):
    context, faults = browser.new_context(offline=True, **options), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: faults.append(request.url[:100]))
    page.goto(file.as_uri())
    yield page
    context.close()
    assert [fault for fault in faults if not fault.startswith(("data:", file.as_uri()[:100]))] == []


def rows(page, share):
    return page.evaluate(ROWS, ["paths", share])


def test_the_saved_player_plays_and_scrubs(browser, tmp_path):
    def step(system, x, t, dt, dW):
        return x + np.array([-1, 0, 3]) * dt

    run = simulate(ParticleSystem([0, 1, 2]), 6, 0.01, Scheme.of(step, MARKUP), t0=5)
    save(run, tmp_path / "run.html")
    with offline(browser, tmp_path / "run.html") as page:
        expect(page.locator("#clock")).to_have_text(re.compile(r"t = 5\.\d"))
        page.keyboard.press("Space")
        expect(page.locator("#page")).to_have_attribute("data-state", "paused")
        page.locator("#scrub").fill("100")
        expect(page.locator("#clock")).to_have_text("t = 6")
        assert len(rows(page, 0.8)) == 3
        page.locator("#scrub").fill("61")
        page.keyboard.press("ArrowLeft")
        expect(page.locator("#clock")).to_have_text("t = 5.6")
        assert rows(page, 0.8) == []
        # Halfway the particles are at −0.5, 1 and 3.5.
        top, middle, bottom = rows(page, 0.5)
        assert (middle - top) / (bottom - middle) == pytest.approx(2.5 / 1.5, abs=0.05)
        expect(page.locator("#legend")).to_have_text(MARKUP)
        expect(page.locator("#accuracy-notice")).to_contain_text(f"{MARKUP} is off by about")
        assert page.locator("img").count() == 0
        for _ in ("light", "dark"):
            assert [found["id"] for found in Axe().run(page).response["violations"]] == []
            page.keyboard.press("t")


def test_the_saved_circle_wraps_and_rests_under_reduced_motion(browser, tmp_path):
    ring = ParticleSystem([0, math.pi], sigma=0, drift=20, family=families.Circle())
    save(simulate(ring, 1, 0.01, "euler"), tmp_path / "run.html")
    with offline(browser, tmp_path / "run.html", reduced_motion="reduce") as page:
        expect(page.locator("#page")).to_have_attribute("data-state", "finished")
        # Two particles stay half a turn apart, and no line joins the two edges.
        found = [rows(page, share) for share in np.linspace(0.1, 0.6, 40)]
        apart = [np.diff(pair)[0] for pair in found if len(pair) == 2]
        assert len(apart) > 35
        assert apart == pytest.approx([0.47] * len(apart), abs=0.02)


def test_the_page_gives_both_schemes_paths(visit):
    app = visit("?d=3&gamma=2&dt=0.01&seed=4&hide=convergence")
    runs = [
        simulate(ParticleSystem([-1, 0, 1], 2), 1, 0.01, scheme, seed=4)
        for scheme in ("semi-discrete", "tamed-euler")
    ]
    both = np.load(app.download(lambda: app.menu("Share", "Download both schemes' paths (NPZ)")))
    np.testing.assert_equal([both["x"], both["compare_x"]], [runs[0].x, runs[1].x])


def test_saved_figures_carry_their_parameters_and_the_warning(visit):
    def words(title):
        svg = app.download(lambda: app.press(f"SVG of {title}")).read_text("utf-8")
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", svg)).split())

    app = visit("?d=20&drift=-x/2&dt=1/64&seed=6&dts=1/4,1/8&paths=4&ensemble=20")
    model = "d = 20, γ = 1, σ = 1, b = -x/2, x₀ = even(-1, 1), T = 1, "
    for title in ("Trajectories", "Minimum gap"):
        assert f"{model}Δ = 0.015625, seed = 6." in (saved := words(title))
        assert "semi-discrete is off by about" in saved
    expect(app["#convergence-status"]).to_contain_text("95% intervals")
    assert f"{model}seed = 0, paths = 4." in words(app["#convergence-title"].inner_text())
    app["#tab-distribution"].click()
    expect(app["#ensemble-notice"]).to_be_visible()
    saved = words(app["[data-view=distribution] h2"].first.inner_text())
    assert model in saved
    assert "semi-discrete is off by about" in saved
