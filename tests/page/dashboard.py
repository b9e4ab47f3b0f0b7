"""The page, as the tests and the benchmarks drive it."""

import contextlib
import shutil

import numpy as np
from playwright.sync_api import expect, sync_playwright

WIDTH, HEIGHT = 1366, 700
PATIENCE = 120_000  # milliseconds; only so that a broken build does not hang
# The shell draws no window around each page, which saves much of a visit's time.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
expect.set_options(timeout=PATIENCE)
# The page has no global of its own. This one lets a test look into its modules.
_EXPOSE = """async () => {
    const names = [
        "app/drag", "app/form", "app/gate", "app/link", "app/live-player", "app/studies",
        "panels/density", "panels/ghost", "panels/matrix", "panels/trajectories",
        "page/dom", "page/plots", "page/state", "page/view", "canvas/painter", "player/helpers",
    ];
    const modules = await Promise.all(names.map((name) => import(`./assets/${name}.js`)));
    window.ncps = Object.assign({}, ...modules);
}"""
_WATCH_CLOCK = """performance.setResourceTimingBufferSize(1000);
(function look() {
    const clock = document.getElementById("clock")?.textContent ?? "";
    if (!/[1-9]/.test(clock)) return requestAnimationFrame(look);
    const bytes = performance.getEntries().reduce((sum, one) => sum + (one.transferSize ?? 0), 0);
    window.firstMotion ??= [performance.now() / 1000, bytes];
})()"""
_SLOW_LINE = """(seed) => {
    const send = window.fetch;
    window.fetch = async (...request) => {
        const reply = await send(...request);
        seed = (16807 * seed) % 2147483647;
        await new Promise((wake) => setTimeout(wake, 30 + (seed % 200)));
        return reply;
    };
}"""


@contextlib.contextmanager
def chromium():
    """The one on PATH, or else Playwright's own."""
    path = next(filter(None, map(shutil.which, NAMES)), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


class Dashboard:
    def __init__(self, browser, url, width=WIDTH, height=HEIGHT, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.url, self.page, self.faults = url, context.new_page(), []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.faults.append(error.stack or str(error)))
        self.page.on("request", self._check_origin)
        self.page.on("console", self._check_message)

    def emulate(self, width=WIDTH, height=HEIGHT, reduced_motion="no-preference"):
        """For this tab only: one that it opens does not inherit these."""
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(reduced_motion=reduced_motion)
        return self

    def reset(self):
        """Leaves the page, and forgets all but the browser's caches."""
        for popup in self.page.context.pages[1:]:
            popup.close()
        self.page.goto(f"{self.url}/healthz")  # the same origin, so that the process is kept
        self.page.evaluate("localStorage.clear(), navigator.clipboard.writeText('')")
        self.page.mouse.move(-1, -1)
        self.page.mouse.up()
        tools = self.page.context.new_cdp_session(self.page)
        tools.send("Page.resetNavigationHistory")
        tools.detach()
        self.faults.clear()

    def _check_origin(self, request):
        if not request.url.removeprefix("blob:").startswith((self.url, "data:")):
            self.faults.append(f"asked for {request.url}")

    def _check_message(self, message):
        lost_request = "Failed to load" in message.text or "server did not respond" in message.text
        if message.type == "error" and not lost_request:
            self.faults.append(message.text)

    def open(self, query="", with_plots=True):
        self.page.goto(f"{self.url}/{query}")
        expect(self["#run-status"]).not_to_have_attribute("data-state", "ready")
        self.page.evaluate(_EXPOSE)
        if with_plots:  # the page would ask for Plotly only once the paths move
            self.page.evaluate("void ncps.plots.load()")
            self.until("window.Plotly")
        return self

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def until(self, condition):
        """Playwright's own wait needs `eval`, which the page's policy forbids."""
        for _ in range(PATIENCE // 50):
            if self.page.evaluate(f"Boolean({condition})"):
                return self
            self.page.wait_for_timeout(50)
        raise AssertionError(f"waited in vain for {condition}")

    def reaches(self, state):
        expect(self["#run-status"]).to_have_attribute("data-state", state)
        return self

    def type(self, key, text):
        self[f"#{key}"].fill(text)
        self[f"#{key}"].press("Enter")

    def slow_line(self, seed=0):
        """Delays each answer by up to a quarter of a second, so that they overtake each other."""
        self.page.evaluate(_SLOW_LINE, seed + 1)
        return self

    def copied(self, button="Copy link"):
        self.page.evaluate("ncps.toast('')")
        self.menu("Share", button)
        expect(self["#toast"]).to_contain_text("on the clipboard")
        self.page.keyboard.press("Escape")
        return self.page.evaluate("navigator.clipboard.readText()")

    def choose(self, key, label):
        self[f"#{key}"].select_option(label=label)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def menu(self, title, entry):
        if not self.page.get_by_role("button", name=entry, exact=True).is_visible():
            self[f"summary:text-is('{title}')"].click()
        self.press(entry)

    def runs(self, key, text):
        """Waits for the run that has this field."""
        return self.until(f"ncps.player.run?.spec.fields.{key} === {text!r}")

    def slide(self, name, shares, after_each=None, settles=True):
        """Drags a slider through these shares of its length, and lets go."""
        box, mouse = self.page.get_by_label(f"Slider for {name}").bounding_box(), self.page.mouse
        for n, share in enumerate(shares):
            mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
            if n == 0:
                mouse.down()
            if after_each:
                after_each()
        mouse.up()
        return self.settles() if settles else self

    def settles(self):
        """Waits until the server has answered every edit and action."""
        return self.until("/running|refused/.test(ncps.state.phase) && !ncps.trajectories.dragMode")

    def traces(self, name):
        self.until(f"document.getElementById('{name}-plot').data?.length")
        return self.page.evaluate(f"document.getElementById('{name}-plot').data")

    def paths(self, title="Semi-discrete"):
        """What Plotly holds once the run has finished, as (frames, d)."""
        self.reaches("finished")
        self.until("document.getElementById('trajectories-plot').data?.[0].x.length > 1")
        trace = next(trace for trace in self.traces("trajectories") if trace["name"] == title)
        values = np.array(trace["y"][1:], float)
        return values.reshape(trace["customdata"][-1], -1)[:, :-1].T

    def until_motion(self):
        """Opens the first page. Gives the seconds until its paths move, and the bytes until then.

        The browser counts 300 bytes for a reply's headers. Only the page's clock is read, so that
        an old release can be measured too.
        """
        self.page.add_init_script(_WATCH_CLOCK)
        self.page.goto(f"{self.url}/", wait_until="commit")
        return self.until("window.firstMotion").page.evaluate("window.firstMotion")

    def download(self, act):
        with self.page.expect_download() as pending:
            act()
        return pending.value.path()
