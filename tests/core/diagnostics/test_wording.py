"""The words of the diagnostics. Tests of what happened on a run go by the codes instead."""

import re
from math import inf, nan
from pathlib import Path

import pytest

from ncps_core import verdict
from ncps_core._diagnostics.error_estimate import Errors
from ncps_core._diagnostics.wording import (
    AFTER_A_POLE,
    TO_PROBE,
    UNSTABLE,
    WORDS,
    Paths,
    Remedy,
    worded,
)
from ncps_core._kernels.monitors.crossings import OVERFLOWED, UNRESOLVED
from ncps_core._model.grid import Grid
from ncps_core._stepping.starts import BELOW_FLOOR, ON_A_WALL, TIED

from ..models import dyson

ERRORS = Errors(position=0.414, stretch=0.01, width=0.01, peak=0.7, at_end=0.013)
SMALL = ERRORS._replace(position=0.004, stretch=-0.024)
UNRESOLVED_GAPS = {"scheme": "euler", "ratio": 1.07, "limit": 0.02, "position": None}
ONE, SOME = Paths(1, 1), Paths(16, 2000)
EULER = {"scheme": "euler"}
FAR_OFF = {**EULER, "until": None, "errors": ERRORS, "step_ratio": 2, "checked": ONE}
DIVERGED = {**EULER, "cause": OVERFLOWED, "paths": ONE, "t": 0.25}
POLE = {"of_sigma": False, "places": [(0.25, nan)], "paths": ONE}
START = {**EULER, "cause": TIED, "paths": ONE}
STEPS = {**EULER, "some": 2, "steps": 4}
AT_ALL = {"quantity": "max", "times": [0.5, 1], "of_times": 2}
AT_SOME, AT_ONE = AT_ALL | {"of_times": 3}, AT_ALL | {"times": [1]}
WEAK = {"verdict": verdict(dyson(3, gamma=0.25))}

# A code, its data, and what its text must hold. "…" stands for any words.
SAID = [
    ("far-off", FAR_OFF, "euler is off by about 41% of the particles' spread (…twice the step"),
    ("far-off", FAR_OFF | {"step_ratio": 1 / 8}, "neighbour-implicit at 1/8 of the step"),
    ("far-off", FAR_OFF | {"checked": SOME}, "on 16 of the 2,000 paths"),
    (
        "far-off",
        FAR_OFF | {"until": 0.5, "errors": ERRORS._replace(position=1234)},
        "Up to t = 0.5, …about 1,200 times",
    ),
    ("far-off", FAR_OFF | {"errors": ERRORS._replace(stretch=-0.6)}, "60% in some…too narrow"),
    ("far-off", FAR_OFF | {"errors": SMALL}, "the spread of those particles…within 1%"),
    ("paths-off", FAR_OFF, "about 41%…single paths, not of the histograms…within 2%."),
    ("gaps-off", FAR_OFF | {"errors": SMALL}, "2% in how the gaps fluctuate…within 1%"),
    ("briefly-off", FAR_OFF | {"errors": SMALL}, "briefly off by about 70%…within 3%."),
    ("missed-jump", {**EULER, "until": None, "error": 2, "t": 0.5}, "200%…abruptly at t = 0.5,"),
    (
        "gaps-unresolved",
        UNRESOLVED_GAPS,
        "is 1.1 where…euler needs at most 0.02. Distrust spacings",
    ),
    ("gaps-unresolved", UNRESOLVED_GAPS | {"position": 0.012}, "positions are within about 2%"),
    ("stop-unresolved", {"level": 0.0098, "least": 0.134}, "about 0.01, …down to about 0.13."),
    ("stop-unresolved", {"level": 0, "least": 0.134}, "a gap of 0…touch_probability"),
    ("touches-unknown", {"is_by_drift": False}, "cannot tell"),
    ("touches-unknown", {"is_by_drift": True}, "the drift causes a meeting"),
    ("touches-need-implicit", EULER, "an implicit scheme…since euler"),
    ("touches-too-high", {"dt": 5e-5}, "too high…A step under 5e-05"),
    ("stop-late", {"dt": 0.01}, "only at the steps…by 0.058 times the noise"),
    ("earlier-warning", {}, "goes on from one that had a warning"),
    ("step-chosen", {**EULER, "tolerance": 0.01, "grid": Grid(1.0, 8)}, "0.01, …8 steps of 0.125."),
    ("infinite-error", {**EULER, "until": None}, "euler has an infinite error"),
    ("reference-lost", {**EULER, "until": None, "step_ratio": 2}, "may be far off…broke down"),
    ("no-spread", {}, "spread, because that is 0."),
    ("singular-end", {**EULER, "error": 0.2, "T": 3}, "20%…at its end…t = 3,…End the run earlier"),
    ("singular-end", {**EULER, "error": inf, "T": 1}, "may be far off at its end"),
    ("pole", POLE, "The path stepped through a pole of the drift at x = 0.25, where…Keep the"),
    ("pole", POLE | {"of_sigma": True, "paths": SOME}, "16 of 2,000 paths stepped…a pole of σ at"),
    ("pole", POLE | {"places": [(nan, 1)]}, "a pole of the drift at t = 1, …End the run there"),
    ("pole", POLE | {"places": [(1, nan), (2, nan), (2, nan)]}, "at x = 2, among others"),
    (
        "unstable-step",
        {"dt": 0.01, "stable_dt": 0.0025, "paths": ONE},
        "Δ = 0.01 is unstable for this drift: …Δ = 0.0025 is stable",
    ),
    ("diverged", DIVERGED, "euler diverged at t = 0.25: a position stopped being finite"),
    ("diverged", DIVERGED | {"paths": SOME}, "diverged on 16 of 2,000 paths, first at t = 0.25"),
    ("diverged", DIVERGED | {"cause": UNRESOLVED}, "float64 could no longer…exploded…too weak"),
    ("diverged", DIVERGED | {"cause": UNSTABLE}, ": the step is unstable for the drift."),
    ("diverged", DIVERGED | {"cause": AFTER_A_POLE}, "after a step through a pole"),
    ("diverged-earlier", {**EULER, "paths": SOME}, "before this run, on 16 of 2,000 paths."),
    (
        "step-rounded",
        {"asked": 0.3, "grid": Grid(T=1.0, steps=4)},
        "dt = 0.3 does not divide T = 1, so the run takes 4 steps of 0.25",
    ),
    (
        "default-overridden",
        {"field": "drift", "name": "mu", "is_time": True},
        "“mu” of drift gets the time, and not its default…f(x, t, mu=",
    ),
    ("positions-ignored", {"field": "sigma"}, "sigma ignores the positions…(t, x)"),
    (
        "step-rounded",
        {"asked": 0.003, "grid": Grid(T=1.0, steps=334)},
        "Halving this dt gives another noise. Δ = 1/668 refines this run",
    ),
    ("step-rounded", {"asked": 0.0015, "grid": Grid(T=1.0, steps=667)}, "at T. Δ = 1/1334 refines"),
    ("increments-unscaled", {"size": 1.0, "dt": 0.01}, "root mean square of 1, …√Δ = 0.1."),
    ("unordered-starts", {"paths": SOME}, "16 of 2,000 paths start out of order"),
    ("implicit-start", START, "at one point, so euler takes its first step by semi-implicit"),
    ("implicit-start", START | {"paths": Paths(1, 5)}, "start at one point on 1 of 5 paths"),
    ("implicit-start", START | {"cause": ON_A_WALL}, "starts on a wall"),
    ("implicit-start", START | {"cause": BELOW_FLOOR}, "far below its floor"),
    ("no-repulsion", {}, "The crossings are real"),
    ("wall-bias", EULER, "k = 0…√Δ"),
    ("tamed", {**EULER, "share": 0.4, "paths": 1}, "by more than half on 40% of the steps"),
    ("fell-back", {**EULER, "share": 0.4, "paths": 2}, "too close…on up to 40% of the steps"),
    (
        "unchecked-crossings",
        {**EULER, "paths": Paths(1, 64)},
        "crossed on 1 of 64 paths, and none of those was checked",
    ),
    ("can-collide", WEAK, "can collide"),
    ("assumptions-fail", WEAK, "σ² = 1, and the smallest 2γ is 0.5"),
    ("steps-moved", {"dts": [0.25, 0.125]}, "nested grids: 0.25, 0.125."),
    ("reference-diverged", {"paths": SOME}, "The reference diverged on 16 of 2,000 paths"),
    ("scheme-diverged", STEPS | {"paths": SOME}, "euler diverged at 2 of 4 steps, on up to 16 of"),
    ("no-slope", {**EULER, "reason": "it is flat"}, "euler has no slope: it is flat."),
    ("finite-for-two", EULER, "use d = 2"),
    ("unstable-steps", STEPS | {"dt": 2**-5}, "At 2 of 4 steps, down to Δ = 0.03125, euler is"),
    ("dominated", STEPS, "A few paths dominate the error of euler at 2 of 4 steps"),
    ("dominated", STEPS | {"some": 4}, "at all or nearly all steps"),
    (
        "near-reference",
        STEPS | {"factor": 5, "error": 0.0412},
        "At 2 of 4 steps…within 5 times the reference's own (about 0.041)",
    ),
    ("few-paths", {"needed": 2000}, "With fewer than 2,000 paths, the intervals may be too narrow"),
    ("no-value", AT_ONE | {"paths": SOME, "is_lost": True}, "at t = 1, because 16 of…diverged"),
    (
        "no-value",
        AT_ALL | {"paths": SOME, "is_lost": False},
        "“max”, because up to 16…no finite value",
    ),
    ("gaps-unseen", AT_SOME | {"ratio": 1.07, "is_sure": True}, "is 1.1…2 times from t = 0.5 to 1"),
    ("gaps-unseen", AT_ALL | {"ratio": 2, "is_sure": False}, "is a function, which may depend"),
    ("rerun-lost", AT_ALL, "cannot tell the step error of “max”"),
    ("one-value", AT_ALL | {"paths": 2000}, "“max” has the same value on all 2,000 paths"),
    (
        "heavy-tail",
        AT_ALL | {"some": 22},
        "The 22 most extreme paths make most of the variance of “max”",
    ),
    ("shift-unseen", AT_ALL | {"shift": 1.26, "is_sure": True}, "by 1.3 times…makes a comparison"),
    ("times-moved", {"asked": 0.3, "used": 0.3125, "dt": 0.0625}, "0.0625…t = 0.3125 for 0.3."),
    ("singular-time", {"T": 2}, "singular at t = 2,…earlier time"),
    ("unseen-jump", {"t": 0.3}, "quickly near t = 0.3,…no bound"),
    (
        "paths-chosen",
        {**EULER, "tolerance": 0.01, "paths": 2000, "grid": Grid(1.0, 8)},
        "half-width of 0.01, euler took 2,000 paths, with 8 steps of 0.125.",
    ),
]


@pytest.mark.parametrize(("code", "data", "words"), SAID, ids=[row[0] for row in SAID])
def test_a_diagnostic_says_its_data(code, data, words):
    assert re.search(".*".join(map(re.escape, words.split("…"))), worded(code, data, Remedy()))


def test_the_words_of_every_code_are_tested():
    assert {code for code, _, _ in SAID} == set(WORDS)


FINER = {"grid": Grid(T=1.0, steps=80), "halvings": 3}


@pytest.mark.parametrize(
    ("remedy", "ending"),
    [
        (Remedy(), "means too."),
        (Remedy("neighbour-implicit"), ". Try neighbour-implicit."),
        (Remedy(is_out_of_reach=True), "too small to wait for: change the model, or T."),
        (Remedy(**FINER), ". Try a step 8 times smaller, Δ = 0.0125."),
        (Remedy("euler", **FINER), "Try euler, or a step 8 times smaller, Δ = 0.0125."),
        (Remedy(**FINER, purpose=TO_PROBE), "to see whether the step or the model is to blame."),
    ],
)
def test_the_remedy_comes_last(remedy, ending):
    assert worded("far-off", FAR_OFF, remedy).endswith(ending)


def test_the_manual_lists_every_code_and_no_other():
    manual = (Path(__file__).parents[3] / "docs" / "python.md").read_text("utf-8")
    section = manual.split("\n## Diagnostics\n")[1].split("\n## ")[0]
    cells = re.findall(r"^\| (.+?) \| (?:warning|info) \|", section, re.MULTILINE)
    assert sorted(re.findall(r"`(.+?)`", " ".join(cells))) == sorted(WORDS)
