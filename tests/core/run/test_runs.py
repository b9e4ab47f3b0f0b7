"""Runs that start anywhere, save chosen times, stop at an event, and go on."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

from ncps_core import InputError, ParticleSystem, Scenario, increments, simulate
from ncps_core._stepping.starts import TIED
from ncps_core.families import FAMILIES

from ...diagnostics import the

pytestmark = pytest.mark.filterwarnings("ignore::ncps_core.AccuracyWarning")
LINE = ParticleSystem([-1, 0, 1])
IMPLICIT = {"scheme": "neighbour-implicit", "dt": 0.01}


@pytest.fixture(params=FAMILIES)
def system(request):
    return Scenario.parse({"family": FAMILIES[request.param].defaults["family"], "d": "3"}).system


@pytest.mark.parametrize("scheme", ["semi-discrete", "tamed-euler", "neighbour-implicit"])
def test_each_path_runs_from_its_own_start_as_it_would_alone(system, scheme):
    starts = [[0.1, 0.5, 0.9], [0.3, 0.3, 0.3], [0, 0.2, 0.4], [0.2, 0.2001, 0.7], [0.2, 0.5, 0.6]]
    run = simulate(system, 0.02, 0.002, scheme, x0=starts, seed=4)
    assert run.x[:, 0].tolist() == starts
    for path, start in enumerate(starts):
        alone = simulate(ParticleSystem(start, family=system.family), 0.02, 0.002, scheme, 5, 4)
        np.testing.assert_array_equal(run.x[path], alone.x[path])
    assert the(run, "implicit-start", cause=TIED)._data["paths"] == (1, 5)


@pytest.mark.parametrize("t0", [0, 0.25])
def test_the_increments_are_those_that_the_seed_gives(system, t0):
    dW = increments(3, 1.35, 0.001, 4, 7, t0)
    own, given = (simulate(system, 1.35, paths=4, seed=7, t0=t0, dW=w) for w in (None, dW))
    np.testing.assert_array_equal(own.x, given.x)
    assert dW.var() == pytest.approx(0.001, rel=0.05)


def test_a_later_start_reads_the_drift_at_its_own_times():
    run = simulate(ParticleSystem([0, 1], sigma=0, drift="t"), 3, t0=2, **IMPLICIT)
    assert run.t[[0, 1, -1]].tolist() == [2, 2.01, 3]
    assert run.x[0, -1].mean() == pytest.approx(0.5 + 0.01 * (2 + np.arange(100) / 100).sum())
    assert simulate(LINE, 1000.3, 0.1, t0=1000).steps == 3


def test_an_extension_has_fresh_noise():
    first = simulate(LINE, 1, paths=3000, frames=2, **IMPLICIT)
    second = first.extend(2)
    legs = [np.diff(run.x.sum(axis=2))[:, 0] for run in (first, second, second.extend(3))]
    np.testing.assert_allclose(np.cov(legs), 3 * np.eye(3), atol=0.3)  # ΣXⁱ is ΣWⁱ


@pytest.mark.parametrize("scheme", ["semi-discrete", "euler"])
def test_an_extension_is_a_run_from_the_end(system, scheme):
    first = simulate(system, 0.1, 0.01, scheme, 50, 2, frames=3)
    again = simulate(system, 0.3, 0.01, scheme, seed=2, frames=3, x0=first.x[:, -1], t0=0.1)
    np.testing.assert_array_equal(first.extend(0.3).x, again.x)
    early = simulate(system, 0.1, 0.01, scheme, 50, 2, times=[0.05])
    np.testing.assert_array_equal(early.extend(0.3).x[:, -1], again.x[:, -1])


def test_a_crossed_pair_is_not_counted_again_and_a_lost_path_stays_lost():
    kicks = [[[2, -2]], [[1e308, -1e308]]]
    first = simulate(ParticleSystem([0, 1], sigma=2), 1e-9, 1e-9, "euler", 2, dW=kicks)
    second = first.extend(3e-9)
    assert (first.crossings[0], second.crossings[0]) == (1, 0)
    assert second.diverged.tolist() == [False, True]
    assert the(second, "diverged-earlier", scheme="euler")._data["paths"] == (1, 2)


def test_a_run_can_be_pickled_with_or_without_its_model():
    run = simulate(LINE, 0.1, **IMPLICIT)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(run)).extend(1).x, run.extend(1).x)
    run = simulate(ParticleSystem([0, 1], drift=lambda x: -x), 0.1, **IMPLICIT)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(run)).x, run.x)


def test_each_time_gets_its_nearest_step(system):
    whole = simulate(system, 1, paths=2, **IMPLICIT)
    run = simulate(system, 1, paths=2, times=[0.5, 0.013, 0.011, 0, 0.996], **IMPLICIT)
    assert run.t.tolist() == [0.5, 0.01, 0.01, 0, 1]
    np.testing.assert_array_equal(run.x, whole.x[:, [50, 1, 1, 0, 100]])


def gaps(system, x):
    y = {"wishart": np.sqrt, "jacobi": lambda x: np.arcsin(np.sqrt(x))}.get(system.family.name)
    y = y(x) if y else x
    ends = {
        "circle": [2 * np.pi - np.ptp(y, axis=-1)],
        "wishart": [y[..., 0]],
        "jacobi": [y[..., 0], np.pi / 2 - y[..., -1]],
    }
    return np.min([np.diff(y).min(axis=-1), *ends.get(system.family.name, [])], axis=0)


def test_a_path_stops_at_the_first_step_that_meets_the_condition(system):
    whole = simulate(system, 0.3, 0.002, "neighbour-implicit", 40)
    x, t = whole.x, whole.t
    high = float(np.median(x.max(axis=(1, 2))))
    tight = float(np.median(gaps(system, x).min(axis=1)))
    middle = float(x.mean())
    conditions = {
        f"max > {high}": x.max(axis=2) > high,
        f"min_gap<{tight} or t ≥ 0.25": (gaps(system, x) < tight) | (t >= 0.25),
        f"(0.1 < t <= 0.2 or min > 99) and mean > {middle}": (
            (t > 0.1) & (t <= 0.2) & (x.mean(axis=2) > middle)
        ),
        "max(abs(min), 2max) > -d": np.ones(x.shape[:2], bool),
    }
    for stop, holds in conditions.items():
        run = simulate(system, 0.3, 0.002, "neighbour-implicit", 40, stop=stop)
        step = np.where(holds.any(axis=1), holds.argmax(axis=1), 150)
        np.testing.assert_array_equal(run.stop_time, np.where(holds.any(axis=1), t[step], np.nan))
        kept = np.take_along_axis(x, np.minimum(np.arange(151), step[:, None])[..., None], axis=1)
        np.testing.assert_allclose(run.x, kept, rtol=1e-14)
        assert not run.diverged.any()
        assert run.error_estimate < 0.2


def test_the_first_passage_of_the_mean_follows_levys_law():
    # The mean is a Brownian motion of variance t/d. A grid moves the level out by 0.5826·√(Δ/d).
    system, dt = ParticleSystem([-3, -1, 1, 3]), 0.004
    run = simulate(system, 1, dt, paths=20_000, frames=2, stop="mean > 0.25", check=False)

    def distance(level):
        t = np.linspace(0.1, 1, 10)
        reached = (run.stop_time[:, None] < t + dt / 2).mean(axis=0)
        return abs(reached - 2 * stats.norm.sf(level / np.sqrt(t / 4))).max()

    assert distance(0.25 + 0.5826 * math.sqrt(dt / 4)) < 0.012
    assert distance(0.25) > 0.02


def test_a_stop_before_an_explosion_spoils_nothing():
    run = simulate(ParticleSystem([1, 2], drift="x^2"), 2, 1e-4, paths=5, stop="max > 10")
    assert not run.diverged.any()
    assert run.error_estimate < 0.05
    assert np.all(run.stop_time < 1)


def test_a_stopped_path_stays_stopped_in_an_extension():
    first = simulate(LINE, 1, paths=30, stop="max > 1.5 and t < 0.5", **IMPLICIT)
    second, stopped = first.extend(2), ~np.isnan(first.stop_time)
    assert 0 < stopped.sum() < 30
    np.testing.assert_array_equal(second.stop_time, first.stop_time)
    assert (second.x[:, -1] == first.x[:, -1]).all(axis=1).tolist() == stopped.tolist()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"x0": np.zeros((4, 2))}, "(paths, d) is (4, 3)"),
        ({"x0": np.zeros((4, 3)), "paths": 5}, "(paths, d) is (5, 3)"),
        ({"x0": [[0, 1, 2], [0, 2, 1]]}, "x0[1] is out of order"),
        ({"x0": [[0, 1, np.nan]]}, "not a finite number"),
        ({"t0": 1}, "before T"),
        ({"t0": -1}, "0 or more"),
        ({"t0": [0, 1]}, "0 or more"),
        ({"times": [0.5, 2]}, "holds 2"),
        ({"times": [np.nan]}, "holds nan"),
        ({"times": []}, "one time or more"),
        ({"stop": "max"}, "has no < or >"),
        ({"stop": "max == 3"}, "has no < or >"),
        ({"stop": "x > 3"}, "Compare min, max, mean, min_gap or t"),
        ({"stop": "max > "}, "not a condition"),
        ({"stop": lambda x: x > 3}, "must be text"),
    ],
)
def test_a_bad_argument_is_named(arguments, words):
    with pytest.raises(InputError) as refusal:
        simulate(LINE, **arguments)
    assert refusal.value.field == next(iter(arguments))
    assert words in str(refusal.value)


def test_an_extension_must_end_later():
    with pytest.raises(InputError, match=r"after the old one, 0\.5"):
        simulate(LINE, 0.5, **IMPLICIT).extend(0.5)


def test_a_start_out_of_order_gets_no_false_estimate():
    run = simulate(LINE, x0=[[1, 0, -1]], scheme="euler")
    assert run.error_estimate is None
    assert the(run, "unordered-starts")._data["paths"] == (1, 1)
    assert simulate(LINE, x0=[[1, 0, -1], [-1, 0, 1]], scheme="euler").error_estimate < 0.05


def test_free_particles_that_stay_together_neither_cross_nor_err():
    run = simulate(ParticleSystem([0, 0], gamma=0, sigma=[[1, 0], [1, 0]]))
    assert (run.crossings[0], run.error_estimate) == (0, 0)
