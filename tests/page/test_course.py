"""The lessons as a lecturer walks through them, and a link's own words."""

from urllib.parse import quote

from playwright.sync_api import expect

from components.lessons import LESSONS

from .test_stage import axis

CUT = "(e) => [e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight]"


def rests(app):
    return app.settles().reaches("finished")


def link(app):
    return sorted(app.page.evaluate("location.search").split("&"))


def test_on_a_projector_every_lesson_has_half_the_screen_and_holds_its_axes(visit):
    """One walk serves both widths, since a resize costs less than a run."""

    def check(name, settings, width):
        panels = settings["panels"].split(",")
        app.page.set_viewport_size({"width": width, "height": 768})
        plot = f"ncps.byId('{panels[0]}-plot')"
        rests(app).until(f"{plot}.data?.length && {plot}.layout.width === {plot}.clientWidth")
        shown = app[".panel:visible"].evaluate_all("(all) => all.map(({id}) => id)")
        assert shown == panels
        assert app["main"].evaluate(CUT) == app["#page"].evaluate(CUT) == [0, 0], name
        if panels[0] == "trajectories":
            box = app["#trajectories-plot"].bounding_box()
            assert box["width"] * box["height"] >= width * 768 / 2, name
            held = [float(end) for end in settings["axes"].split(",")[:2]]
            assert axis(app, "trajectories", "yaxis") == held, name
            expect(app["#stage-notes"]).not_to_contain_text("held axes")

    app = visit("?lesson=free&projector=1", width=1024, height=768, reduced_motion="reduce")
    for name, lesson in LESSONS.items():
        expect(app["#lesson-title"]).to_have_text(lesson.title)
        for width in (1024, 1366):
            check(name, lesson.settings, width)
        app.press(lesson.experiment.button)
        expect(app[".tried:not(.changed) #lesson-result"]).to_be_visible()
        check(name, lesson.settings, 1366)
        app.page.keyboard.press("]")
    expect(app["#lesson-next"]).to_be_disabled()


def test_an_experiment_is_undone_and_keeps_the_lecturers_edits(visit):
    app = rests(visit("?lesson=equilibrium", reduced_motion="reduce"))
    opened = link(app)
    app.press("Set the drift to −4x")
    expect(app.runs("drift", "-4x")["#stage-notes"]).to_have_text(
        "Ghost: b = -x, on the same noise."
    )
    assert app["#lesson-card"].inner_text().count("Half as wide") == 2  # once for screen readers
    rests(app).press("Undo")
    assert link(rests(app.runs("drift", "-x"))) == opened
    expect(app["#lesson-result"]).to_be_hidden()
    app.page.go_back()
    expect(app.runs("drift", "-4x")["#lesson-try"]).to_have_text("Undo")
    rests(app).type("d", "6")
    rests(app.runs("d", "6")).press("Undo")
    assert rests(app.runs("drift", "-x"))["#d"].input_value() == "6"
    app.press("The model was changed: reset it")
    assert link(rests(app.runs("d", "20"))) == opened
    app.press("Back")
    expect(app["#lesson-place"]).to_contain_text("Dyson's motion")
    app.press("Next")
    rests(app.runs("drift", "-x")).press("Close the lesson")
    expect(app[".panel:visible"]).to_have_count(4)
    assert not [pair for pair in link(app) if pair.startswith(("axes", "lesson"))]


def test_a_lecturers_title_and_question_stay_text(visit):
    title, question = "<b>Week 3</b> & *β*", "Is [x](y) <img src=x> 100% + $a$, or #2?"
    app = rests(visit(f"?lesson=beta&title={quote(title)}", reduced_motion="reduce"))
    app["summary:text-is('Share')"].click()
    app.type("question", question)
    app.until("location.search.includes('question')").press("Go to β = 4")
    rests(app.runs("gamma", "2")).press("Undo")
    search = rests(app.runs("gamma", "0.5")).page.evaluate("location.search")
    for query in (search, f"?title={quote(title)}&question={quote(question)}"):
        expect(app.open(query)["#lesson-title"]).to_have_text(title)
        expect(app["#lesson-question"]).to_have_text(question)
        assert app["#lesson-card :is(img, a, h2 b)"].count() == 0
    expect(app["#lesson-next"]).to_be_hidden()
    app.until("location.search.includes('v=2')").press("Close the lesson")
    expect(app["#lesson-card"]).to_be_hidden()
    app.open(f"?title={'a' * 101}")
    expect(app["#run-status"]).to_contain_text("title is past the limit of 100 characters")


def test_a_first_visitor_gets_one_sentence_until_they_hide_it(visit):
    app = visit("?dt=0.01", reduced_motion="reduce")
    expect(app["#welcome"]).to_contain_text("each colour is one numerical", use_inner_text=True)
    app.choose("compare", "Nothing")
    expect(app["#welcome"]).not_to_contain_text("colour", use_inner_text=True)
    app.press("Start the lessons")
    expect(app.runs("gamma", "0")["#welcome"]).to_be_hidden()
    app.open("?dt=0.01").press("Hide this sentence")
    expect(app.open("?dt=0.01")["#welcome"]).to_be_hidden()
