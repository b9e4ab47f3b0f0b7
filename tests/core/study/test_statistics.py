"""A study's statistics and words, on paths whose figures the tests choose."""

import csv
import io

import numpy as np
import pytest
from scipy import stats

from ncps_core import ParticleSystem
from ncps_core._study.intervals import margins
from ncps_core._study.plan import CROSSED, ERROR, MARTINGALE, SECONDS, SQUARED_NORM
from ncps_core.frontend import StudyPlan, advice_words, duration, order_words, summarise, table_rows

from ...diagnostics import codes, the

DTS = np.array([1 / 4, 1 / 16, 1 / 64, 1 / 256, 1 / 1024])
SYSTEM = ParticleSystem([-1, 1])
MOMENT = 6  # E‖X(1)‖² = ‖x₀‖² + dσ² + γd(d − 1)
FEW_PATHS = "its errors rest on a few paths"


def study_of(errors, scheme="semi-discrete", dts=None, reference=(0, 0, 0), martingale=0, **given):
    """`errors` has a row for each path and a column for each step."""
    paths, steps = np.shape(errors)
    dts = DTS[:steps] if dts is None else dts
    table = np.zeros((paths, 3 + steps, 7))
    table[:, :3, ERROR], table[:, 3:, ERROR] = reference, errors
    table[:, 0, MARTINGALE], table[:, :3, SQUARED_NORM] = martingale, MOMENT
    table[:, 3:, SQUARED_NORM] = given.get("norms", MOMENT)
    table[:, 3:, CROSSED] = given.get("crossed", 0)
    table[:, 3:, SECONDS] = 1e-6 / np.array(dts)
    return summarise(StudyPlan(SYSTEM, 1, dts, [scheme]), [table.tobytes()])


def calm(paths, runs):
    """A batch whose figures are all 1, with no unstable step and no pole."""
    return np.tile([1.0] * 5 + [0, 0], (paths, runs, 1)).tobytes()


def result_of(*arguments, **options):
    (result,) = study_of(*arguments, **options).values()
    return result


def with_shares(shares, paths=200, few=10):
    """Errors of √Δ, of whose squares `few` paths make these shares."""
    shares = np.array(shares)
    squares = np.tile((1 - shares) / (paths - few), (paths, 1))
    squares[:few] = shares / few
    return np.sqrt(squares * paths * DTS[: shares.size])


@pytest.mark.parametrize(
    ("shares", "flags"),
    [
        ([0.49, 0.49, 0.49], [0, 0, 0]),
        ([0.1, 0.49, 0.51], [0, 0, 1]),
        ([0.34, 0.51, 0.34, 0.32, 0.34], [0, 1, 1, 0, 1]),
    ],
)
def test_half_of_the_square_dominates_and_a_third_below_such_a_step(shares, flags):
    errors, dts = with_shares(shares), DTS[: len(shares)]
    assert result_of(errors).dominated.tolist() == flags
    assert result_of(errors[:, ::-1], dts=dts[::-1]).dominated.tolist() == flags[::-1]


@pytest.mark.parametrize(("paths", "few", "enough"), [(200, 10, 25), (32, 4, 16)])
def test_a_third_dominates_where_crossings_are_rare(paths, few, enough):
    crossed = np.arange(paths)[:, None] < [enough, enough - 1, 0]
    errors = with_shares([0.4, 0.4, 0.3], paths, few)
    assert result_of(errors, "tamed-euler", crossed=crossed).dominated.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("scheme", "shares", "flags"),
    [
        ("tamed-euler", [0.1, 0.6, 0.6], [1, 1, 1]),
        ("tamed-euler", [0.1, 0.1, 0.6, 0.6], [0, 0, 1, 1]),
        ("tamed-euler", [0.1, 0.6], [0, 1]),
        ("semi-discrete", [0.1, 0.6, 0.6], [0, 1, 1]),
    ],
)
def test_a_lone_calm_step_of_a_scheme_that_can_cross_is_not_trusted(scheme, shares, flags):
    assert result_of(with_shares(shares), scheme).dominated.tolist() == flags


@pytest.mark.parametrize("paths", [1, 2, 3, 5, 9])
def test_a_handful_of_like_paths_is_not_dominated_but_one_far_off_is(paths):
    errors = np.outer(np.linspace(1, 1.1, paths), np.sqrt(DTS))
    result = result_of(errors, "tamed-euler")
    assert result.order == pytest.approx(0.5)
    assert (result.order_interval is None) == (paths == 1)
    errors[0] *= 3
    assert result_of(errors).dominated.all() == (paths > 1)


def test_the_order_leaves_out_the_steps_that_a_few_paths_dominate():
    errors = with_shares([0.1] * 5)
    errors[0, 2] *= 100
    result = result_of(errors)
    assert result.order == pytest.approx(0.5)
    assert order_words(result) == "order 0.50 (0.50 to 0.50) from 4 of 5 steps"


def test_no_order_unless_most_steps_are_sound_and_every_outlet_says_why():
    study = study_of(with_shares([0.1, 0.1, 0.6, 0.6]))
    result = study["semi-discrete"]
    assert (result.order, result.order_interval) == (None, None)
    assert order_words(result) == f"no slope ({FEW_PATHS})"
    assert advice_words(result, 1e-3) == f"cannot say: {FEW_PATHS}"
    assert [row[-1] for row in table_rows(result)] == ["", "", "few paths", "few paths"]
    assert study.diagnostics[0] == the(study, "dominated", scheme="semi-discrete", some=2, steps=4)
    assert the(study, "no-slope", scheme="semi-discrete")._data["reason"] == FEW_PATHS
    rows = list(csv.DictReader(io.StringIO(study.to_csv())))
    cells = {(r["order"], r["order_low"], r["order_high"], r["no_order_reason"]) for r in rows}
    assert cells == {("", "", "", FEW_PATHS)}
    assert [row["dominated"] for row in rows] == ["0", "0", "1", "1"]


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (1, "Δ = 0.25, 4 µs a path (the largest Δ measured)"),
        (0.3, "Δ = 0.09, 11 µs a path"),
        (0.2, "Δ = 0.04, 25 µs a path; a few paths dominate, so this may be far too hopeful"),
        (0.1, "Δ = 0.01, 100 µs a path; a few paths dominate, so this may be far too hopeful"),
        (0.05, "Δ = 0.0025, 400 µs a path"),
        (0.01, "Δ = 0.0001, 10 ms a path (extrapolated)"),
        (1e-20, "cannot say: its error does not clearly fall with Δ"),
    ],
)
def test_advice_doubts_only_what_rests_on_a_dominated_step(error, words):
    assert advice_words(result_of(with_shares([0.1, 0.1, 0.6, 0.1, 0.1])), error) == words


def test_advice_past_a_dominated_finest_step_is_doubted():
    words = advice_words(result_of(with_shares([0.1, 0.1, 0.6])), 0.01)
    assert words.startswith("Δ = 0.0001, 10 ms a path (extrapolated); a few paths dominate")


@pytest.mark.parametrize("paths", [30, 400])
def test_for_a_normal_law_the_intervals_are_students(paths):
    normal = stats.norm.ppf((np.arange(paths) + 0.5) / paths)[:, None]
    squares, norms = (1 + normal * [0.01, -0.02]) * DTS[:2], 9 + normal * [1, 2]
    result = result_of(np.sqrt(squares), norms=norms)
    slopes = np.log(squares[:, 0] / squares[:, 1]) / np.log(4) / 2
    for found, sample in (
        (result.error_intervals**2, squares),
        (result.bias_intervals, norms / MOMENT - 1),
        (np.array(result.order_interval), slopes),
    ):
        ends = np.transpose(stats.ttest_1samp(sample, 0).confidence_interval(0.95))
        assert np.diff(found) == pytest.approx(np.diff(ends), rel=0.01)
        assert found.mean(axis=-1) == pytest.approx(ends.mean(axis=-1), rel=1e-3)


def test_for_a_skewed_law_the_interval_is_the_exact_one():
    """The mean of n values of a gamma law has a gamma law."""
    law = stats.gamma(4)
    sample = law.ppf((np.arange(400) + 0.5) / 400)
    studies = law.rvs((20_000, 400), np.random.default_rng(0))
    ratios = (studies.mean(axis=1) - 4) / studies.std(axis=1)
    expected = -np.quantile(ratios, [0.975, 0.025]) * sample.std()
    result = result_of(np.sqrt(sample)[:, None])
    assert result.error_intervals[0] ** 2 - sample.mean() == pytest.approx(expected, rel=0.02)


def test_the_martingale_takes_the_noise_out_of_the_bias():
    noise = np.random.default_rng(0).normal(1, 3, 50)
    result = result_of(np.ones((50, 1)), norms=1.5 * MOMENT + noise[:, None], martingale=noise)
    assert [*result.bias, *result.bias_intervals[0]] == pytest.approx([0.5] * 3)


@pytest.mark.parametrize(
    ("bias", "words"),
    [
        (24.53, "2,450%"),
        (-0.99996, "-100%"),
        (0.012345, "1.23%"),
        (0, "0%"),
        (2.453e5, "2.45×10⁷%"),
    ],
)
def test_a_bias_of_any_size_is_legible(bias, words):
    row = table_rows(result_of(np.ones((4, 1)), norms=MOMENT * (1 + bias)))[0]
    assert row[5] == f"{words} ({words} to {words})"


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (2.5e-7, "0.25 µs"),
        (1e-3, "1 ms"),
        (0.1234, "123 ms"),
        (1.26, "1.3 s"),
        (59, "59 s"),
        (90, "1.5 min"),
        (3600, "1 h"),
        (86400 * 364.4, "364 days"),
        (86400 * 365.25 * 12_345, "12,000 years"),
    ],
)
def test_durations(seconds, words):
    assert duration(seconds) == words


def test_a_model_without_an_exact_moment_has_a_dash_for_its_bias():
    plan = StudyPlan(ParticleSystem([-1, 1], drift="-x^3"), 1, [1 / 4], ["euler"])
    assert table_rows(summarise(plan, [calm(40, 4)])["euler"])[0][5] == "–"


@pytest.mark.parametrize(
    ("gamma", "dts", "said"),
    [
        (1, [1 / 4, 1 / 8], (False, False)),
        (1, [1 / 4, 0.12500001], (False, False)),
        (1, [1 / 4, 0.13], (True, False)),
        (0.25, [1 / 4, 1 / 8], (False, True)),
    ],
)
def test_notes_on_moved_steps_and_on_true_collisions(gamma, dts, said):
    plan = StudyPlan(ParticleSystem([-1, 1], gamma), 1, dts, ["euler"])
    study = summarise(plan, [calm(40, 5)])
    assert ("steps-moved" in codes(study), "can-collide" in codes(study)) == said
    if said[0]:
        assert the(study, "steps-moved")._data["dts"] == [0.25, 0.125]


def test_a_very_skewed_sample_gets_the_ends_of_halls_transformation():
    sample = stats.expon.ppf((np.arange(30) + 0.5) / 30)
    skewness, ends = stats.skew(sample), margins(sample[:, None], np.zeros(1))[0]
    u = -ends / sample.std()
    transformed = u + skewness * u**2 / 3 + skewness**2 * u**3 / 27 + skewness / (6 * 30)
    assert transformed * np.sqrt(29) == pytest.approx(stats.t.ppf([0.975, 0.025], 29))


@pytest.mark.parametrize(("d", "enough"), [(2, 2000), (3, 200), (4, 50), (8, 50)])
def test_few_particles_need_more_paths(d, enough):
    plan = StudyPlan(ParticleSystem(np.arange(d)), 1, [1 / 4], ["euler"])
    few, many = (summarise(plan, [calm(n, 4)]) for n in (enough - 1, enough))
    assert set(few.diagnostics) - set(many.diagnostics) == {the(few, "few-paths", needed=enough)}
