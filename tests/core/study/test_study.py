import csv
import io
import threading
import tracemalloc
from concurrent.futures import CancelledError

import numpy as np
import pytest
from scipy import stats

from ncps_core import SCHEMES, ParticleSystem, convergence_study, simulate
from ncps_core.frontend import StudyPlan, advice_words

from ... import by_the_book
from ...diagnostics import codes, the
from ..models import dyson

DTS = [2**-4, 2**-6, 2**-8, 2**-10]


@pytest.fixture(scope="module")
def eight():
    return convergence_study(dyson(8), dts=DTS, schemes=list(SCHEMES))


@pytest.mark.parametrize(
    ("scheme", "errors", "order"),
    [
        ("semi-discrete", [2.6, 1.3, 0.59, 0.24], 0.57),
        ("tamed-euler", [4.8, 3.3, 1.9, 1.1], 0.36),
        ("tamed-euler-sorted", [0.82, 0.63, 0.40, 0.23], 0.31),
        ("semi-implicit", [0.28, 0.10, 0.037, 0.014], 0.72),
        ("neighbour-implicit", [0.21, 0.085, 0.033, 0.014], 0.66),
    ],
)
def test_errors_and_orders_match_an_independent_numpy_prototype(eight, scheme, errors, order):
    result = eight[scheme]
    assert result.errors == pytest.approx(errors, rel=0.15)
    assert result.order == pytest.approx(order, abs=0.05)
    assert result.order_interval[0] < result.order < result.order_interval[1]


def test_the_printed_scheme_does_not_converge():
    schemes = ["semi-discrete-printed", "semi-discrete"]
    printed, restarted = convergence_study(dyson(2), dts=DTS, schemes=schemes, paths=400).values()
    assert printed.errors == pytest.approx([0.38, 0.42, 0.44, 0.45], rel=0.1)
    assert abs(printed.order) < 0.06
    assert printed.step_for(0.05) is None
    slope = np.polyfit(np.log(DTS), np.log(restarted.errors), 1)[0]
    assert slope == pytest.approx(0.81, abs=0.12)


def test_every_figure_against_plain_simulations():
    system, schemes = dyson(4, drift="-x"), ["euler", "semi-discrete"]
    study = convergence_study(system, 0.5, [1 / 24, 1 / 96], schemes, paths=70, seed=9)
    truth = simulate(system, 0.5, 1 / 1536, "semi-implicit", 70, 9).x
    assert study.reference_dt == pytest.approx(1 / 1536)
    for scheme in schemes:
        for n, dt in enumerate(study.dts):
            run = simulate(system, 0.5, dt, scheme, 70, 9)
            worst = ((run.x - truth[:, :: 768 // run.steps]) ** 2).sum(axis=2).max(axis=1)
            wilson = stats.binomtest(run.crossed.sum(), 70).proportion_ci(method="wilson")
            assert study[scheme].errors[n] == pytest.approx(worst.mean() ** 0.5, rel=1e-12)
            assert study[scheme].crossed_fraction[n] == run.crossed.mean()
            assert study[scheme].crossed_intervals[n] == pytest.approx(tuple(wilson), abs=1e-12)
    slope = np.polyfit(np.log(study.dts), np.log(study["semi-discrete"].errors), 1)[0]
    assert study["semi-discrete"].order == pytest.approx(slope)


@pytest.mark.parametrize("scheme", ["semi-discrete", "neighbour-implicit"])
def test_a_scheme_converges_to_its_own_fine_run_from_an_awkward_start(scheme):
    system = ParticleSystem([0, 1e-6, 1, 2], drift="i")
    fine, *runs = (simulate(system, 1, 2.0**-k, scheme, 60, frames=17).x for k in (15, 5, 8, 11))
    errors = [np.sqrt(((x - fine) ** 2).sum(axis=2).max(axis=1).mean()) for x in runs]
    assert 0.55 < -np.polyfit([5, 8, 11], np.log2(errors), 1)[0] < 0.9


@pytest.mark.parametrize(("milstein", "order"), [(False, 0.5), (True, 1.0)])
def test_order_against_geometric_brownian_motion(milstein, order):
    """With no repulsion to speak of, σ = x/2 has the solution x₀·exp(W/2 − t/8)."""
    system, steps = ParticleSystem([-1, 1], gamma=1e-12, sigma="x/2"), [32, 128, 512]
    motion = np.array([by_the_book.increments(0, path, 2, 1.0, 1)[0] for path in range(2000)])
    solution = system.x0 * np.exp(motion / 2 - 1 / 8)
    ends = [simulate(system, 1, 1 / n, "euler", 2000, frames=2, milstein=milstein).x for n in steps]
    errors = [np.sqrt(np.mean((x[:, -1] - solution) ** 2)) for x in ends]
    assert -np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize("scheme", ["semi-discrete", "neighbour-implicit"])
@pytest.mark.slow
def test_the_milstein_term_lifts_the_order(scheme):
    system, dts = ParticleSystem([-3, 0, 3], 2, "sqrt(1 + x^2)/2"), [2**-7, 2**-9, 2**-11]
    plain, lifted = (
        convergence_study(system, 0.5, dts, [scheme], milstein=term)[scheme]
        for term in (False, True)
    )
    assert plain.order == pytest.approx(0.5, abs=0.08)
    assert lifted.order == pytest.approx(1, abs=0.12)


@pytest.mark.slow
def test_the_bias_against_a_large_plain_ensemble():
    system = dyson(4, drift="-x")
    result = convergence_study(system, dts=[1 / 8], schemes=["semi-discrete"], paths=4000)
    moment = np.exp(-2) * 20 / 9 + 16 * (1 - np.exp(-2)) / 2
    x = simulate(system, dt=1 / 8, paths=400_000, seed=1, frames=2).x[:, -1]
    measured = (x**2).sum(axis=1).mean() / moment - 1
    assert measured > 0.1
    assert result["semi-discrete"].bias[0] == pytest.approx(measured, abs=0.01)
    assert convergence_study(dyson(2, drift="1"), paths=2)["tamed-euler"].bias is None


def test_the_estimate_of_the_references_own_error():
    study = convergence_study(dyson(8), dts=[2**-6], paths=64)
    reference, finer = (
        simulate(dyson(8), 1, 2.0**-k, "semi-implicit", 64, frames=65).x for k in (10, 15)
    )
    actual = np.sqrt(((reference - finer) ** 2).sum(axis=2).max(axis=1).mean())
    assert study.reference_error == pytest.approx(actual, rel=0.3)


def test_points_near_the_reference_are_marked(eight):
    # Without noise or drift, semi-discrete is exact for two particles.
    exact = convergence_study(dyson(2, sigma=0), paths=1)
    assert exact["semi-discrete"].near_reference[-1]
    assert not eight["semi-discrete"].near_reference.any()


def test_heavy_tails_and_diverged_paths_are_shown(eight):
    printed = eight["semi-discrete-printed"]
    assert eight["euler"].dominated.all()
    assert not eight["semi-discrete"].dominated.any()
    assert np.all(printed.diverged > 0)
    assert np.isinf(printed.errors).all()
    assert (printed.order, printed.order_interval) == (None, None)
    assert the(eight, "dominated", scheme="euler").level == "warning"
    assert the(eight, "scheme-diverged", scheme="semi-discrete-printed").level == "warning"


@pytest.mark.parametrize(
    ("system", "dts", "reason"),
    [
        (ParticleSystem([-1, 1], 1e-30, 0), [0.5, 0.25], "zero"),
        (ParticleSystem([0, 100], 1e-30), [0.5, 2**-6], "zero"),
        (ParticleSystem([10, 11], drift="x^3"), [0.5, 0.25], "the reference diverged"),
        (dyson(2), [0.5], "two steps"),
    ],
)
def test_no_slope_comes_with_its_reason(system, dts, reason):
    result = convergence_study(system, dts=dts, schemes=["tamed-euler"], paths=8)["tamed-euler"]
    assert (result.order, result.order_interval) == (None, None)
    assert reason in result.no_order_reason
    assert not np.isnan([result.errors, *result.error_intervals.T]).any()


@pytest.mark.parametrize(
    ("asked", "steps"),
    [([0.1, 0.05], [10, 20]), ([0.1, 0.01, 0.001], [13, 104, 832]), ([0.25, 5, 0.25], [4, 1])],
)
def test_steps_move_to_nested_grids(asked, steps):
    assert 1 / StudyPlan(dyson(2), 1, asked, ["euler"]).dts == pytest.approx(steps)


def test_which_step(eight):
    result = eight["neighbour-implicit"]
    inside, beyond = result.step_for(0.05), result.step_for(0.005)
    assert (inside.extrapolated, beyond.extrapolated) == (False, True)
    assert inside.seconds < beyond.seconds
    for advice, error in ((inside, 0.05), (beyond, 0.005)):
        check = convergence_study(
            dyson(8), dts=[advice.dt], schemes=[result.scheme], paths=32, seed=1
        )
        assert check[result.scheme].errors[0] == pytest.approx(error, rel=0.2)


def test_advice_from_heavy_tailed_errors_carries_a_warning(eight):
    assert advice_words(eight["euler"], 0.005) == "cannot say: its errors rest on a few paths"
    assert "too hopeful" in advice_words(eight["euler"], 5)
    assert advice_words(eight["neighbour-implicit"], 0.005).endswith("(extrapolated)")


def test_more_paths_reuse_the_finished_batches(monkeypatch):
    cache, computed, run = {}, [], StudyPlan.run
    convergence_study(dyson(8), paths=128, cache=cache)
    monkeypatch.setattr(
        StudyPlan, "run", lambda p, b, *rest: computed.extend(b) or run(p, b, *rest)
    )
    more = convergence_study(dyson(8), paths=200, cache=cache, threads=3)
    assert sorted(computed) == list(range(128, 200))
    fresh = convergence_study(dyson(8), paths=200, threads=1)
    assert np.array_equal(more["tamed-euler"].error_intervals, fresh["tamed-euler"].error_intervals)
    other = convergence_study(dyson(8, gamma=2), paths=128, cache=cache)
    assert not np.allclose(other["tamed-euler"].errors, fresh["tamed-euler"].errors, rtol=0.05)


def test_cancelling_keeps_the_finished_batches():
    cancel = threading.Event()
    study = convergence_study(
        dyson(8), paths=640, threads=1, cancel=cancel, progress=lambda s: s > 0.5 and cancel.set()
    )
    whole = convergence_study(dyson(8), paths=study.paths)
    assert 0 < study.paths < 640
    assert np.array_equal(study["tamed-euler"].errors, whole["tamed-euler"].errors)
    with pytest.raises(CancelledError):
        convergence_study(dyson(8), cancel=cancel)


def test_memory_does_not_grow_with_the_steps(monkeypatch):
    # A slice also ends on time, which would make a short run's peak depend on the machine.
    monkeypatch.setattr("ncps_core._study.plan._SLICE_NANOSECONDS", 1e15)

    def peak(dt):
        plan = StudyPlan(dyson(4), 1, [dt], ["euler"])
        tracemalloc.start()
        plan.run(range(32))
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(2**-13) < 1.1 * peak(2**-10)


def test_the_csv_holds_every_point_in_full(eight):
    rows = list(csv.DictReader(io.StringIO(eight.to_csv())))
    tamed = [row for row in rows if row["scheme"] == "tamed-euler"]
    assert len(rows) == 28
    assert [float(row["error"]) for row in tamed] == eight["tamed-euler"].errors.tolist()
    assert [float(row["dt"]) for row in tamed] == DTS
    assert float(tamed[2]["order_high"]) == eight["tamed-euler"].order_interval[1]
    assert "nan" not in eight.to_csv()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"dts": []}, "dts"),
        ({"dts": 0.1}, "dts"),
        ({"dts": [0.1, -1]}, "dts = -1"),
        ({"dts": [1e-12]}, "too fine"),
        ({"schemes": []}, "schemes is empty"),
        ({"schemes": ["eulr"]}, "Did you mean “euler”"),
        ({"paths": 0}, "paths = 0"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, words):
    with pytest.raises(ValueError, match=words):
        convergence_study(dyson(2), **arguments)


def test_no_order_or_advice_comes_from_unstable_steps():
    system, scheme = ParticleSystem([-1, 1], drift="-100x"), "neighbour-implicit"
    study = convergence_study(system, dts=2.0 ** -np.arange(4, 9), schemes=scheme, paths=64)
    assert study[scheme].unstable.tolist() == [True, True, False, False, False]  # 100Δ > 2
    assert the(study, "unstable-steps")._data["dt"] == 2**-5
    assert study[scheme].order < 3
    dt = study[scheme].step_for(0.02).dt
    reached = convergence_study(system, dts=[dt], schemes=scheme, paths=16)[scheme].errors[0]
    assert reached < 0.025


@pytest.mark.parametrize(
    ("drift", "is_lost"),
    [
        *((drift, True) for drift in ("-0.1x/(1-t)", "-0.35x/(1-t)", "1e4 heaviside(t-0.9999)")),
        *((drift, False) for drift in ("-x/(1-t)", "-2x/(1-t)", "0.001/(1-t)^0.75")),
    ],
)
def test_a_reference_cannot_follow_a_weak_pull_into_a_pole_at_the_end(drift, is_lost):
    """A bridge ends at 0, and the jump moves each particle by 1. No grid gets near either."""
    system = ParticleSystem([-3, -1, 1, 3], drift=drift)
    study = convergence_study(system, dts=[2**-4, 2**-6], paths=50, schemes=["neighbour-implicit"])
    (result,) = study.values()
    assert (study.reference_error == np.inf) == (result.step_for(2) is None) == is_lost
    assert ("singular at T" in (result.no_order_reason or "")) == is_lost
    assert ("own error is unknown" in study._repr_html_()) == is_lost


def test_the_error_of_a_bridges_reference_is_at_least_its_distance_from_0():
    system = ParticleSystem([-1, 0, 1], drift="-x/(1-t)")
    study = convergence_study(system, dts=[2**-4, 2**-6], paths=200, schemes=["semi-implicit"])
    ends = simulate(system, 1, study.reference_dt, "semi-implicit", 200, check=False).x[:, -1]
    # The strong error is the largest distance over time, and this is the one at the end.
    assert 1 < study.reference_error / np.sqrt(3 * np.mean(ends**2)) < 1.5


def test_errors_of_mere_rounding_are_not_said_to_rest_on_a_few_paths():
    study = convergence_study(ParticleSystem([0, 1], 0), paths=20)
    assert the(study, "no-slope", scheme="semi-discrete", reason="its errors are zero, to rounding")
    assert "dominated" not in codes(study)


def test_no_order_comes_from_a_reference_that_passed_a_pole():
    study = convergence_study(ParticleSystem([-1, 1], drift="-1/x"), paths=32)
    assert "pole" in study["semi-discrete"].no_order_reason
