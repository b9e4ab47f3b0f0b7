"""Every pair of modes, at every width: no plot collapses, and no text is cut."""

from itertools import combinations, product

from playwright.sync_api import expect

from components.page.panels.table import TABS

SIZES = {390: 844, 1024: 768, 1366: 700, 1920: 1080}
MODES = {
    "family": ("dyson", "circle", "hyperbolic", "wishart(5)", "jacobi(8,8)"),
    "view": tuple(TABS),
    "width": tuple(SIZES),
    "projector": ("0", "1"),
    "full": (False, True),
    "lesson": ("", "free"),
    "theme": ("light", "dark"),
}
QUICK = "d=3&T=0.1&dt=0.002&dts=0.02,0.01,0.005&paths=8&ensemble=40&measure_paths=40"
CROWDED = "show=colours,forces,histogram,matrix&overlays=edge,hermite,matrix&ghost=d%3D3"
_IS_DRAWN = """ncps.state.phase === "running" && ncps.player.state === "finished"
    && Object.values(ncps.pollers).every(({ job, name }) =>
        !job || ncps.byId("page").dataset[name] === "finished")
    && ncps.all(".panel .plot").every((plot) => !plot.offsetParent || !plot.clientHeight
        || (plot.layout?.width === plot.clientWidth && plot.layout.height === plot.clientHeight))"""
_FAULTS = """() => {
    const faults = [], box = (e) => e.getBoundingClientRect();
    const shown = (selector) => ncps.all(selector).filter((e) => e.getClientRects().length);
    const sticksOut = (a, b, by) => a.left < b.left - 1 || a.right > b.right + 1
        || a.top < b.top - by || a.bottom > b.bottom + by;
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
    if (!shown(".panel").length) faults.push("no panel is shown");
    for (const panel of shown(".panel.full")) {
        const { width, height } = box(panel);
        if (width * height < 0.6 * innerWidth * innerHeight) faults.push("it is not filled");
    }
    for (const plot of shown(".panel .plot")) {
        const panel = plot.closest(".panel"), areas = [...plot.querySelectorAll(".nsewdrag")];
        const size = (side, parts) => parts.reduce((sum, e) => sum + box(e)[side], 0);
        const isPaths = panel.id === "trajectories";
        const width = isPaths ? size("width", areas) : box(areas[0] ?? plot).width;
        const height = isPaths ? box(areas[0]).height : size("height", areas) || box(plot).height;
        const least = { trajectories: 160, "min-gap": 50 }[panel.id] ?? 95;
        if (height < least || width < panel.clientWidth * (isPaths ? 0.5 : 0.4))
            faults.push(`${panel.id} has ${width} × ${height} px of ${panel.clientWidth}`);
        for (const text of plot.querySelectorAll("text")) {
            const own = box(text), frames = [plot, text.closest(".legend")?.querySelector(".bg")];
            // A box is taller than its ink.
            if (own.width && frames.some((e) => e && sticksOut(own, box(e), own.height / 4)))
                faults.push(`${panel.id} cuts "${text.textContent}"`);
        }
    }
    // Text is cut by whatever hides its overflow, and a panel must hold its own.
    const words = document.createTreeWalker(ncps.byId("page"), NodeFilter.SHOW_TEXT);
    const excused = "svg, .scroll, #equation, .visually-hidden, details:not([open]), .projector h1";
    for (let node; (node = words.nextNode()); ) {
        const range = document.createRange();
        range.selectNode(node);
        const own = range.getBoundingClientRect();
        if (!own.width || node.parentElement.closest(excused)) continue;
        for (let e = node.parentElement; e.id !== "page"; e = e.parentElement) {
            const { overflowX, overflowY, clipPath, display } = getComputedStyle(e);
            if (clipPath !== "none" || (overflowY === "auto" && display !== "contents")) break;
            const holds = overflowX === "hidden" || e.matches(".panel, button, #lesson-card");
            if (holds && sticksOut(own, box(e), own.height / 4))
                faults.push(`${e.id || e.className} cuts "${node.data}"`);
        }
    }
    for (const input of shown("input[type=text]")) {
        if (input.scrollWidth > input.clientWidth && !input.closest("details:not([open])"))
            faults.push(`${input.id} cuts "${input.value}"`);
    }
    return faults;
}"""


def pairwise(modes):
    """Few combinations, among which every two values of different modes meet."""
    pairs = {
        values: set(combinations(zip(modes, values, strict=True), 2))
        for values in product(*modes.values())
    }
    wanted, chosen = set().union(*pairs.values()), []
    # The three longest modes meet in a Latin square, which a greedy choice alone would miss.
    first, second, third, *_ = modes.values()
    square = [
        (a, b, third[(i + j) % len(third)])
        for (i, a), (j, b) in product(enumerate(first), enumerate(second))
    ]
    while wanted:
        start = square.pop() if square else ()
        choices = (values for values in pairs if values[: len(start)] == start)
        chosen.append(max(choices, key=lambda values: len(pairs[values] & wanted)))
        wanted -= pairs[chosen[-1]]
    return [dict(zip(modes, values, strict=True)) for values in sorted(chosen)]


def query_of(mode):
    keys = mode | {"full": TABS[mode["view"]].panels[0].name if mode["full"] else ""}
    # These undo the lesson's own model, which would not suit every family.
    keys |= {"gamma": "1", "x0": "even(0.2,0.8)"}
    return "&".join([QUICK, *(f"{k}={v}" for k, v in keys.items() if v and k != "width")])


def faults_of(app, query, width, height=None):
    """Goes there without loading the page again. Plotly takes a moment to follow a resize."""
    app.page.set_viewport_size({"width": width, "height": height or SIZES[width]})
    if query:
        app.page.evaluate("(query) => ncps.goTo(query)", query)
    for _ in range(10):
        if not (faults := app.until(_IS_DRAWN).page.evaluate(_FAULTS)):
            break
        app.page.wait_for_timeout(100)
    return [f"{query} at {width}: {fault}" for fault in faults]


def test_every_pair_of_modes_is_whole(visit):
    app = visit(f"?{QUICK}", reduced_motion="reduce")
    faults = [faults_of(app, query_of(mode), mode["width"]) for mode in pairwise(MODES)]
    assert [fault for each in faults for fault in each] == []


def test_a_crowded_panel_keeps_most_of_its_room_for_the_paths(visit):
    app = visit(f"?{QUICK}", reduced_motion="reduce")
    assert faults_of(app, f"{QUICK}&x0=0&{CROWDED}", 1280, 800) == []
    ring = "family=circle&d=30&dt=0.005&gamma=0.2&show=histogram&hide=convergence"
    assert faults_of(app, ring, 1280, 800) == []
    tops = app["#trajectories .legendtext"].evaluate_all(
        "(all) => all.map((e) => Math.round(e.getBoundingClientRect().top))"
    )
    assert len(tops) >= 4
    assert len(set(tops)) <= 2


def test_a_lesson_on_a_projector_shows_its_step_and_keeps_its_answer(visit):
    app = visit("?lesson=refine&projector=1", reduced_motion="reduce").reaches("finished")
    expect(app["#dt"]).to_be_in_viewport(ratio=1)
    expect(app["#accuracy-notice"]).to_be_hidden()
    app.type("d", "3")  # the lesson's text no longer speaks for this run
    expect(app["#accuracy-notice"]).to_be_visible()
    app["#d"].blur()
    app.page.keyboard.press("f")
    expect(app["#lesson-card"]).to_be_hidden()
    assert faults_of(app, "", 1366) == []
