"""The figures that a study gives beside its errors, and its CSV."""

import csv
import io

import numpy as np
import pytest
from scipy import stats

from .test_statistics import DTS, result_of, study_of, with_shares

EVEN = with_shares([0.1, 0.1, 0.1])


@pytest.mark.parametrize("count", [0, 1, 37, 200])
def test_the_share_that_crossed_has_wilsons_interval(count):
    result = result_of(EVEN, crossed=np.arange(200)[:, None] < count)
    expected = stats.binomtest(count, 200).proportion_ci(method="wilson")
    assert result.crossed_intervals == pytest.approx(np.tile(expected, (3, 1)))


def test_the_references_error_continues_its_root_mean_square_distances():
    distances = np.tile([[0, 1, 3], [0, 7, 21]], (100, 1))  # 5 and 15
    assert study_of(EVEN, reference=distances).reference_error == pytest.approx(5 / 3)


@pytest.mark.parametrize(("own", "counts"), [(0.01, []), (0.04, [(1, 3)])])
def test_errors_near_the_references_own_are_counted(own, counts):
    study = study_of(EVEN, reference=(0, 2 * own, 4 * own))
    near = [each._data for each in study.diagnostics if each.code == "near-reference"]
    assert [(data["some"], data["steps"]) for data in near] == counts


def test_no_step_is_extrapolated_from_errors_that_hardly_fall():
    assert result_of(np.tile(DTS**0.04, (40, 1))).step_for(0.7) is None
    assert result_of(np.tile(DTS**0.06, (40, 1))).step_for(0.6).dt == pytest.approx(
        0.6 ** (1 / 0.06)
    )


def test_each_row_of_the_csv_holds_its_figures():
    study = study_of(EVEN, crossed=[1, 0, 0], norms=[9, 7.5, 6])
    rows = list(csv.DictReader(io.StringIO(study.to_csv())))
    expected = {"error": DTS[:3] ** 0.5, "order": [0.5] * 3, "crossed": [1, 0, 0]}
    for name, values in (expected | {"bias": [0.5, 0.25, 0]}).items():
        ends = np.array([[row[name + end] for row in rows] for end in ("_low", "", "_high")], float)
        assert ends[1] == pytest.approx(values)
        assert np.all(np.diff(ends, axis=0) > -1e-12)
