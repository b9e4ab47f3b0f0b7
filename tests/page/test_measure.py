"""The Measure tab, as a newcomer uses it."""

from playwright.sync_api import expect

from ..components.page.test_measure import run

QUICK = "?d=2&dt=0.01&hide=convergence&measure_paths=64"


def measured(app):
    return app.settles().until(
        "ncps.pollers.measure.isCurrent && ncps.byId('page').dataset.measure === 'finished'"
    )


def test_from_the_list_to_a_link_a_file_a_picture_and_a_program(visit):
    app = visit(QUICK, reduced_motion="reduce")
    app.press("Measure")
    expect(app["#measure-status"]).to_have_text("64 paths (Neighbour-implicit)")
    app.type("values", "0.5, 1")
    app.choose("quantity-list", "Chance of a collision")
    app.choose("against", "β = 2γ/σ²")  # and the times are no values of β
    expect(measured(app)["#values"]).to_have_value("")
    expect(app["#quantity"]).to_have_value("touched")
    expect(app["#varies"]).to_have_text("β varies")
    expect(app["#beta"]).to_be_hidden()
    app.press("Live run")
    expect(app["#beta"]).to_be_visible()
    app.press("Measure")
    measured(app)
    drawn = {trace["name"]: trace for trace in app.traces("measure-mean")}
    assert drawn["Exact"]["y"][0] > 0 == drawn["Exact"]["y"][-1]

    app["#quantity"].fill("max <b> 1")
    app.press("CSV of the means and their intervals")
    expect(app["#quantity-message"]).to_contain_text("quantity, at character 6 of “max <▸b> 1”")
    expect(app["#measure-mean-plot"]).to_be_hidden()
    expect(app["#measure-mean-title"]).to_have_text("Your quantity")
    app["#quantity"].fill("max>1")  # and no Enter
    estimates = run(app.copied("Copy as Python"))["estimates"].values()
    expect(measured(app)["#quantity-list option:checked"]).to_have_text("Your own formula")
    csv = app.download(lambda: app.press("CSV of the means and their intervals")).read_text()
    means = [float(row.split(",")[3]) for row in csv.splitlines()[1:]]
    assert means == [each.mean[0] for each in estimates]
    picture = app.download(lambda: app.press("SVG of The mean")).read_text()
    assert "The mean of max&gt;1, on 64 paths" in picture.replace("&#62;", "&gt;")

    app["#measure_schemes [value=euler]"].click()
    expect(app["#measure-status"]).to_have_text("64 paths (Euler, Neighbour-implicit)")
    link = app.copied()
    assert "&v=3&" in link
    before = measured(app).traces("measure-mean")
    app.page.evaluate("ncps.goTo('d=2&dt=0.01&view=measure&measure_paths=64')")
    expect(measured(app)["#against"]).to_have_value("t")
    app.page.evaluate("(query) => ncps.goTo(query)", link.partition("?")[2])
    expect(app["#measure-status"]).to_have_text("64 paths (Euler, Neighbour-implicit)")
    assert measured(app).traces("measure-mean") == before


def test_a_lesson_on_this_tab_leaves_the_live_tab_out(visit):
    app = measured(visit("?lesson=threshold&measure_paths=8&paused=1"))
    assert app.page.evaluate("ncps.pollers.study.job") is None
    expect(app["#run-status"]).to_have_text("Finished")  # though the run is paused
    row, tabs = (app.emulate(390, 844)[part].bounding_box() for part in (".tab-row", "main nav"))
    assert row["height"] == tabs["height"]
    app.type("x0", "equilibrium")
    expect(app["#run-status"]).to_contain_text("see the message at Start.")


def test_a_lesson_notices_another_question(visit):
    app = measured(visit("?lesson=threshold&measure_paths=8"))
    expect(app["#lesson-reset"]).to_be_hidden()
    app.choose("against", "time")
    app.press("The model was changed: reset it")
    expect(app["#values"]).to_have_value("0:0.2:1.4")
    expect(app["#lesson-reset"]).to_be_hidden()
