"""A user's own levels in Distributions."""

import numpy as np
from playwright.sync_api import expect

from .test_controls import PASTE, upload


def test_levels_are_shown_saved_and_not_lost_in_silence(visit):
    app = visit("?d=12&scheme=neighbour-implicit&dt=0.01&view=distribution&ensemble=40")
    summary, levels = app["#levels-summary"], np.random.default_rng(0).random((400, 2))
    app["#levels"].evaluate(PASTE, "\n".join(f"{a}\t{b}" for a, b in levels))
    app["#preview section"].filter(has_text="each column is one").get_by_role("button").click()
    expect(summary).to_contain_text("2 spectra of 400 levels. From the gap ratios, β = 0.")
    for panel in ("spacings", "gap-ratio", "number-variance"):
        app.until(f"document.getElementById('{panel}-plot').data?.some((t) => /Your/.test(t.name))")
    saved = app.download(lambda: app.press("CSV of the bars and curves")).read_text("utf-8")
    assert '"variance against window length L, in mean gaps","Your levels",10.0,' in saved
    assert "levels" not in app.copied()
    expect(app["#toast"]).to_contain_text("does not carry your levels")

    upload(app, lambda: app.press("File of your levels"), "words.txt", b"no numbers")
    expect(app["#levels-message"]).to_contain_text("Nothing was changed")
    app.type("levels", "1 2 4 8")
    expect(summary).to_contain_text("too few")
    assert {"v=3", "levels=1%202%204%208"} <= {*app.copied().split("&")}
    app.press("Clear your levels")
    expect(summary).to_be_empty()
