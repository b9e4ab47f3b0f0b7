"""The page in headless Chromium, which shares the cores with the server and its study."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tests.page.dashboard import Dashboard, chromium
from tests.processes import Server

from .measure import table
from .release import released_source

# 10 Mbit/s in bytes a second, and a round trip in milliseconds.
_LINE = {"offline": False, "downloadThroughput": 1.25e6, "uploadThroughput": 1.25e6, "latency": 40}

# Presses Run. Gives the time of each screen frame in which the new run moved, and their number.
_PLAY = """() => new Promise((done) => {
    const [old, began, times] = [ncps.player.run, performance.now(), []];
    let painted = 0;
    ncps.byId("run").click();
    (function look() {
        const { painter } = ncps.trajectories;
        if (painter && ncps.trajectories.run !== old && painter.painted > painted) {
            painted = painter.painted;
            times.push(performance.now() - began);
        }
        if (ncps.player.run !== old && !ncps.player.playing) done(times);
        else requestAnimationFrame(look);
    })();
})"""
# Moves γ's slider at every screen frame for four seconds. Gives the time of each new picture.
_SLIDE = """() => new Promise((done) => {
    const slider = document.querySelector("[data-field=gamma] input");
    const [began, times] = [performance.now(), []];
    let [shown, moves] = [ncps.player.run, 0];
    (function look() {
        const { painter, run } = ncps.trajectories;
        if (painter?.painted > 0 && run !== shown) {
            shown = run;
            times.push(performance.now());
        }
        slider.value = 10 + Math.abs((moves++ % 40) - 20);
        slider.dispatchEvent(new Event("input"));
        if (performance.now() - began > 4000) done(times);
        else requestAnimationFrame(look);
    })();
})"""


def _redraws(browser: Any, url: str) -> Iterator[list[object]]:
    for d in (8, 50):
        # The drag never comes back to this γ, whose study would be known.
        app = Dashboard(browser, url).open(f"?d={d}&gamma=2.5&speed=16").reaches("finished")
        for study in ("finished", "running"):  # letting go starts a new one
            app.settles().until(f"ncps.byId('page').dataset.study === '{study}'")
            times = np.array(app.page.evaluate(_SLIDE)) / 1000
            yield [d, study, float((times.size - 1) / np.ptp(times))]
        app.page.context.close()


def _frame_rates(browser: Any, url: str) -> Iterator[list[object]]:
    for d in (8, 50, 200, 1000):
        app = Dashboard(browser, url).open(f"?d={d}&paused=1")
        app.traces("min-gap")
        for _ in range(2):
            study = app["#page"].get_attribute("data-study")
            times = np.array(app.page.evaluate(_PLAY)) / 1000
            yield [d, study, float(times[0]), float((times.size - 1) / np.ptp(times))]
            app.until("ncps.byId('page').dataset.study !== 'running'")
            app.page.wait_for_timeout(2000)
        app.page.context.close()


def _memory(browser: Any, url: str) -> Iterator[list[object]]:
    app = Dashboard(browser, url).open("?d=50&speed=16")
    tools = app.page.context.new_cdp_session(app.page)
    for seed in range(1, 51):
        app.type("seed", str(seed))
        app.runs("seed", str(seed)).reaches("finished")
        app.until("ncps.trajectories.drawnByPlotly")
        if seed % 10 == 0:
            app.page.request_gc()
            heap = tools.send("Runtime.getHeapUsage")
            used = heap["usedSize"] + heap.get("backingStorageSize", 0)
            yield [seed, used / 1e6, tools.send("Memory.getDOMCounters")["nodes"]]


def _visits(browser: Any, url: str) -> list[list[float]]:
    """The seconds and bytes until the paths move, on a first visit and a second."""
    app = Dashboard(browser, url)
    tools = app.page.context.new_cdp_session(app.page)
    tools.send("Network.enable")
    tools.send("Network.emulateNetworkConditions", _LINE)
    visits = []
    for _ in range(2):
        visits.append(app.until_motion())
        app.traces("min-gap")
        app.page.goto("about:blank")
    app.page.context.close()
    return visits


def _opening(browser: Any, url: str) -> Iterator[list[object]]:
    with released_source() as source, Server(source, cwd=source) as old:
        rounds = [[_visits(browser, each) for each in (old.url, url)] for _ in range(5)]
    before, now = np.min(rounds, axis=0)
    for n, visit in enumerate(("first", "second")):
        for name, (seconds, size) in (("the release", before[n]), ("now", now[n])):
            yield [f"{visit}, {name}", float(seconds), f"{size:,.0f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as web:
        head = ["Visit", "Seconds until the paths move", "Bytes until then"]
        table("The opening page at 10 Mbit/s", head, _opening(web, server.url))
        head = ["d", "The study", "Redraws a second"]
        table("Dragging γ at t = T", head, _redraws(web, server.url))
        head = ["d", "The study", "Seconds from Run to motion", "Frames a second"]
        table("Two schemes, 1,000 steps", head, _frame_rates(web, server.url))
        table("One tab at d = 50", ["Runs", "MB in use", "DOM nodes"], _memory(web, server.url))
