"""The page's main jobs in Firefox and WebKit, and by touch in Chromium: `make test-browsers`."""

import io
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from ncps_core import ParticleSystem, simulate

from ..page.dashboard import Dashboard, chromium
from ..processes import Server, wait_until
from .drivers import ALT, CONTROL, ENTER, ESCAPE, Firefox, WebKit

MODEL = "d=3&dt=0.01&seed=2"
WATCH = """void (
    window.faults = [],
    addEventListener("error", (event) => window.faults.push(event.message)),
    addEventListener("unhandledrejection", (event) => window.faults.push(String(event.reason))),
    URL.addressOf = URL.createObjectURL,
    URL.createObjectURL = (blob) => URL.addressOf(window.saved = blob)
)"""
SCRATCH = """void document.body.appendChild(Object.assign(document.createElement("textarea"), {
    id: "scratch", style: "position: fixed; top: 0; left: 0; z-index: 9999",
}))"""


def expected(gamma=1.0, dt=0.01):
    return simulate(ParticleSystem([-1, 0, 1], gamma), dt=dt, seed=2, check=False).x[0]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="module", params=[Firefox, WebKit])
def window(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("browser")) as running, running.session():
        running.send("window/rect", width=1270, height=950)
        yield running


@pytest.fixture
def app(window, server):
    window.open(f"{server.url}/?{MODEL}&speed=16")
    window.evaluate(WATCH)
    window.until("document.getElementById('run-status')?.dataset.state === 'finished'")
    yield window
    assert window.evaluate("window.faults") == []


def write(app, key, text):
    app.click(f"#{key}")
    app.keys("a", holding=CONTROL)
    app.keys(text)


def link_of(app):
    return dict(parse_qsl(app.evaluate("location.search")[1:]))


def ends_as(app, paths):
    """Waits until the lowest path on the screen ends where it should."""
    traces = "document.getElementById('trajectories-plot').data"
    lowest = f"{traces}?.find(({{name}}) => name === 'Semi-discrete')?.y[arguments[0]]"
    app.until(f"Math.abs({lowest} - arguments[1]) < 1e-5", len(paths), paths[-1, 0])


def clipboard(app):
    app.until("document.getElementById('toast').textContent.includes('on the clipboard')")
    app.evaluate(SCRATCH)
    app.click("#scratch")
    app.keys("v", holding=CONTROL)
    return app.until("document.getElementById('scratch').value")


def test_it_plays_and_takes_an_edit(app):
    assert not app.evaluate("document.getElementById('old-browser')")
    ends_as(app, expected())
    write(app, "dt", "1/256" + ENTER)
    ends_as(app, expected(dt=1 / 256))


def test_a_slider_is_dragged(app):
    app.drag('[data-field="gamma"] input', [0.5, 0.6, 0.7, 0.8, 0.9])
    wait_until(lambda: float(link_of(app)["gamma"]) > 2, 60)
    ends_as(app, expected(float(link_of(app)["gamma"])))


def test_a_link_is_copied_with_what_was_just_typed(app):
    app.click("#share-menu summary")
    write(app, "question", "why")
    app.click('[data-action="copyLink"]')
    link = dict(parse_qsl(urlsplit(clipboard(app)).query))
    assert (link["seed"], link.get("question")) == ("2", "why")


def test_the_program_is_copied(app):
    app.click("#share-menu summary")
    app.click('[data-action="copyPython"]')
    names = {}
    exec(clipboard(app), names)
    assert np.array_equal(names["run"].x[0], expected())


def test_a_paste_with_two_readings_asks(app):
    app.evaluate(SCRATCH)
    write(app, "scratch", ENTER.join(["0", "-1", "1", "2"]))
    app.keys("ac", holding=CONTROL)
    app.click("#x0")
    app.keys("v", holding=CONTROL)
    app.click("#preview section:last-of-type button")
    wait_until(lambda: link_of(app).get("x0") == "[-1, 0, 1, 2]", 60)


def test_a_key_is_held(app):
    """It counts once. WebKit would throw after 100 writes to the history in ten seconds."""
    press = """document.body.dispatchEvent(
        new KeyboardEvent("keydown", {key: "t", repeat: n > 0, bubbles: true}))"""
    app.evaluate(f"void Array.from({{length: 120}}, (_, n) => {press})")
    wait_until(lambda: link_of(app).get("theme") == "dark", 60)
    app.keys("t")
    wait_until(lambda: link_of(app).get("theme") == "light", 60)


def test_a_bracket_is_typed_with_option(app, server):
    app.open(f"{server.url}/?lesson=free")
    app.evaluate(WATCH)
    app.until("document.getElementById('trajectories-plot')?.data?.length")
    app.keys("]", holding=ALT)
    wait_until(lambda: link_of(app)["lesson"] != "free", 60)


def test_the_paths_are_downloaded(app):
    app.click("#share-menu summary")
    app.click("""[data-action="download"][data-value='"csv"']""")
    text = app.until("window.saved?.text()")
    table = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)
    assert table[:, -3:] == pytest.approx(expected())
    if app.downloads:
        wait_until(lambda: text in [file.read_text() for file in app.downloads.glob("*.csv")], 60)


def test_the_saved_player_plays(app, server, tmp_path):
    file = tmp_path / "run.html"
    file.write_bytes(server.post("export", fields={"d": "3"}, kind="html").content)
    app.open(file.as_uri())
    app.evaluate(WATCH)
    app.until("document.getElementById('scrub').valueAsNumber > 10")


def test_an_explanation_opens_and_closes(app):
    app.click("header .explain")
    app.until("document.querySelector('#explanation table')?.offsetHeight")
    app.keys(ESCAPE)
    app.until("!document.getElementById('explanation').offsetHeight")


def test_a_slider_is_dragged_by_touch(server):
    with chromium() as browser:
        app = Dashboard(browser, server.url, 390, 800, has_touch=True, is_mobile=True)
        slider = app.open(f"?{MODEL}&speed=16").reaches("finished")['[data-field="gamma"] input']
        slider.scroll_into_view_if_needed()
        box, tools = slider.bounding_box(), app.page.context.new_cdp_session(app.page)
        for n, share in enumerate([0.5, 0.6, 0.7, 0.8, 0.9]):
            point = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
            touch = {"type": "touchMove" if n else "touchStart", "touchPoints": [point]}
            tools.send("Input.dispatchTouchEvent", touch)
        tools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        app.until("new URLSearchParams(location.search).get('gamma') > 2").settles()
        assert app.paths() == pytest.approx(expected(float(app["#gamma"].input_value())), abs=1e-5)
        assert app.faults == []
