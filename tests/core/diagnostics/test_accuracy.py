"""Every run says how far off it is."""

import warnings

import numpy as np
import pytest

from ncps_core import SCHEMES, AccuracyWarning, ParticleSystem, Scenario, families, simulate
from ncps_core._diagnostics.diagnostic import remedy_of
from ncps_core._diagnostics.of_run import TOUCH_CODES
from ncps_core._diagnostics.wording import UNSTABLE, Remedy
from ncps_core.frontend import ensemble_plan

from ... import by_the_book
from ...diagnostics import codes, the
from ..models import dyson
from ..run.test_simulate import chunks_of
from .sweep import position_and_stretch

TEXTBOOK = ParticleSystem(np.zeros(50), 1 / 50, 50**-0.5, "-x/2")


def quietly(*arguments, **settings):
    with warnings.catch_warnings():
        warnings.simplefilter("error", AccuracyWarning)
        return simulate(*arguments, **settings)


def warned(code, *arguments, **settings):
    """A run that warns, and its warning of this code."""
    with pytest.warns(AccuracyWarning):
        run = simulate(*arguments, **settings)
    assert code in codes(run, "warning")
    return run, the(run, code)


def test_the_textbook_model_is_flagged_and_its_way_out_is_right():
    run, far_off = warned("far-off", TEXTBOOK)
    assert run.error_estimate == far_off._data["errors"].estimate > 0.4
    assert remedy_of(far_off).scheme == "neighbour-implicit"
    better = quietly(TEXTBOOK, scheme="neighbour-implicit", paths=20)
    assert (better.x[:, -1] ** 2).sum(axis=1).mean() == pytest.approx(50 * (1 - np.e**-1), rel=0.02)


@pytest.mark.parametrize(
    ("system", "scheme", "dt"),
    [
        (dyson(12), "semi-discrete", 0.004),
        (ParticleSystem(np.zeros(20)), "semi-discrete", 0.01),
        (ParticleSystem(np.zeros(20)), "semi-implicit", 0.1),
        (dyson(3, sigma="1 + sin(3x)/2"), "neighbour-implicit", 0.05),
    ],
)
def test_the_advised_step_will_do(system, scheme, dt):
    off = simulate(system, 1, dt, scheme, paths=4).diagnostics[0]
    assert off.code in ("far-off", "paths-off")
    remedy = remedy_of(off)
    assert remedy.grid.dt == pytest.approx(dt / 2**remedy.halvings)
    assert quietly(system, 1, remedy.grid.dt, scheme, paths=4).error_estimate > 0.05 / 20


@pytest.mark.parametrize(
    ("steps", "pull", "fine_steps", "pieces"),
    [*((n, 0.2, min(n, 8), 4) for n in (1, 2, 9, 12, 13)), (12, 1, 12, 4), (2, 3, 2, 16)],
)
def test_the_estimate_by_the_book(steps, pull, fine_steps, pieces):
    """Small steps to each of the first ones, then double ones, and an odd one alone."""
    system, gamma, shares = dyson(3, drift=f"t - {pull}x"), 1 - np.eye(3), []
    units, fine_units = pieces * steps, pieces * fine_steps
    run = simulate(system, 1, 1 / steps, paths=2, seed=5)
    for path, y in enumerate(run.x):
        dW, x = by_the_book.increments(5, path, 3, 1, units), system.x0
        ends = [*range(1, fine_units), *range(fine_units, units, 2 * pieces), units]
        start, seen = 0, {}
        for end in sorted(set(ends)):
            h = (end - start) / units
            t = start / units + 7 / 16 * h  # the mean of eight times in the step
            x = by_the_book.step(
                "neighbour-implicit", x, gamma, t - pull * x, dW[start:end].sum(axis=0), h
            )
            if (start := end) % pieces == 0:
                seen[end // pieces] = x
        at = np.array(list(seen))
        shares.append(
            position_and_stretch(y[at], np.array([*seen.values()]), (4 * at - 1) // steps)
        )
    positions, stretches = zip(*shares, strict=True)
    figures = np.sqrt(np.mean(np.square(positions), axis=0)), abs(np.mean(stretches, axis=0))
    assert run.error_estimate == pytest.approx(max(map(np.max, figures)), rel=1e-3)


@pytest.mark.parametrize("drift", ["x", lambda x, t: x])
def test_a_steep_drift_does_not_mislead_the_check(drift):
    """Without noise, the square of the gap is 3e^(2t) − 2, and the mean stays 0."""
    system = ParticleSystem([-0.5, 0.5], sigma=0, drift=drift)
    half_gap = np.sqrt(3 * np.exp(6) - 2) / 2
    run = quietly(system, 3, 0.03)
    assert run.x[0, -1, 1] == pytest.approx(half_gap, rel=0.01)
    run, far_off = warned("far-off", system, 3, 0.1, "neighbour-implicit")
    assert far_off._data["step_ratio"] == 1 / 8
    assert run.error_estimate == pytest.approx(1 - run.x[0, -1, 1] / half_gap, rel=0.25)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_check_changes_no_path_and_takes_the_users_noise(scheme):
    system, dW = dyson(3), [by_the_book.increments(0, path, 3, 0.2, 51) for path in range(3)]
    checked = simulate(system, 0.2, 0.2 / 51, scheme, 3)
    plain = quietly(system, 0.2, 0.2 / 51, scheme, 3, check=False)
    assert np.array_equal(checked.x, plain.x, equal_nan=True)
    assert plain.error_estimate is None
    own = simulate(system, 0.2, 0.2 / 51, scheme, 3, seed=1, dW=dW)
    assert own.error_estimate == pytest.approx(checked.error_estimate, rel=0.35)


def test_one_check_serves_a_live_run_and_an_ensemble():
    scenario = Scenario.parse({"d": "12", "dt": "1/1001", "drift": "-x", "x0": "0"})
    last = chunks_of(scenario, frames=1002)[-1]
    for track in last.tracks:
        run = simulate(scenario.system, 1, scenario.dt, track.scheme)
        assert (track.accuracy.error, track.accuracy.note) == (run.error_estimate, run.notes[0])
    peak = the(last.tracks[0], "far-off")._data["errors"].peak
    assert last.distance / last.spread == pytest.approx(peak)
    assert [track.accuracy.steps is None for track in last.tracks] == [False, True]
    plan = ensemble_plan(scenario)
    accuracy = plan.accuracy([plan.run(batch) for batch in plan.batches(300)])
    for threads in (1, 3):
        run = simulate(scenario.system, 1, scenario.dt, paths=300, frames=2, threads=threads)
        assert (accuracy.error, accuracy.note) == (run.error_estimate, run.notes[0])
    assert accuracy.scheme == "neighbour-implicit"
    assert the(run, "far-off")._data["checked"] == (16, 300)


def test_crossings_that_the_check_did_not_see_are_named():
    dW = np.zeros((64, 10, 2))
    dW[40, 5] = 3, -3
    run = simulate(dyson(2), 0.1, 0.01, "euler", 64, dW=dW)
    assert the(run, "unchecked-crossings")._data["paths"] == (1, 64)


@pytest.mark.parametrize("scheme", ["semi-discrete", "euler", "tamed-euler", "semi-implicit"])
@pytest.mark.parametrize(
    ("x0", "drift", "steepest"),
    [
        ([1, 2, 3], "-205x", 205),
        ([0, 0, 0], "-250x", 250),
        ([1, 2, 3], lambda x, t: -250 * x, 250),
        ([-30, 0, 30], "-x^3", 2700),
        ([0, 1, 2], "-300x max(sign(t - 0.5), 0)", 300),
    ],
)
def test_an_unstable_step_is_named_with_a_stable_one(x0, drift, steepest, scheme):
    run, unstable = warned("unstable-step", ParticleSystem(x0, drift=drift), 1, 0.01, scheme)
    assert 0.1 < steepest * unstable._data["stable_dt"] < 1
    assert all(d._data["cause"] == UNSTABLE for d in run.diagnostics if d.code == "diverged")


def test_an_unstable_step_that_did_no_harm_is_named_without_an_alarm():
    """The pair starts where the pull and the repulsion balance: at a gap of √(2γ/60)."""
    system = ParticleSystem([-2, 2], 480, 0, "-60x")
    run = quietly(system, 3, 3, "semi-implicit")
    assert run.x[0, 1] == pytest.approx([-2, 2], abs=0.01)
    assert the(run, "unstable-step").level == "info"
    warned("unstable-step", system, 3, 3, "semi-implicit", paths=17)  # not all are checked


@pytest.mark.parametrize(
    "drift", ["-190x", "-2sign(x)", "-sign(x) sqrt(|x|)", "900sign(sin(40t))", "x^3", "sin(x)/x"]
)
def test_a_stable_step_is_not_blamed(drift):
    run = simulate(ParticleSystem([1, 2, 3], drift=drift), 1, 0.01, paths=200)
    assert not {"unstable-step", "pole"} & set(codes(run))


@pytest.mark.parametrize(
    ("model", "pole"),
    [
        ({"drift": "1/x"}, 0),
        ({"drift": "0.1(x - 0.25)^-2 + sin(x - 1)/(x - 1)"}, 0.25),
        ({"drift": ["0.1/|x|", "0.1/x"]}, 0),
        ({"drift": "-tan(x/20 + pi/2)/100"}, 0),
        ({"sigma": "1 + 0.01/x"}, 0),
    ],
)
def test_the_paths_that_step_through_a_pole_are_counted(model, pole):
    run, met = warned("pole", ParticleSystem([0.6, 3], **model), paths=2000)
    assert met._data["of_sigma"] == ("sigma" in model)
    np.testing.assert_allclose(np.median(met._data["places"], axis=0), [pole, np.nan], atol=1e-12)
    count = (run.x < pole).any(axis=(1, 2)).sum()
    assert 5 < count < 1900
    assert met._data["paths"] == (count, 2000)


@pytest.mark.parametrize("dt", [0.0007, 0.001])
def test_a_pole_in_time(dt):
    bridge = ParticleSystem(np.zeros(5), drift="-x/(1-t)")
    _, met = warned("pole", bridge, 1.5, dt)
    assert not met._data["of_sigma"]
    np.testing.assert_allclose(met._data["places"], [[np.nan, 1]])
    run = quietly(bridge, 1, dt, "neighbour-implicit", paths=200)
    assert (run.x[:, 500] ** 2).sum(axis=1).mean() == pytest.approx(25 / 4, rel=0.06)


@pytest.mark.parametrize(
    "drift", ["-0.05x/(1-t)", "-0.25x/(1-t)", "-0.5x/(1-t)", lambda x, t: -0.1 * x / (1 - t)]
)
def test_a_weak_bridge_is_as_far_off_as_it_ends_from_0(drift):
    run, _ = warned("singular-end", dyson(3, drift=drift), scheme="neighbour-implicit", paths=16)
    sizes = np.sqrt(3 * run.x[:, 751:].var(axis=2).mean(axis=1))  # in the last quarter
    errors = np.linalg.norm(run.x[:, -1], axis=1) / sizes
    assert run.error_estimate == pytest.approx(np.sqrt(np.mean(errors**2)), rel=0.03)
    assert quietly(run.system, 0.9, scheme="neighbour-implicit").error_estimate < 0.01


def test_a_pole_at_the_end_counts_by_what_it_moves():
    """The first drift has no finite integral, and that of the second is 0.004."""
    run, at_end = warned("singular-end", dyson(3, drift="0.001/(1-t)"))
    assert run.error_estimate == at_end._data["error"] == np.inf
    assert quietly(dyson(3, drift="0.001/(1-t)^0.75")).error_estimate < 0.01


def test_the_error_of_a_last_step_towards_a_pole_is_counted():
    """Without noise or repulsion, x shrinks by the power 0.1 of the time left."""
    run, _ = warned("singular-end", ParticleSystem([-1, 1], 0, 0, "-0.1x/(1.0001-t)"), dt=0.05)
    assert run.error_estimate == pytest.approx(run.x[0, -1, 1] - 1e-4**0.1, rel=0.3)


def test_a_drift_that_steepens_later_does_not_mislead_the_check():
    """The square of the gap obeys s′ = 4 + 40t·s."""
    run = quietly(ParticleSystem([-1, 1], sigma=0, drift="20t x"))
    square = np.exp(20) * (4 + 2 * np.sqrt(np.pi / 20))
    assert np.ptp(run.x[0, -1]) == pytest.approx(np.sqrt(square), rel=0.015)


def test_particles_of_no_spread_are_not_sent_to_a_smaller_step():
    run, no_spread = warned("no-spread", ParticleSystem([1, 1], 0, 0, "-x"))
    assert (codes(run, "warning"), remedy_of(no_spread)) == (["no-spread"], Remedy())


def test_starts_of_their_own_are_checked_throughout():
    """Euler's step misses the centre's pull by c·Δ/(2e), so the error grows with the row."""
    starts = np.linspace(0, 100, 64)[:, None] + [-1, 1]
    system, errors = ParticleSystem([-1, 1], 2, 0, "-x"), []
    for rows in (starts, starts[::-1]):
        run, far_off = warned("far-off", system, dt=0.01, x0=rows)
        assert far_off._data["checked"] == (16, 64)
        errors.append(run.error_estimate)
    assert errors[0] == pytest.approx(errors[1])
    assert errors[0] == pytest.approx(100 / 3**0.5 * 0.01 / (2 * np.e), rel=0.2)


def test_a_live_run_keeps_its_hazards_from_chunk_to_chunk():
    for code, drift in (("pole", "-x/(0.6-t)"), ("unstable-step", "-3000x max(sign(t - 0.25), 0)")):
        scenario = Scenario.parse({"drift": drift})
        track, run = chunks_of(scenario, 1001)[-1].tracks[0], simulate(scenario.system)
        assert the(track, code).text in track.notes
        assert list(track.diagnostics) == [d for d in run.diagnostics if d.code not in TOUCH_CODES]
        assert set(track.notes) <= set(run.notes)


def test_no_step_is_promised_that_a_weak_wall_would_defeat():
    # From Δ = 1e-3 to 1e-5, the error of this model only halves.
    system = ParticleSystem([0] * 4, 0.5, family=families.Wishart(4.2))
    _, far_off = warned("far-off", system, paths=16)
    assert remedy_of(far_off) == Remedy("neighbour-implicit")


@pytest.mark.parametrize(
    "drift",
    [
        *("100*heaviside(t-0.5101)", "100*heaviside(t-0.515)", "1000*exp(-((t-0.505)/0.002)^2)"),
        *("100/(1+exp(-2000(t-0.515)))", "cos(200pi t)/(1+t)", "cos(200pi t) + 0.01/sqrt(1-t)"),
    ],
)
def test_a_drift_that_changes_between_the_steps_is_noticed(drift):
    # The mean misses 0.99, 0.5, 3.5, 0.5, 0.69 and 1 of the integral. The spread is 2.
    with pytest.warns(AccuracyWarning):
        run = simulate(ParticleSystem([-1, 1], drift=drift), dt=0.01, scheme="neighbour-implicit")
    assert run.error_estimate > 0.2
