import contextlib
import math
import warnings

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import sici

from benchmarks import ratio_table
from ncps_core import AccuracyWarning, InputError, exact, spectra
from ncps_core.spectra._beta import TABLE
from ncps_core.spectra._levels import Levels, ratios
from ncps_core.spectra._unfolding import unfolded

from .samples import hermite, lognormal, uniform, wishart

pytestmark = pytest.mark.filterwarnings("error::ncps_core.AccuracyWarning")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def cluster_function(beta, r):
    """Mehta's Y₂, from the sine kernel."""
    r = 2 * r if beta == 4 else r
    sine, integral = np.sinc(r), sici(np.pi * r)[0] / np.pi
    slope = (np.cos(np.pi * r) - sine) / r
    return sine**2 + {1: slope * (0.5 - integral), 2: 0, 4: -slope * integral}[beta]


@pytest.mark.parametrize("beta", [1, 2, 4])
def test_the_exact_number_variance_is_the_integral_of_the_cluster_function(beta):
    for L in (1e-3, 0.4, 1, 7.3):
        integral = quad(lambda r, L=L: (L - r) * cluster_function(beta, r), 0, L, limit=200)[0]
        assert exact.number_variance(L, beta) == pytest.approx(L - 2 * integral, rel=1e-7)
    assert exact.number_variance([0, 1e-12], beta).tolist() == [0, 1e-12]


def test_the_exact_number_variance_knows_its_cases():
    assert exact.number_variance([[0.5, 3]], 0).tolist() == [[0.5, 3]]
    with pytest.raises(exact.NoExactLaw, match="0, 1, 2 or 4"):
        exact.number_variance(1, 3)
    with pytest.raises(InputError, match="L = -1"):
        exact.number_variance(-1, 2)


def test_the_table_has_the_published_means_and_follows_from_its_script(rng):
    rows = {beta: row for beta, *row in TABLE}
    for beta, published in {1: 0.5307, 2: 0.5996, 4: 0.6744}.items():  # Atas et al.
        assert rows[beta][0] == pytest.approx(published, abs=5e-4)
    assert list(rows) == list(ratio_table.BETAS)
    independent = ratios(np.cumsum(rng.exponential(size=(2000, 500)), axis=1)).mean(axis=1)
    assert rows[0][0] == pytest.approx(independent.mean(), abs=1e-3)
    assert rows[0][1] == pytest.approx(independent.std() * math.sqrt(498), rel=0.05)


@pytest.mark.slow
def test_the_script_gives_the_table(rng):
    for beta, mean, spread in TABLE[::4]:
        again = ratio_table.row(beta, 2000, rng)
        assert again[0] == pytest.approx(mean, abs=4 * spread / math.sqrt(2000 * ratio_table.D))
        assert again[1] == pytest.approx(spread, rel=0.07)


@pytest.mark.parametrize(
    ("make", "beta"),
    [(uniform, 0), *((hermite, beta) for beta in (0, 0.5, 1, 2, 4, 40)), (wishart, 1)],
)
@pytest.mark.filterwarnings("ignore:The gap ratio differs")
@pytest.mark.slow
def test_the_interval_covers_from_100_levels(make, beta, rng):
    low, high = np.array([spectra.estimate_beta(x).interval for x in make(beta, 100, 1000, rng)]).T
    assert np.mean((low <= beta) & (beta <= high)) >= 0.93
    assert np.mean((low <= 2 * beta + 1) & (2 * beta + 1 <= high)) < 0.5


@pytest.mark.parametrize(
    ("make", "beta", "d"), [(hermite, 0.3, 50), (hermite, 7, 50), (wishart, 2, 20), (wishart, 1, 5)]
)
def test_many_small_spectra_give_a_narrow_interval(make, beta, d, rng):
    low, high = spectra.estimate_beta(make(beta, d, 50_000 // d, rng)).interval
    assert 0.8 * beta < low < beta < high < 1.2 * beta


@pytest.mark.parametrize(
    ("make", "beta"),
    [(lognormal, 0), *((hermite, beta) for beta in (0, 1, 2, 4)), (wishart, 2)],
)
def test_the_number_variance_of_many_samples(make, beta, rng):
    L = np.array([0.5, 1, 2, 4])
    expected = exact.number_variance(L, beta) * (1 if beta else 1 - L / 60)  # binomial, at β = 0
    assert spectra.number_variance(make(beta, 60, 400, rng), L) == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    ("make", "beta", "d"),
    [(lognormal, 0, 50_000), (hermite, 0, 50_000), *((hermite, beta, 3000) for beta in (1, 2, 4))],
)
@pytest.mark.slow
def test_the_number_variance_of_one_raw_spectrum(make, beta, d, rng):
    levels, L = rng.permutation(make(beta, d, 1, rng)[0]), [0.5, 1, 3, 10]
    measured = spectra.number_variance(levels, L)
    assert measured == pytest.approx(exact.number_variance(L, beta), rel=0.1)
    gaps = np.diff(spectra.unfold(levels))
    assert gaps.mean() == pytest.approx(1)
    assert gaps.var() == pytest.approx({0: 1, 1: 0.286, 2: 0.180, 4: 0.104}[beta], rel=0.1)


def test_a_ring_has_each_gap_once_and_no_edge(rng):
    angles = rng.uniform(-20, 20, (4000, 8))
    levels = Levels.on_ring(angles)
    assert np.diff(levels.bulk).sum(axis=1) == pytest.approx(2 * np.pi)
    assert unfolded(levels).number_variance(2) == pytest.approx(2 * (1 - 2 / 8), rel=0.04)


@pytest.mark.parametrize(("scale", "shift"), [(1e-200, 0), (-1e90, 0), (1, 1e6)])
def test_units_do_not_matter(scale, shift, rng):
    levels = hermite(2, 200, 1, rng)[0]
    for statistic in (
        lambda x: spectra.number_variance(x, 2),
        lambda x: spectra.estimate_beta(x).value,
    ):
        assert statistic(scale * levels + shift) == pytest.approx(statistic(levels), rel=0.01)


def test_outliers_are_left_out(rng):
    levels = hermite(2, 1000, 1, rng)[0]
    spiked = spectra.number_variance(np.r_[-1e9, levels, 500, 1e12], 5)
    assert spiked == pytest.approx(spectra.number_variance(levels, 5), rel=0.03)


@pytest.mark.parametrize("beta", [0, 2])
@pytest.mark.parametrize("hole", [0.05, 1, 1000])
def test_two_bands_are_not_unfolded_but_have_a_beta(beta, hole, rng):
    band = hermite(2, 1000, 1, rng)[0] if beta else rng.random(1000)
    levels = np.r_[band[:700], band + (1 + hole) * np.ptp(band)]
    with pytest.raises(InputError, match="cannot be unfolded"):
        spectra.number_variance(levels, 1)
    assert spectra.estimate_beta(levels).value == pytest.approx(beta, abs=0.35)


@pytest.mark.parametrize("samples", [2, 5, 10, 30, 100])
def test_two_bands_in_many_samples_are_refused_or_right(samples, rng):
    levels = np.c_[hermite(2, 150, samples, rng), hermite(2, 150, samples, rng) + 500]
    with contextlib.suppress(InputError):
        assert spectra.number_variance(levels, 1) == pytest.approx(0.344, rel=0.06)


def test_two_short_bands_in_very_many_samples_get_a_warning(rng):
    """Each level then has a knot, and the variance at L = 1 comes out 15% high."""
    levels = np.c_[hermite(2, 15, 200, rng), hermite(2, 15, 200, rng) + 100]
    with pytest.warns(AccuracyWarning, match="has a hole"):
        spectra.number_variance(levels, 1)


@pytest.mark.parametrize("samples", [1, 3])
def test_two_bands_that_nearly_meet_are_not_unfolded(samples, rng):
    levels = np.c_[hermite(2, 150, samples, rng), hermite(2, 150, samples, rng) + 50]
    with pytest.raises(InputError, match="cannot be unfolded"):
        spectra.unfold(levels)


def test_samples_of_different_ranges_are_not_unfolded(rng):
    with pytest.raises(InputError, match="do not share one density"):
        spectra.unfold(rng.random((50, 100)) + rng.normal(size=(50, 1)))


@pytest.mark.parametrize(("scale", "shift"), [(0.03, 0), (0.1, 0), (0, 1.5)])
def test_samples_that_differ_a_little_limit_the_window(scale, shift, rng):
    levels = hermite(2, 200, 50, rng) * rng.normal(1, scale, (50, 1))
    levels += rng.normal(0, shift, (50, 1))
    with pytest.warns(AccuracyWarning, match="samples differ in range"):
        spectra.number_variance(levels, 20)
    L = unfolded(Levels.on_line(levels)).longest
    assert spectra.number_variance(levels, L) == pytest.approx(exact.number_variance(L, 2), rel=0.2)


@pytest.mark.parametrize(("make", "beta"), [(uniform, 0), (hermite, 1), (hermite, 20)])
@pytest.mark.parametrize("samples", [2, 5, 50])
def test_samples_of_one_kind_are_not_said_to_differ(make, beta, samples, rng):
    rows = make(beta, 60, 500, rng).reshape(-1, samples, 60)
    found = []
    for each in rows:
        with contextlib.suppress(InputError):
            found.append(unfolded(Levels.on_line(each)).samples_differ)
    assert len(found) > 0.9 * len(rows)
    assert np.mean(found) <= 0.01


def test_a_long_window_names_the_longest_to_trust(rng):
    levels = hermite(2, 1000, 1, rng)[0]
    with pytest.warns(AccuracyWarning, match="only up to L = 16"):
        spectra.number_variance(levels, [1, 100])
    for L in (500, -1, math.nan):
        with pytest.raises(InputError, match="must be from 0 to 399"):
            spectra.number_variance(levels, L)


def test_ties_are_named(rng):
    levels = hermite(4, 200, 1, rng)[0]
    for function in (spectra.unfold, spectra.estimate_beta):
        with pytest.raises(InputError, match="ties: 200 of 399 gaps"):
            function(np.r_[levels, levels * (1 + 1e-15)])  # Kramers' pairs, from an eigensolver
    for function in (spectra.unfold, spectra.estimate_beta, spectra.gap_ratios):
        with pytest.warns(AccuracyWarning, match="ties: 1 of 200 gaps is 0"):
            function(np.r_[levels, levels[90]])


@pytest.mark.parametrize(("low", "high"), [(0, 1), (1, 2), (1, 4)])
def test_a_mixture_is_named_in_any_order(low, high, rng):
    pairs = np.stack([hermite(low, 200, 20, rng), hermite(high, 200, 20, rng)])
    for rows in (pairs, pairs.swapaxes(0, 1)):
        with pytest.warns(AccuracyWarning, match="no one β fits"):
            spectra.estimate_beta(rows.reshape(40, 200))


def test_a_transposed_table_is_named(rng):
    levels = hermite(1, 200, 100, rng)
    with pytest.warns(AccuracyWarning, match="transpose it"):
        spectra.estimate_beta(levels.T)
    assert spectra.estimate_beta(rng.permuted(levels, axis=1)) == spectra.estimate_beta(levels)


def test_rounding_without_ties_is_named_where_it_matters(rng):
    """The gaps are near 0.1, and scatter by a fifth of that."""
    levels = hermite(20, 2000, 1, rng)[0] / 2.2
    with pytest.warns(AccuracyWarning, match="rounded to 0.01,"):
        spectra.estimate_beta(levels.round(2))
    fine = spectra.estimate_beta(levels.round(3)).value
    assert fine == pytest.approx(spectra.estimate_beta(levels).value, rel=0.01)


def test_a_change_along_the_spectrum_is_named(rng):
    with pytest.warns(AccuracyWarning, match="no one β fits"):
        spectra.estimate_beta(np.r_[hermite(1, 1000, 1, rng)[0], hermite(4, 1000, 1, rng)[0] + 500])


@pytest.mark.parametrize(
    ("levels", "words"),
    [
        ([], "too few"),
        (3.0, "one number"),
        (np.ones((3, 3, 3)), "3×3×3"),
        ([0, 1, 3, 7, 8], "5 levels are too few"),
        ([0, 1, math.nan, 4], r"levels\(3\) = nan"),
        ([1j, 2, 3], "real numbers"),
        ([[0, 1, 2], [0, 1]], "equal length"),
        (np.zeros(100), "ties"),
        (range(100), "evenly spaced"),
        (np.r_[0:200, 0.01:200], "cluster"),
    ],
)
def test_what_has_no_beta_is_refused(levels, words):
    with warnings.catch_warnings(action="error"), pytest.raises(InputError, match=words):
        spectra.estimate_beta(levels)
