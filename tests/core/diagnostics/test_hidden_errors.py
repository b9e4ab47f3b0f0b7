"""Errors that a large spread, or a reference with the same fault, could hide."""

import numpy as np
import pytest

from ncps_core import ParticleSystem, families, simulate
from ncps_core._diagnostics.diagnostic import concern_of, remedy_of

from ...diagnostics import codes, the
from . import sweep
from .sweep import BEST
from .test_accuracy import quietly, warned

PULSE = "heaviside(t-0.5032)*heaviside(0.5042-t)"


@pytest.mark.parametrize(
    ("system", "T"),
    [
        (ParticleSystem(np.linspace(-10, 10, 32), 1 / 32, 32**-0.5, "-x/2"), 15),
        (ParticleSystem(np.linspace(-100, 100, 50), drift="-x"), 10),
    ],
)
def test_a_wide_start_hides_nothing(system, T):
    run, _ = warned("far-off", system, T, paths=4, frames=2)
    theta, d = 0.5 if T == 15 else 1, system.d
    exact = (system.gamma * (d - 1) + system.sigma**2) * d / (2 * theta)
    too_wide = np.sqrt((run.x[:, -1] ** 2).sum(axis=1).mean() / exact) - 1
    assert run.error_estimate == pytest.approx(too_wide, rel=0.35)


@pytest.mark.parametrize(
    ("system", "dt"),
    [
        (ParticleSystem([0] * 49 + [50], 1 / 50, 50**-0.5), 1e-3),
        (ParticleSystem([*np.linspace(-1, 1, 10), *100 * np.arange(1, 91)]), 1 / 64),
        (ParticleSystem([*np.linspace(-1, 1, 20), *np.linspace(99, 101, 20)]), 1e-3),
    ],
)
def test_nor_do_distant_particles(system, dt):
    run, far_off = warned("far-off", system, 1, dt)
    truth = simulate(system, 1, dt / 16, BEST, times=run.t, check=False)
    stretch = sweep.position_and_stretch(run.x[0, 1:], truth.x[0, 1:])[1].max()
    assert 0.2 < run.error_estimate == pytest.approx(stretch, rel=0.15)
    assert concern_of(far_off) == "spread"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("judged", "models"),
    [
        (sweep.against_finer_runs, 150),
        (sweep.against_exact_moments, 60),
        (sweep.against_matrices, 60),
    ],
)
def test_far_off_runs_are_flagged_and_close_ones_are_not(judged, models):
    outcomes = list(judged(range(models)))
    far = [outcome.is_flagged for outcome in outcomes if outcome.true_error > 0.1]
    assert len(far) > models / 2
    assert np.mean(far) >= 0.99
    if judged is sweep.against_finer_runs:  # a mean can be right on paths that are not
        close = [outcome.is_called_far_off for outcome in outcomes if outcome.true_error < 0.01]
        assert len(close) > models
        assert not any(close)


@pytest.mark.slow
def test_a_wrong_gap_ratio_is_flagged_and_a_fine_step_is_not():
    wrong = 0
    for beta, r, scheme, error, said in sweep.gap_ratios(
        [1, 2, 4], [0.0049, 0.019, 0.05, 0.13, 0.4]
    ):
        wrong += abs(error) > 0.03
        if abs(error) > 0.03 or r < 0.005:
            assert ("gaps-unresolved" in said) == (r > 0.005), (beta, r, scheme, error)
    assert wrong > 20


def test_the_step_that_is_advised_for_the_gaps_will_do():
    system = ParticleSystem(np.arange(200) * np.pi / 100, family=families.Circle())
    run, unresolved = warned("gaps-unresolved", system, scheme=BEST)
    assert {concern_of(each) for each in run.diagnostics if each.level == "warning"} == {"gaps"}
    assert unresolved._data["ratio"] == pytest.approx(0.001 / (np.pi / 100) ** 2, rel=0.15)
    gaps = np.diff(quietly(system, 1, remedy_of(unresolved).grid.dt, BEST).x[0, 100:])
    ratios = gaps[:, 1:] / gaps[:, :-1]
    assert np.minimum(ratios, 1 / ratios).mean() == pytest.approx(0.6, abs=0.015)


def test_without_noise_there_are_no_gaps_to_resolve():
    quietly(ParticleSystem(np.arange(200) * np.pi / 100, 1, 0, family=families.Circle()))


def test_swapped_labels_spoil_single_paths_and_not_the_law():
    run, off = warned("paths-off", ParticleSystem([0] * 8), scheme="tamed-euler", paths=400)
    assert concern_of(off) == "paths"
    assert (run.x[:, -1] ** 2).sum(axis=1).mean() == pytest.approx(64, rel=0.05)
    shifted = ParticleSystem([-1, 1], sigma=0.1, drift="30t")
    warned("far-off", shifted, dt=0.05, scheme=BEST)  # its gap is right, but not its centre


def test_a_brief_error_in_a_long_run_is_named():
    dW = np.zeros((1, 40_000, 2))
    dW[0, 30_000] = (
        0.705,
        -0.705,
    )  # brings the two from a gap of √2 to nearly 0, so Euler's step leaps
    run, _ = warned(
        "briefly-off",
        ParticleSystem([-1, 1], drift="-x"),
        4000,
        0.1,
        "tamed-euler-sorted",
        dW=dW * 1.0,
    )
    assert run.error_estimate < 0.05


@pytest.mark.parametrize(
    ("model", "missed"),
    [
        ({"drift": f"4000*{PULSE}"}, 4),
        ({"drift": "1e5 exp(-((t - 0.5037)/1e-5)^2)"}, np.sqrt(np.pi)),
        ({"drift": "1e5 heaviside(1e-5 - |t - 0.5037|)"}, 2),
        ({"drift": "1e6 max(0, 1 - |t - 0.5037|/1e-6)"}, 1),
        ({"drift": "4000 heaviside(t - 0.5099) - 4000 heaviside(t - 0.9999)"}, 0.4),
        ({"sigma": f"100*{PULSE}"}, np.sqrt(10)),
    ],
)
def test_a_pulse_between_two_steps_counts_by_what_it_would_move(model, missed):
    system = ParticleSystem([-1, 1], 1e-9, **{"sigma": 0, **model})
    run, jump = warned("missed-jump", system, dt=0.01, scheme=BEST)
    assert run.error_estimate == pytest.approx(missed, rel=0.05)
    assert jump._data["t"] == pytest.approx(0.505, abs=0.005)


def test_the_step_that_is_advised_for_a_pulse_will_do():
    system = ParticleSystem([-1, 1], sigma=0, drift=f"4000*{PULSE}")
    dt = remedy_of(warned("missed-jump", system, dt=0.01)[1]).grid.dt
    assert quietly(system, dt=dt).x[0, -1].mean() == pytest.approx(4, abs=0.05)
    quietly(system, dt=0.01, stop="t > 0.4")


@pytest.mark.parametrize(
    ("model", "stop", "level"),
    [
        ({"gamma": 0.25}, "min_gap < 0.01", 0.01),
        ({}, "max > 9 or 1/min_gap > 50", 0.02),
        ({}, "max - min < 0.01", 0.01),
        ({"gamma": 0.25}, "min_gap <= 0", 0),
        ({"family": families.Wishart(2)}, "min < 0.0001", 0.01),
        ({}, "min_gap < 0.5", None),
        ({}, "min_gap < 0", None),
        ({}, "max > 0.01 and t > 0.001 and mean > 0.001", None),
    ],
)
def test_a_stop_on_a_gap_that_the_step_cannot_reach(model, stop, level):
    run = simulate(ParticleSystem([0.5, 1.5], **model), scheme=BEST, stop=stop)
    if level is None:
        assert "stop-unresolved" not in codes(run)
    else:
        assert the(run, "stop-unresolved")._data["level"] == pytest.approx(level, rel=0.2)


def test_the_advice_does_not_depend_on_what_runs_beside():
    """The solution explodes, so that no other scheme is a way out."""
    system = ParticleSystem(np.linspace(-1, 1, 8), drift="x^3")
    for paths in (1, 16):
        assert remedy_of(warned("infinite-error", system, paths=paths)[1]).scheme is None


def test_no_step_is_advised_that_nobody_could_wait_for():
    _, far_off = warned("far-off", ParticleSystem([0, 0.1], 0.02), dt=0.01)
    grid = remedy_of(far_off).grid
    assert grid is None or grid.steps < 10**9
    assert remedy_of(warned("far-off", ParticleSystem([0] * 8, 0.02))[1]).grid is None


def test_the_reference_follows_a_wide_start_as_it_shrinks():
    """semi-discrete takes a linear drift exactly, where Euler's step falls behind."""
    run = quietly(ParticleSystem([-100, 100], sigma=0, drift="-x"), 3, 0.03)
    assert np.ptp(run.x[0, -1]) ** 2 == pytest.approx(2 + 39_998 * np.exp(-6), rel=0.01)


def test_a_burst_of_noise_spoils_the_law_though_no_path_is_biased():
    run, _ = warned(
        "far-off",
        ParticleSystem([-1, 0, 1], sigma="30exp(-500t)"),
        scheme=BEST,
        paths=2000,
        frames=2,
    )
    assert run.x[:, -1].sum(axis=1).var() / 3 > 1.3 * 0.9  # which is ∫σ²dt


def test_a_warning_goes_on_with_the_paths():
    run, _ = warned("far-off", ParticleSystem(np.linspace(-1, 1, 30)), 0.1)
    assert codes(run.extend(0.11).extend(0.12), "warning") == ["earlier-warning"]
    assert (
        codes(quietly(run.system, 0.1, scheme=BEST, tolerance=0.01).extend(0.11), "warning") == []
    )


def test_a_passage_is_said_to_be_late():
    said = [codes(simulate(ParticleSystem([0, 1]), stop=stop)) for stop in ("max > 2", "t > 0.5")]
    assert ["stop-late" in each for each in said] == [True, False]
