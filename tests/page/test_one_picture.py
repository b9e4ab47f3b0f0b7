"""The PNG, the SVG, the GIF and the player hold what the trajectories panel shows."""

import base64
import json
import re
from urllib.parse import quote, urlencode
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

from ncps_core import Scenario, simulate

from .test_away import MARKUP, offline

GIF = "Download a moving picture for slides (GIF)"
PLAYER = "Download a player that needs no server (HTML)"
STILL = {"reduced_motion": "reduce"}


def saved(app, kind):
    if kind in ("PNG", "SVG"):
        return app.download(lambda: app.press(f"{kind} of Trajectories"))
    return app.download(lambda: app.menu("Share", kind))


def css(app, name):
    return app.page.evaluate(f"ncps.cssValue('var(--{name})')")


def where(image, colour, within=12):
    """The places of the pixels of this colour, as shares of the width."""
    pixels = np.array(image.convert("RGB"), np.int16)
    return np.nonzero(abs(pixels - colour).max(axis=2) < within)[1] / image.width


def elements(svg, tag, **attributes):
    found = ElementTree.parse(svg).iterfind(f".//{{*}}{tag}")
    return [one for one in found if attributes.items() <= one.attrib.items()]


def picture_in(player):
    (text,) = re.findall(r'id="scene".*?>(.*?)</script>', player.read_text("utf-8"))

    def unpacked(value):
        if "base64" not in value:
            return value
        return np.frombuffer(base64.b64decode(value["base64"]), value["kind"])

    return json.loads(text, object_hook=unpacked)


def test_every_file_has_the_colours_the_layout_the_ghost_the_marks_and_the_words(
    visit, browser, tmp_path
):
    model = {"d": "3", "gamma": "0.25", "dt": "1/64", "seed": "2", "x0": "-0.2,0,0.2"}
    view = {"layout": "side", "show": "colours", "theme": "dark", "hide": "convergence"}
    words = {"title": MARKUP, "question": "Why $& & <i>so</i>?"}
    ghost = urlencode(model | {"gamma": "2"})
    app = visit("?" + urlencode(model | view | words | {"ghost": ghost}, quote_via=quote), **STILL)
    svg = saved(app.reaches("finished"), "SVG")
    legend = app["#trajectories .legendtext"].all_text_contents()
    assert {"Tamed Euler (right)", "Ghost", "crossing", "likely touch"} <= set(legend)
    assert {*legend, *words.values()} <= {text.text for text in elements(svg, "text")}
    colours = [css(app, f"series-{n}") for n in (0, 5, 6)]
    assert [len(elements(svg, "path", stroke=colour)) for colour in colours] == [2, 2, 2]

    movie = Image.open(saved(app, GIF))
    for image in (Image.open(saved(app, "PNG")), movie):
        assert image.convert("RGB").getpixel((0, 0)) == ImageColor.getrgb(css(app, "paper"))
        assert where(image, ImageColor.getrgb(css(app, "touch"))).size
        orange = where(image, ImageColor.getrgb(colours[1]))
        assert np.histogram(orange, [0.1, 0.4, 0.48, 0.51, 0.9])[0].astype(bool).tolist() == [
            True, True, False, True,
        ]  # fmt: skip
    movie.seek(movie.n_frames // 4)
    orange = where(movie, ImageColor.getrgb(colours[1]))
    assert np.histogram(orange, [0.05, 0.2, 0.5, 0.65, 0.9])[0].astype(bool).tolist() == [
        True, False, True, False,
    ]  # fmt: skip

    player = saved(app, PLAYER)
    wanted = [("0.25", "semi-discrete"), ("0.25", "tamed-euler"), ("2", "semi-discrete")]
    for track, (gamma, scheme) in zip(picture_in(player)["tracks"], wanted, strict=True):
        system = Scenario.parse(model | {"gamma": gamma}).system
        run = simulate(system, 1, 1 / 64, scheme, seed=2, check=False)
        assert track["x"] == pytest.approx(run.x[0].ravel(), abs=1e-5)
    (tmp_path / "run.html").write_bytes(player.read_bytes())
    with offline(browser, tmp_path / "run.html") as page:
        expect(page.locator("h1")).to_have_text(MARKUP)
        expect(page.locator("#question")).to_have_text(words["question"])
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")
        assert sorted(page.locator("#legend li").all_text_contents()) == sorted(legend)


def test_the_histogram_its_density_and_the_edges_are_saved(visit):
    app = visit("?lesson=semicircle&show=histogram&dt=1/128", **STILL).reaches("finished")
    svg, green = saved(app, "SVG"), css(app, "series-6")
    bars = elements(svg, "rect", fill=green, opacity="0.55")
    assert len(bars) > 15
    assert elements(svg, "path", **{"stroke-dasharray": "9 9"})
    paler = 255 + 0.55 * (np.array(ImageColor.getrgb(green)) - 255)
    assert (where(Image.open(saved(app, "PNG")), paler, 3) > 0.85).sum() > 100_000
    # The semicircle of radius 2√(dt) has the height 1/(π√(dt)).
    densities = picture_in(saved(app, PLAYER))["densities"][8:]
    assert [max(each["curve"]["values"]) for each in densities] == pytest.approx(
        [1 / (np.pi * np.sqrt(100 * each["t"])) for each in densities], rel=0.01
    )
    assert len(densities) > 50


def test_the_matrix_is_saved(visit):
    app = visit("?lesson=matrix&dt=1/64", **STILL).reaches("finished")
    picture = picture_in(saved(app, PLAYER))
    matrix = picture["matrix"]["x"][-25:].reshape(5, 5)
    assert np.linalg.eigvalsh(matrix) == pytest.approx(picture["tracks"][1]["x"][-5:], abs=1e-4)
    cells = [
        one for one in elements(saved(app, "SVG"), "rect") if one.get("width") == one.get("height")
    ]
    signs = {css(app, "positive"): 1, css(app, "negative"): -1}
    drawn = [signs[cell.get("fill")] * float(cell.get("opacity", 1)) for cell in cells]
    shares = (matrix / picture["matrix"]["limit"]).clip(-1, 1)
    assert drawn == pytest.approx(shares.ravel(), abs=0.01)


def test_the_ring_has_its_beads_and_free_particles_have_no_cross(visit):
    app = visit("?lesson=circle&show=histogram&dt=1/16", **STILL).reaches("finished")
    picture, svg = picture_in(saved(app, PLAYER)), saved(app, "SVG")
    angles = picture["tracks"][0]["x"][-12:]
    assert (np.diff(angles) < 0).any()
    assert picture["marks"] == []

    def centres(**attributes):
        circles = [
            re.match(r"M(\S+) (\S+?)a(\S+)", one.get("d"))
            for one in elements(svg, "path", **attributes)
        ]
        return np.array([float(x[1]) + float(x[3]) - 1j * float(x[2]) for x in circles if x])

    beads = centres(fill=css(app, "series-6")) - centres(stroke=css(app, "edge"))
    assert beads / abs(beads) == pytest.approx(np.exp(1j * angles), abs=0.01)


def test_a_file_that_lacks_frames_says_so(visit):
    app = visit("?d=135&scheme=euler&gamma=0&compare=none&hide=convergence,min-gap", **STILL)
    svg = saved(app.reaches("finished"), "SVG")
    words = "To keep the file small, some of the frames are not drawn."
    assert words in [text.text for text in elements(svg, "text")]
    expect(app["#toast"]).to_contain_text(words)


def test_a_picture_just_after_an_edit_has_the_new_run_whole(visit):
    app = visit("?d=3&dt=0.01&paused=1&hide=convergence").reaches("paused")
    app["#gamma"].fill("2")
    picture = saved(app, "SVG").read_text("utf-8")
    assert "γ = 2" in picture
    assert re.findall(r">t = ([\d.]+)<", picture) == ["1"]


def test_a_download_in_the_queue_shows_its_progress_and_can_be_cancelled(visit):
    app = visit("?hide=convergence", **STILL).reaches("finished")
    app.page.route("**/api/export", lambda route: route.fulfill(status=202, json={"share": 0.25}))
    app['[data-action="download"][data-value*="csv"]'].dispatch_event("click")
    expect(app["#saving"]).to_contain_text("Computing semi-discrete.csv… 25%")
    app["#saving button"].click()
    expect(app["#toast"]).to_have_text("Cancelled, so semi-discrete.csv was not saved.")
    expect(app["#saving"]).to_be_empty()
