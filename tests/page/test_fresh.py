"""Whatever was done to a page, over a slow line, it equals a fresh one on its link."""

import contextlib
import os
import random

import pytest

from components.lessons import LESSONS
from components.page.panels.trajectories import VIEWS
from ncps_core import SCHEMES
from ncps_core.families import FAMILIES
from ncps_core.frontend import write_scenario

from ..processes import wait_until
from .test_controls import upload

TEXTS = {
    "d": ["3", "5", "12"],
    "gamma": ["0.2", "0.5", "1/d", "decay(1, 2)", "-1"],
    "sigma": ["0,5", "2", "sqrt(1 + x^2)/2"],
    "drift": ["-x", "sin(x) + t", ""],
    "x0": ["0", "clusters(6, 1)", ""],
    "dt": ["0.01", "1/64", "0.03"],
    "T": ["0.5", "2"],
    "seed": ["1", "7"],
}
BUTTONS = ("Halve Δ", "New seed", "Run", "Distributions", "Live run")
KEYS = ("h", "n", "c", "g", "e", "]", "[", "r", "Space")
KINDS = ("field", "field", "field", "words", "button", "key", "key", "scheme", "family", "view")
KINDS += ("slider", "start", "file", "lesson", "link", "back")
# Every word, control, formula and figure of the live view.
READ = """() => {
    const each = (selector, read) => [...document.querySelectorAll(selector)].map(read);
    const plot = (name) => ncps.plots.figures.get(name)?.figure;
    return {
        words: each("header, aside, main", (part) => part.innerText),
        folded: each("#this-scheme, #overlays, #show", (part) => part.textContent),
        formulas: each("math", (formula) => formula.outerHTML),
        controls: each("input:not([type=file]), select", (e) => e.checkVisibility() && e.value),
        ticks: each("[type=checkbox]", (box) => box.checked),
        figures: JSON.stringify(["trajectories", "min-gap"].map(plot)),
        link: location.search.slice(1).split("&").sort(),
    };
}"""


def at_rest(app):
    if app.settles()["#tab-live"].get_attribute("aria-current") != "true":
        app.press("Live run")
    app.settles().page.evaluate("ncps.player.seek(Infinity), ncps.plots.zoomTo('trajectories', {})")
    return app.reaches("finished").until("ncps.trajectories.drawnByPlotly")


def act(app, kind, chance):
    page = app.page
    if kind == "field":
        key = chance.choice(list(TEXTS))
        app[f"#{key}"].fill(chance.choice(TEXTS[key]))
    elif kind == "words":
        app["#share-menu summary"].click()
        app["#question"].fill(chance.choice(["Why?", "Do they meet?", ""]))
        page.keyboard.press("Escape")
    elif kind == "button":
        app.press(chance.choice(BUTTONS))
    elif kind == "key":
        page.evaluate("document.activeElement.blur()")
        page.keyboard.press(chance.choice(KEYS))
    elif kind == "scheme":
        app.choose("scheme", chance.choice([scheme.title for scheme in SCHEMES.values()]))
    elif kind == "family":
        app["#families"].select_option(chance.choice(list(FAMILIES)))
    elif kind == "view":  # by events, since the tab may be about to change
        app[f"#show [value={chance.choice(list(VIEWS))}]"].dispatch_event("click")
        app["#pin"].dispatch_event("click")
    elif kind == "slider":
        app.slide("d", [0.5, 0.1 + 0.3 * chance.random()], settles=False)
    elif kind == "start":
        app["#starts"].dispatch_event("keydown", {"key": "ArrowUp"})
    elif kind == "file":
        scenario = write_scenario({"d": chance.choice(TEXTS["d"]), "dt": "0.02"}).encode()
        upload(app, lambda: app.menu("Share", "Open a scenario file…"), "s.json", scenario)
        page.keyboard.press("Escape")
    elif kind == "lesson":
        app.menu("Lessons", chance.choice(list(LESSONS.values())).title)
    elif kind == "link":
        pairs = [f"{key}={chance.choice(TEXTS[key][:2])}" for key in chance.sample(list(TEXTS), 3)]
        query = "?" + "&".join([*pairs, "hide=convergence"])
        page.evaluate("(query) => (history.pushState(null, '', query), ncps.openAddress())", query)
    else:
        page.go_back()


def taken_away(app):
    entries = ("Download the scenario file", "Download the paths (CSV)")
    files = [app.download(lambda e=entry: app.menu("Share", e)).read_bytes() for entry in entries]
    return files, sorted(app.copied().partition("?")[2].split("&"))


@pytest.mark.parametrize("seed", range(int(os.environ.get("FRESH_SEEDS", "2"))))
def test_an_edited_page_equals_a_fresh_one(visit, seed):
    chance, app = random.Random(seed), visit("?dt=0.01&hide=convergence")
    app.type("seed", "3")  # so that Back stays on the page
    app.settles().slow_line(seed)
    for kind in chance.sample(KINDS, len(KINDS)):
        act(app, kind, chance)
    app.page.evaluate("document.activeElement.blur()")
    if app.settles().page.evaluate("ncps.state.isRefused"):  # take the refused edits back
        app.page.evaluate("ncps.setFields(ncps.state.spec.fields), ncps.check()")
    fresh = at_rest(visit(at_rest(app).page.evaluate("location.search")))
    with contextlib.suppress(AssertionError):  # the comparison below shows what differs
        wait_until(lambda: app.page.evaluate(READ) == fresh.page.evaluate(READ), 30)
    assert app.page.evaluate(READ) == fresh.page.evaluate(READ)
    assert taken_away(app) == taken_away(fresh)
