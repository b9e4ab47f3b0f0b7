"""Whatever was done to a page, it equals a fresh one opened on its link."""

import contextlib
import random

import pytest

from components.lessons import LESSONS
from components.page.panels.trajectories import VIEWS
from ncps_core import SCHEMES
from ncps_core.families import FAMILIES

from ..processes import wait_until

TEXTS = {
    "d": ["3", "5", "12"],
    "gamma": ["0.2", "0.5", "1/d", "decay(1, 2)"],
    "sigma": ["0,5", "2", "sqrt(1 + x^2)/2"],
    "drift": ["-x", "sin(x) + t", ""],
    "x0": ["0", "clusters(6, 1)", ""],
    "dt": ["0.01", "1/64", "0.03"],
    "T": ["0.5", "2"],
    "seed": ["1", "7"],
}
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
    app.until("!ncps.link.opening && ncps.player.run").settles()
    if app["#tab-live"].get_attribute("aria-current") != "true":
        app.press("Live run")
    app.page.evaluate("ncps.player.seek(Infinity)")
    return app.reaches("finished").until("ncps.trajectories.drawnByPlotly")


def edit(app, kind, chance):
    app.page.evaluate("window.before = ncps.link.spec")
    if kind == "field":
        key = chance.choice(list(TEXTS))
        app.type(key, chance.choice([t for t in TEXTS[key] if t != app[f"#{key}"].input_value()]))
    elif kind == "scheme":
        titles = [scheme.title for scheme in SCHEMES.values()]
        app.choose("scheme", chance.choice([t for t in titles if t != app["#scheme"].inner_text()]))
    elif kind == "family":
        others = [name for name in FAMILIES if name != app["#families"].input_value()]
        app["#families"].select_option(chance.choice(others))
    elif kind == "view":
        app["#trajectories summary"].click()
        app["#show"].get_by_text(chance.choice(list(VIEWS.values()))).click()
        app.page.keyboard.press("Escape")
        app["#pin"].click()
        return
    elif kind == "slider":
        app.slide("d", [0.5, 0.1 + 0.3 * chance.random()])
    elif kind == "lesson":
        app.menu("Lessons", chance.choice(list(LESSONS.values())).title)
    elif kind == "link":
        pairs = [f"{key}={chance.choice(TEXTS[key][:2])}" for key in chance.sample(list(TEXTS), 3)]
        app.page.evaluate("(query) => ncps.link.go(query)", "&".join([*pairs, "hide=convergence"]))
    else:
        app.page.go_back()
    app.until("ncps.link.spec !== before || ncps.player.problem")
    if app.page.evaluate("ncps.player.problem"):  # such as a start that this family cannot take
        app.page.evaluate("ncps.link.open()")
        app.until("!ncps.player.problem && !ncps.link.opening")


@pytest.mark.parametrize("seed", [0, 1])
def test_an_edited_page_equals_a_fresh_one(visit, seed):
    chance, app = random.Random(seed), visit("?dt=0.01&hide=convergence")
    edit(app, "field", chance)
    for _ in range(2):
        kinds = ["field", "field", "scheme", "slider", "lesson", "link", "back", "family", "view"]
        for kind in chance.sample(kinds, len(kinds)):
            edit(app, kind, chance)
        fresh = at_rest(visit(at_rest(app).page.evaluate("location.search")))
        with contextlib.suppress(AssertionError):  # the comparison below shows what differs
            wait_until(lambda new=fresh: app.page.evaluate(READ) == new.page.evaluate(READ), 30)
        assert app.page.evaluate(READ) == fresh.page.evaluate(READ)
