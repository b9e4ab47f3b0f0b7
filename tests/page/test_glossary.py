"""Every symbol is explained where it stands."""

import re
import unicodedata

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

SYMBOL = "[α-ωΓ-Ω‖]|c²"


def symbols(text):
    """The equation's letters are those of a maths font."""
    letters = "".join(unicodedata.normalize("NFKC", c) if ord(c) > 0xFFFF else c for c in text)
    return set(re.findall(SYMBOL, letters)) - {"π"}


def serious(page, part=None):
    found = Axe().run(page, part).response["violations"]
    return [
        (v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")
    ]


def test_each_places_symbols_are_in_its_own_explanation(visit):
    def check(place, button):
        shown = symbols(place.text_content())
        button.click()
        expect(app["#explanation table"]).to_be_visible()
        expect(app["#explanation"]).to_be_in_viewport(ratio=1)
        assert shown - symbols(app["#explanation"].inner_text()) == set(), place.inner_text()
        app.page.keyboard.press("Escape")
        expect(button).to_be_focused()
        return shown

    app = visit("?d=4&x0=0&dt=0.01&paths=8&ensemble=100&dts=2^-4..2^-6", reduced_motion="reduce")
    app.reaches("finished")
    seen = check(app["header .model"], app["header .explain"])
    seen |= check(app["#this-scheme"], app["aside .explain"])
    for tab, last in (("live", "convergence"), ("lab", "lab-bias"), ("distribution", "moment")):
        app[f"#tab-{tab}"].click()
        app.traces(last)
        for panel in app[".panel:visible"].all():
            seen |= check(panel, panel.locator(".explain"))
    assert seen >= {"β", "γ", "Δ", "α", "c²", "‖"}


def test_an_explanation_leads_to_the_manual_and_both_suit_a_dark_phone(visit):
    app = visit("?dt=0.01&full=collisions", width=390, color_scheme="dark", reduced_motion="reduce")
    app["#collisions .explain"].press("Enter")
    expect(app["#explanation"]).to_contain_text("The equation's exact solution")
    expect(app["#explanation"]).to_be_in_viewport(ratio=1)
    assert serious(app.page, "#explanation") == []
    with app.page.context.expect_page() as opened:
        app["#explanation a"].click()
    manual = opened.value
    expect(manual.locator("h2:target")).to_have_text("Three questions about collisions")
    expect(manual.locator("html")).to_have_attribute("data-theme", "dark")
    assert manual.evaluate("document.documentElement.scrollWidth") <= 390
    assert serious(manual) == []
    app["#explanation"].press("Escape")
    expect(app["#explanation"]).to_be_hidden()
    expect(app["#collisions.full"]).to_be_visible()
