"""The page keeps to Safari 16. These tests check what `make lint` cannot."""

import re

import pytest
from playwright.sync_api import expect

from components.assets_folder import ASSETS

from .test_live import QUICK, expected

# TypeScript knows no versions of the DOM, so these are searched for, and deleted in the browser.
NEWER_APIS = (
    "AbortSignal.any",
    "URL.canParse",
    "URL.parse",
    "Response.json",
    "Element.prototype.checkVisibility",
    "Element.prototype.setHTMLUnsafe",
    "HTMLElement.prototype.popover",
    "HTMLElement.prototype.showPopover",
    "HTMLButtonElement.prototype.popoverTargetElement",
    "HTMLDialogElement.prototype.requestClose",
    "Document.prototype.startViewTransition",
    "Document.prototype.adoptedStyleSheets",
    "window.requestIdleCallback",
    "window.OffscreenCanvas",
    "window.CompressionStream",
)
# The lint refuses these in our code, but Dash and Plotly might use them.
NEWER_BUILT_INS = ("Object.groupBy", "Map.groupBy", "Promise.withResolvers", "Array.fromAsync")
NAMES = "|".join(re.escape(re.sub(r".*\.prototype\.|window\.", "", name)) for name in NEWER_APIS)
NEWER_SCRIPT = rf"\b({NAMES})\b|\(\?<[=!]|\bstatic \{{"  # also a lookbehind, and a static block
NESTED_RULE = r"(?m)^\s*[^@\s{}][^@{};]*\{[^{}]*\{"


@pytest.mark.parametrize(("files", "pattern"), [("*.*js", NEWER_SCRIPT), ("*.css", NESTED_RULE)])
def test_the_source_has_nothing_newer(files, pattern):
    paths = list(ASSETS.rglob(files))
    assert paths
    for path in paths:
        source = re.sub(r"(?s)/\*.*?\*/", "", path.read_text("utf-8"))
        assert not re.search(pattern, source), path.name


def test_it_plays_on_a_phone_without_them(visit):
    deletions = "".join(f"delete {name};" for name in NEWER_APIS + NEWER_BUILT_INS)
    app = visit(f"?{QUICK}", width=390, before=lambda page: page.add_init_script(deletions))
    assert app.page.evaluate("AbortSignal.any") is None
    expect(app["#old-browser"]).to_have_count(0)
    expect(app["#dt"]).to_have_css("font-size", "16px")
    assert app["#dt"].get_attribute("inputmode") is None
    app.type("dt", "1/256")
    assert app.runs("dt", "1/256").paths() == expected(dt="1/256", seed="2")
    app["header .explain"].click()
    expect(app["#explanation table"]).to_be_visible()


def test_an_older_browser_is_told(browser, server):
    page = browser.new_page()
    page.add_init_script("delete window.MathMLElement")
    page.route(re.compile(r"\.mjs|_dash-"), lambda route: route.abort())  # as if none could run
    page.goto(server.url)
    expect(page.get_by_role("alert")).to_contain_text("Safari 16")
    page.close()
