"""What is on the screen, measured there: nothing is cut off, overprinted or misplaced."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

BOXES = """(all) => all.map((e) => [e.textContent, e.getBoundingClientRect().toJSON()])
    .filter(([, box]) => box.width)"""
QUICK = "dt=0.004&panels=trajectories,min-gap"
SPAN = ("x", "width")


def boxes(app, selector):
    return app[selector].evaluate_all(BOXES)


def assert_legible(app, name):
    app.until(f"document.querySelector('#{name}-plot .ytick')")
    app.page.wait_for_timeout(300)
    frame = app[f"#{name}-plot"].bounding_box()
    words = boxes(app, f"#{name}-plot text")
    for text, box in words:
        assert frame["x"] - 1 <= box["left"] < box["right"] <= frame["x"] + frame["width"] + 1, text
    for (one, a), (other, b) in combinations(words, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert across <= 1 or down <= a["height"] / 4, (one, other)  # a box is taller than its ink


def test_only_negative_gaps_are_marked_as_out_of_order(visit):
    app = visit(f"?d=3&{QUICK}", reduced_motion="reduce").reaches("finished")
    expect(app["#min-gap"]).to_contain_text("floor")
    expect(app["#min-gap"]).not_to_contain_text("out of")
    app.open("?seed=2&panels=trajectories,min-gap").reaches("finished")
    app.page.evaluate("ncps.player.seek(200)")  # before its crossing
    app.until("ncps.byId('min-gap-plot').data[0].x.length === 200")
    band = app["#min-gap-plot .layer-below path"].bounding_box()
    curves = app["#min-gap-plot .js-line"].all()
    assert len(curves) == 2
    assert all((box := line.bounding_box())["y"] + box["height"] < band["y"] for line in curves)


@pytest.mark.parametrize(("width", "height"), [(1024, 768), (1366, 768)])
def test_the_gap_can_be_read_on_a_projector(visit, width, height):
    app = visit("?seed=2&projector=1", width=width, height=height, reduced_motion="reduce")
    assert_legible(app.reaches("finished"), "min-gap")
    app.open("?lesson=beta&projector=1").reaches("finished")
    assert_legible(app, "min-gap")
    assert [text for text, _ in boxes(app, "#min-gap .ytick text")] == ["1", "0.1", "0.01"]


def test_long_positions_and_reasons_are_whole(visit):
    app = visit(f"?d=3&x0=1000&sigma=0.01&gamma=0.0001&{QUICK}", reduced_motion="reduce")
    assert_legible(app.reaches("finished"), "trajectories")
    for query in ("drift=50x&T=20&dt=0.01", "x0=-1e6&T=1e-6&dt=1e-8", "x0=0&T=1e-12&dt=1e-14"):
        app.open(f"?d=3&panels=trajectories&{query}").reaches("finished")
        assert_legible(app, "trajectories")
    app.open("?d=2&drift=-9/x&dt=0.01&paths=4").until("ncps.pollers.study.csv")
    expect(app["#convergence"]).to_contain_text("pole")
    for text, box in boxes(app, "#convergence .legendtext"):
        assert box["right"] <= sum(app["#convergence-plot"].bounding_box()[k] for k in SPAN), text


@pytest.mark.parametrize("size", [{}, {"width": 390, "height": 844}], ids=["desk", "phone"])
def test_every_menu_is_whole(visit, size):
    app = visit(f"?d=3&projector=1&{QUICK}", reduced_motion="reduce", **size).reaches("finished")
    for menu in app[".menu:visible"].all():
        menu.locator("summary").first.click()
        content = menu.locator(".content")
        assert content.evaluate("(e) => e.scrollWidth - e.clientWidth") == 0, menu.inner_text()
        box = content.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= app.page.viewport_size["width"]
        app.page.keyboard.press("Escape")


def test_schemes_side_by_side_say_which_is_which_on_a_phone_too(visit):
    app = visit("?lesson=crossing&projector=1", width=390, height=844, reduced_motion="reduce")
    expect(app.reaches("finished")["#trajectories"]).to_contain_text("Tamed Euler (right)")
    expect(app["#trajectories-plot"]).to_be_in_viewport(ratio=0.9)
    assert_legible(app, "trajectories")
