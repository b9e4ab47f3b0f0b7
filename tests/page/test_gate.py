"""An action acts on what was typed before it, or says why it cannot."""

import csv
from urllib.parse import parse_qs

from playwright.sync_api import expect

from components.lessons import LESSONS

MODEL = "?d=5&gamma=2&sigma=0.5&drift=-x&dt=1/256&seed=2&hide=convergence"
# Safari takes a write only while the click is being handled.
AS_SAFARI = """() => {
    const write = navigator.clipboard.write.bind(navigator.clipboard);
    const refuse = () => Promise.reject(new Error("not allowed"));
    navigator.clipboard.write = (items) => window.event?.type === "click" ? write(items) : refuse();
    navigator.clipboard.writeText = refuse;
    document.execCommand = () => false;
}"""


def keys_of(link):
    return {key: text for key, [text] in parse_qs(link.partition("?")[2]).items()}


def test_a_click_acts_on_what_was_just_typed(visit):
    app = visit(MODEL).slow_line()
    app.page.evaluate(AS_SAFARI)
    app["#gamma"].fill("0.25")
    app.press("First crossing")
    expect(app["#stage-notes"]).to_contain_text("2 and 3")
    expect(app["#clock"]).to_have_text("t = 0.5156")
    app["#dt"].fill("0.1")
    app.page.get_by_role("button", name="Halve Δ", exact=True).dblclick()
    app["#sigma"].fill("2")
    app.press("Pin as ghost")
    app["#share-menu summary"].click()
    app["#question"].press_sequentially(question := "Will these two ever meet?")
    keys = keys_of(app.copied())
    assert (keys["dt"], keys["question"]) == ("0.025", question)
    assert keys_of(f"?{keys['ghost']}")["sigma"] == "2"
    app["#seed"].fill("77")
    assert "seed=77" in app.copied("Copy as Python")

    app.page.get_by_label("Close the lesson").press("Enter")
    expect(app["#lesson-card"]).to_be_hidden()
    expect(app["#run-status"]).to_be_focused()
    assert keys_of(app.page.url)["question"] == question

    app["#starts"].press("ArrowUp")
    app.settles().page.get_by_label("Slider for d").press("ArrowRight")
    assert app.runs("d", "6").settles().page.evaluate("ncps.state.phase") == "running"


def test_an_action_that_cannot_go_on_says_why(visit):
    app = visit(f"{MODEL}&paused=1").reaches("paused")
    app["#gamma"].fill("-1")
    for act in (
        lambda: app.press("Play"),
        lambda: app.page.get_by_label("Slider for d").press("ArrowRight"),
        lambda: app.menu("Share", "Copy link"),
    ):
        app.page.evaluate("ncps.toast('')")
        act()
        expect(app["#toast"]).to_contain_text("must be above 0")
        expect(app.reaches("error")["#run-status"]).to_contain_text("γ = 2")
    assert app.page.evaluate("navigator.clipboard.readText()") == ""
    app.type("gamma", "1")
    app.settles().page.route("**/api/*", lambda route: route.abort())
    for edit in (lambda: None, lambda: app["#seed"].fill("5")):
        app.page.evaluate("ncps.toast('')")
        edit()
        app.menu("Share", "Download the paths (CSV)")
        expect(app["#toast"]).to_contain_text("The server does not answer")
    app.page.unroute("**/api/*")
    app.runs("seed", "5")


def test_quick_presses_each_count_and_keep_the_pace(visit):
    names = list(LESSONS)
    app = visit(f"?lesson={names[0]}&paused=1&speed=4").slow_line()
    app.page.keyboard.type("]]][]")
    keys = keys_of(app.settles().reaches("paused").page.url)
    assert (keys["lesson"], keys["paused"], keys["speed"]) == (names[3], "1", "4")


def test_a_study_belongs_to_the_model_that_it_names(visit):
    app, held = visit("?d=3&dt=0.1&view=lab&dts=1/4,1/8&paths=4&speed=16"), []
    expect(app["#study-status"]).to_have_text("4 paths")
    app.type("error", "5%")
    expect(app["#error-message"]).to_contain_text("“%” does not fit")
    expect(app["#study-table table"]).to_be_visible()
    app.page.route("**/api/job", lambda route: held.append(route))
    app["#gamma"].fill("3")
    app.press("CSV of the results")
    expect(app["#toast"]).to_contain_text("no results to save yet")
    app.until("ncps.player.state === 'finished'")
    expect(app["#run-status"]).to_have_text("Computing")
    app.page.unroute("**/api/job")
    expect(app.reaches("finished")["#study-status"]).to_have_text("4 paths")
    file = app.download(lambda: app.press("CSV of the results"))
    (model,) = {row["model"] for row in csv.DictReader(file.read_text().splitlines())}
    assert keys_of(f"?{model}").items() >= {"gamma": "3", "dts": "1/4,1/8", "paths": "4"}.items()
