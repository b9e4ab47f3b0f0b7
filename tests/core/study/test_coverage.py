"""The quick form of `python -m benchmarks.coverage`."""

import numpy as np
import pytest

from benchmarks.coverage import hits, pool
from ncps_core._study import intervals
from ncps_core.frontend import StudyPlan

from ..models import dyson

SCHEMES = ["semi-discrete", "neighbour-implicit"]


@pytest.fixture(scope="module")
def three():
    plan = StudyPlan(dyson(3), 1, [1 / 8, 1 / 16, 1 / 32], SCHEMES)
    return plan, pool(plan, 20_000)


def coverage(plan, paths, studies):
    found = hits(plan, paths, 200, studies)
    assert min(map(len, found.values())) > 0.9 * studies, "too much is flagged"
    return [
        np.mean([held for name in SCHEMES for held in found[name, figure]])
        for figure in ("error", "bias", "order")
    ]


@pytest.mark.slow
def test_intervals_that_are_not_flagged_cover_as_they_claim(three):
    assert coverage(*three, 1000) == pytest.approx([0.95] * 3, abs=0.02)


@pytest.mark.slow
def test_90_percent_intervals_would_be_rejected(three, monkeypatch):
    monkeypatch.setattr(intervals, "_TAIL", 0.05)
    assert min(coverage(*three, 400)) < 0.93
