"""What is drawn of the present moment, beside the paths."""

import numpy as np
import pytest
from playwright.sync_api import expect

from .test_stage import COARSE, axis

# For each row of the beads' canvas, the last column that is painted in this colour.
REACH = """(colour) => {
    const canvas = ncps.byId("beads-canvas"), { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    const rgb = [1, 3, 5].map((n) => parseInt(ncps.cssValue(colour).slice(n, n + 2), 16));
    const has = (n) => data[n + 3] > 100 && rgb.every((v, k) => Math.abs(data[n + k] - v) < 9);
    const columns = [...Array(width).keys()];
    const { top, bottom } = ncps.trajectories.beads.axes;
    const rows = [...Array(height).keys()].slice(Math.round(top), Math.round(bottom));
    return rows.map((row) => columns.findLast((column) => has(4 * (row * width + column))) ?? 0);
}"""
PIXELS = """() => {
    const canvas = ncps.byId("matrix-canvas");
    return [...canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data];
}"""


def test_the_histogram_grows_into_the_semicircle(visit):
    app = visit(f"?d=100&x0=0&show=histogram&axes=-25,25&{COARSE}").reaches("finished")
    for step, radius in ((100, 20), (25, 10)):
        app["#scrub"].fill(str(step))
        app.until(f"ncps.density.curve?.t === {step / 100} && ncps.trajectories.drawnByPlotly")
        curve, bars = (
            np.maximum(np.array(app.page.evaluate(REACH, f"var(--{colour})")) - 44, 0)
            for colour in ("ink", "series-6")
        )
        bars = np.maximum(bars, np.roll(bars, 2))  # over the line that parts two bars
        x = np.linspace(*axis(app, "trajectories", "yaxis")[::-1], curve.size)
        semicircle = np.sqrt(np.maximum(1 - (x / radius) ** 2, 0))
        assert np.mean(abs(curve / curve.max() - semicircle)) < 0.03
        assert np.mean(abs(bars / curve.max() - semicircle)) < 0.1
    app.type("drift", "sin(x)")
    expect(app["#stage-notes"]).to_contain_text("The limit density is computed, and not a formula")
    app.type("drift", "sin(i)")
    expect(app["#stage-notes"]).to_have_text(
        "The limit density needs one drift formula for all particles, without i."
    )


def test_the_arrows_come_at_the_same_moment_and_are_as_long_as_the_forces(visit):
    app = visit(f"?x0=[-1,1]&sigma=0&drift=1/4&axes=-5,5&paused=1&{COARSE}").reaches("paused")
    app["#scrub"].fill("50")
    app["summary:text-is('Overlays')"].click()
    app["#show"].get_by_text("Forces").click()
    expect(app["#stage-notes"]).to_contain_text("repulsion and drift, times 1.")
    app.settles().until(
        "ncps.trajectories.drawnByPlotly && ncps.trajectories.beads.scene.arrowTime"
    )
    expect(app["#clock"]).to_have_text("t = 0.5")
    inked = np.array(app.page.evaluate(REACH, "var(--ink)")) > 0
    tips = np.linspace(5, -5, inked.size)[inked][[0, -1]]
    gap = np.sqrt(4 + 4 * 0.5)  # without noise, its square grows as 4γt
    upper, lower = 0.125 + gap / 2, 0.125 - gap / 2
    assert tips == pytest.approx([upper + 1 / gap + 0.25, lower - 1 / gap + 0.25], abs=0.08)


def test_the_heat_map_is_the_matrix_whose_eigenvalues_are_drawn(visit):
    app = visit(f"?d=3&gamma=0.5&show=matrix&{COARSE}")
    app.until("ncps.matrix.run?.complete")
    eigenvalues = app.paths("Eigenvalues")
    assert abs(eigenvalues - app.paths("Neighbour-implicit")).max() < 0.3
    expect(app["#matrix-words"]).to_have_text("A real symmetric 3 × 3 matrix.")
    app["#scrub"].fill("20")
    reach = float(app["#matrix-high"].inner_text().removeprefix("≥ "))
    red, _, blue, alpha = np.reshape(app.page.evaluate(PIXELS), (3, 3, 4)).T
    seen = np.linalg.eigvalsh(np.sign(red - blue) * alpha / 255 * reach)
    assert seen == pytest.approx(eigenvalues[20], abs=0.03)
    app.type("gamma", "2")
    expect(app["#matrix-words"]).to_have_text("The matrix needs β = 2γ/σ² to be 1 or 2.")
    expect(app["#trajectories .legend"]).not_to_contain_text("Eigenvalues")
