"""Intervals against truths from elsewhere: formulas, and the eigenvalues of real matrices."""

import numpy as np
import pytest
from scipy import special, stats

from ncps_core import AccuracyWarning, ParticleSystem, measure
from ncps_core._measure.plan import MeasurePlan
from ncps_core._measure.results import measurement_of

from ..matrices import adjoint, normal

SEEDS = 60
MOST_MISSES = 9  # at a coverage of 93%, more have a chance of 0.8%


def student(estimate):
    return stats.sem(estimate.values[:, 0]) * stats.t.ppf(0.975, len(estimate.values) - 1)


def misses(system, truths, **settings):
    """For each quantity: on how many seeds our interval misses, and on how many Student's does."""
    counts = {text: np.zeros(2, int) for text in truths}
    for seed in range(SEEDS):
        for text, own in measure(system, list(truths), seed=seed, **settings).items():
            assert not own.flagged.any()
            (low, high), truth = own.interval[0], truths[text]
            counts[text] += [not low <= truth <= high, abs(own.mean[0] - truth) > student(own)]
    return counts


@pytest.fixture(scope="module")
def unitary():
    """Four particles from 0 at t = 1, with γ = σ = 1."""
    entries = normal(np.random.default_rng(0), (200_000, 4, 4), 2)
    return np.linalg.eigvalsh((entries + adjoint(entries)) / 2)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["neighbour-implicit", "semi-discrete", "tamed-euler"])
def test_a_coarse_step_is_allowed_for(unitary, scheme):
    gaps = np.diff(unitary)
    truths = {
        "sum(x^2)": 16,
        "max": unitary.max(axis=1).mean(),
        "min_gap": gaps.min(axis=1).mean(),
        "max > 4.4": (unitary.max(axis=1) > 4.4).mean(),
        "min_gap < 0.2": (gaps.min(axis=1) < 0.2).mean(),
    }
    counts = misses(ParticleSystem([0] * 4), truths, paths=500, dt=1 / 8, scheme=scheme)
    assert max(ours for ours, _ in counts.values()) <= MOST_MISSES, counts
    assert counts["sum(x^2)"][1] > 2 * MOST_MISSES, counts


@pytest.mark.slow
def test_a_gap_that_no_step_resolves_is_allowed_for():
    """From a tie, g²/2 is χ² with 1 + β degrees of freedom. The scheme's gaps stay above 0.05."""
    truths = {"min_gap < 0.04": stats.chi2.cdf(0.04**2 / 2, 1.5)}
    counts = misses(ParticleSystem([0, 0], beta=0.5), truths, paths=4000, dt=1 / 8)
    assert counts["min_gap < 0.04"][0] <= MOST_MISSES < SEEDS / 2 < counts["min_gap < 0.04"][1]


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
def test_a_sample_that_missed_a_long_tail_is_allowed_for(sign):
    """Two free particles' sum is normal with the variance 2, at any step. So this is lognormal."""
    text, paths, samples = f"{sign}*exp(sum(x))", 400, 1000
    plan = MeasurePlan(ParticleSystem([0, 0], gamma=0), text, 1, None, 1, "euler", 0)
    records = plan.records([plan.run(batch) for batch in plan.batches(paths * samples)])
    found = [measurement_of(plan, [part.tobytes()])[text] for part in np.split(records, samples)]
    low, high = np.array([own.interval[0] for own in found if not own.flagged[0]]).T
    assert len(low) > 200
    assert np.mean((low < sign * np.e) & (sign * np.e < high)) >= 0.93


@pytest.mark.slow
def test_the_slow_bias_of_a_touch_is_allowed_for():
    truths = {"touched": special.gammaincc(0.25, 0.25)}
    counts = misses(ParticleSystem([0, 1], beta=0.5), truths, paths=8000, dt=1 / 16)
    assert counts["touched"][0] <= MOST_MISSES < counts["touched"][1], counts


@pytest.mark.parametrize(
    ("d", "beta", "theta", "x0", "steps", "scheme"),
    [
        (20, 1, 0, "even(-1, 1)", 8, "neighbour-implicit"),
        (8, 4, 0.5, "even(-1, 1)", 4, "neighbour-implicit"),
        (6, 1, 0, 0, 32, "semi-discrete"),
    ],
)
def test_two_steps_that_agree_on_a_wrong_mean_do_not_hide_it(d, beta, theta, x0, steps, scheme):
    system = ParticleSystem(x0, beta=beta, drift=f"-{theta}*x", d=d)
    tau = -np.expm1(-2 * theta) / (2 * theta) if theta else 1
    truth = np.exp(-2 * theta) * (system.x0**2).sum() + (beta / 2 * d * (d - 1) + d) * tau
    own = measure(system, "sum(x^2)", paths=4000, dt=1 / steps, scheme=scheme)["sum(x^2)"]
    assert own.interval[0, 0] < truth < own.interval[0, 1]
    assert student(own) < abs(own.mean[0] - truth) < own.step_error[0]


@pytest.mark.parametrize("paths", [50, 1000])
def test_a_fine_step_costs_little_width(paths):
    quantities = ["max", "max > 4.5", "sum(x^2)", "min_gap", "gap_ratio", "x[5] - x[4]", "x[4]^2"]
    for text, own in measure(ParticleSystem("even(-1, 1)", d=8), quantities, paths=paths).items():
        assert 0.95 < np.ptp(own.interval) / (2 * student(own)) < 1.5, text
        assert not own.flagged.any()


def test_the_slow_bias_at_a_wall_without_strength_is_allowed_for():
    """The smaller eigenvalue of GGᵀ, for a real 2 × 2 Gaussian G, has the mean 2 − π/2."""
    system = ParticleSystem([0, 0], beta=1, family="wishart(2)")
    own = measure(system, "min", paths=100_000, dt=0.05)["min"]
    assert own.interval[0, 0] < 2 - np.pi / 2 < own.interval[0, 1] < 0.5


def test_an_event_that_was_never_seen_keeps_a_width():
    own = measure(ParticleSystem([0, 1]), "max > 50", dt=1 / 64)["max > 50"]
    assert own.interval[0, 0] == 0
    assert 3 / 1000 < own.interval[0, 1] < 10 / 1000  # the rule of three, and the step
    assert not own.flagged.any()


def test_a_touch_that_is_nearly_certain_keeps_a_width():
    """Most paths are within 1e-9 of 1, and a rare one far from it."""
    own = measure(ParticleSystem("even(-1, 1)", d=8, beta=0.4), "touched", paths=200)["touched"]
    assert own.mean[0] > 0.999
    assert own.interval[0, 0] < 1 - 3 / 200
    assert not own.flagged.any()


def test_without_noise_only_the_step_is_in_doubt():
    own = measure(ParticleSystem([0, 1], sigma=0), "min_gap", paths=2, dt=1 / 32)["min_gap"]
    error = abs(own.mean[0] - np.sqrt(5))  # g′ = 2/g
    assert error < own.step_error[0] < 2 * error
    assert np.ptp(own.interval) == pytest.approx(2 * own.step_error[0])


TIED = {"x0": 0, "d": 64}
WEAK = {"x0": "equilibrium", "d": 10, "beta": 0.5, "drift": "-x"}
PAIR = {"x0": [0, 1]}


@pytest.mark.parametrize(
    ("model", "text", "settings", "code"),
    [
        (TIED, "gap_ratio", {"dt": 1 / 16}, "gaps-unseen"),
        (TIED, "x[33] - x[32]", {"dt": 1 / 16}, "gaps-unseen"),
        (WEAK, "gap_ratio", {"dt": 1 / 32}, "gaps-unseen"),
        (TIED, "max > 15.3", {"dt": 1 / 8}, "shift-unseen"),
        (PAIR, "exp(5*max^2)", {}, "heavy-tail"),
        (PAIR, "sum(x > 50)", {}, "one-value"),
        (PAIR, "log(min)", {}, "no-value"),
        (PAIR, "max", {"paths": 5}, "few-paths"),
        (PAIR, "max", {"times": 0.3, "dt": 1 / 16}, "times-moved"),
        (PAIR | {"drift": "5*(t > 0.3)"}, "max", {"dt": 1 / 16}, "unseen-jump"),
        (PAIR | {"drift": "1e6*t*exp(-1000t)"}, "mean", {"dt": 1 / 16}, "unseen-jump"),
        (
            PAIR | {"drift": lambda x, t: 1e6 * t * np.exp(-1000 * t)},
            "mean",
            {"dt": 1 / 16},
            "unseen-jump",
        ),
        (PAIR | {"sigma": "1 + 1e5*t*exp(-1000t)"}, "mean^2", {"dt": 1 / 16}, "unseen-jump"),
        (PAIR | {"drift": "-x/(1 - t)"}, "max", {}, "singular-time"),
        (PAIR | {"drift": "-100x"}, "max", {"dt": 1 / 32}, "unstable-step"),
        ({"x0": [0, 0.01], "beta": 0.5}, "touched", {}, "touches-too-high"),
    ],
)
def test_an_interval_that_may_not_hold_is_flagged(model, text, settings, code):
    with pytest.warns(AccuracyWarning) as caught:
        answer = measure(ParticleSystem(**model), text, **{"paths": 400, "dt": 1 / 64} | settings)
    (said,) = (each for each in answer.diagnostics if each.code == code)
    assert said.text in str(caught[0].message)
    assert answer[text].flagged.all()


@pytest.mark.parametrize(
    "drift",
    ["sin(6t) - x", "t^3", "sqrt(t)", "2*(t >= 0.5)", "exp(-50(t - 0.5)^2)", "x*cos(2pi*t)"],
)
def test_a_drift_that_the_step_follows_is_not_flagged(drift):
    answer = measure(ParticleSystem([0, 1], drift=drift), "max", times=[0.25, 1], dt=1 / 32)
    assert answer.notes == ()


def test_a_flag_stays_with_its_quantity_and_its_time():
    answer = measure(
        ParticleSystem(0, d=32), ["sum(x^2)", "min_gap"], 1, [1 / 64, 1], 100, dt=1 / 64
    )
    assert answer["min_gap"].flagged.tolist() == [True, False]
    assert not answer["sum(x^2)"].flagged.any()
    assert "“min_gap” at t = 0.015625" in answer.notes[0]


def test_diverged_paths_are_not_dropped():
    answer = measure(ParticleSystem([0, 1], drift="x^3"), "max > 0", 0.4, [0.01, 0.4], 200)
    own, lost = answer["max > 0"], np.isnan(answer["max > 0"].values[:, 1]).sum()
    assert 0 < lost < 200
    assert np.isnan([own.mean[1], own.step_error[1], *own.interval[1]]).all()
    assert own.mean[0] == 1
    assert any(f"at t = 0.4, because {lost} of 200 paths diverged" in n for n in answer.notes)
    assert own.flagged.tolist() == [False, True]


def test_what_happens_after_the_last_time_is_not_reported():
    """Without noise, x′ = x³ from 1 explodes at t = ½."""
    system = ParticleSystem([0, 1], gamma=0, sigma=0, drift="x^3")
    answer = measure(system, "max", T=1, times=0.48, paths=2, dt=0.001)
    assert answer.notes == ()
    assert answer["max"].interval[0, 0] < 5 < answer["max"].interval[0, 1]


def test_a_wall_that_holds_particles_is_named():
    system = ParticleSystem(0, d=3, family="wishart(3)", beta=1)
    answer = measure(system, "sum(log(x))", dt=0.01)
    assert {"no-value", "wall-bias"} <= {each.code for each in answer.diagnostics}


def test_a_particle_that_was_thrown_far_does_not_set_the_advised_step():
    system = ParticleSystem([-1, 0, 1], drift="-x^3")
    answer = measure(system, "max", T=3, dt=0.1, scheme="euler")
    (said,) = (each for each in answer.diagnostics if each.code == "unstable-step")
    assert (dt := said._data["stable_dt"]) > 1e-5
    assert np.isfinite(measure(system, "max", 3, paths=100, dt=dt, scheme="euler")["max"].mean)
