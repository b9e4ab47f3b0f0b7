"""The programs in examples/, and what docs/examples.md claims of them."""

import runpy

import numpy as np
import pytest
from scipy.integrate import trapezoid

from ..processes import ROOT

pytestmark = pytest.mark.slow


def example(name):
    names = runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    assert len(names["figure"].data) > 1
    return names


def test_each_example_is_tested_and_linked():
    page = (ROOT / "docs/examples.md").read_text("utf-8")
    for file in ROOT.glob("examples/*.py"):
        assert f"test_{file.stem}" in globals()
        assert f"(../examples/{file.name})" in page


def test_papers_comparison():
    ours, printed, tamed, implicit = example("papers_comparison")["study"].values()
    assert not ours.crossed_fraction.any()
    assert 0.5 < ours.order < 0.75
    assert printed.diverged.all()
    assert tamed.crossed_fraction.all()
    assert (implicit.errors < np.min([ours.errors, printed.errors, tamed.errors], axis=0)).all()


def test_new_scheme():
    study = example("new_scheme")["study"]
    assert study["heun"].order == pytest.approx(1, abs=0.15)
    assert (study["heun"].errors < study["euler"].errors).all()


def test_first_passage():
    names = example("first_passage")
    bound = 1.95 / np.sqrt(40_000)  # Kolmogorov's, at the level 0.001
    assert abs(names["arrived"] - names["shifted"]).max() < bound
    assert (names["exact"] - names["arrived"]).max() > 2 * bound


def test_gap_ratio():
    """The ratio r ≤ 1 has the density (r + r²)^β/(1 + r + r²)^(1 + 3β/2), up to a factor."""
    names, r = example("gap_ratio"), np.linspace(0, 1, 10_001)
    for beta, estimate in names["measured"].items():
        density = (r + r**2) ** beta / (1 + r + r**2) ** (1 + 1.5 * beta)
        mean = trapezoid(r * density) / trapezoid(density)
        assert names["published"].get(beta, mean) == pytest.approx(mean, abs=1e-6)
        low, high = estimate.interval[0]
        assert low < mean < high <= low + 0.006


def test_wishart_spectrum():
    names = example("wishart_spectrum")
    x, ratio = names["x"][1:] / 300, 1 / 3
    low, high = (1 - np.sqrt(ratio)) ** 2, (1 + np.sqrt(ratio)) ** 2
    law = np.sqrt(np.maximum((high - x) * (x - low), 0)) / (2 * np.pi * ratio * x)
    assert 300 * names["density"][1:] == pytest.approx(law, abs=1e-6)
    below = (names["eigenvalues"].ravel()[:, None] <= 300 * x + 1).mean(axis=0)
    assert abs(below - np.cumsum(law) * x[0]).max() < 0.015
