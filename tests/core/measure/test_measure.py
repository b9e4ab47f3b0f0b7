"""The tolerance, the batches, the memory and the tables."""

import csv
import io
import threading
import tracemalloc

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, measure, simulate
from ncps_core._jobs.cluster.protocol import is_serialisable
from ncps_core._measure.plan import MeasurePlan

SYSTEM = ParticleSystem([0, 0, 0, 0])


def codes(answer):
    return [each.code for each in answer.diagnostics]


@pytest.mark.parametrize("scheme", ["neighbour-implicit", "semi-discrete"])
def test_a_tolerance_is_met_with_little_to_spare(scheme):
    shares, times = [], np.array([1 / 3, 1])
    answer = measure(
        SYSTEM, "sum(x^2)", times=times, scheme=scheme, tolerance=0.25, progress=shares.append
    )
    low, high = answer["sum(x^2)"].interval.T
    assert 0.15 < (high - low).max() / 2 <= 0.25
    assert (low < 16 * times).all()
    assert (16 * times < high).all()
    assert answer.times == pytest.approx(times, rel=1e-12)
    assert codes(answer) == ["paths-chosen"]
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_tolerance_resolves_the_gaps():
    system = ParticleSystem("equilibrium", family="circle", d=32)
    answer = measure(system, "gap_ratio", T=0.5, tolerance=0.5)
    assert codes(answer) == ["paths-chosen"]
    assert answer.dt / (2 * np.pi / 32) ** 2 < 0.15
    assert answer["gap_ratio"].mean[0] == pytest.approx(0.5996, abs=0.02)


@pytest.mark.parametrize(
    ("model", "tolerance", "words"),
    [({}, 1e-6, r"it would take about .*×10¹² paths"), ({"drift": "x^3"}, 0.1, "diverged")],
)
def test_a_tolerance_out_of_reach_is_refused_after_a_trial(model, tolerance, words):
    cache = {}
    with pytest.raises(InputError, match=f"out of reach.*{words}"):
        measure(ParticleSystem([0, 1], **model), "max", tolerance=tolerance, cache=cache)
    assert len(cache) < 20


def test_a_tolerance_finds_a_stable_step():
    """It starts from Δ = 1/16, and the drift needs one under 1/1000."""
    own = measure(ParticleSystem([0, 1], drift="-2000x"), "sum(x^2)", tolerance=2e-4)["sum(x^2)"]
    assert own.interval[0, 0] < 4 / (2 * 2000) < own.interval[0, 1] < own.interval[0, 0] + 4e-4


@pytest.mark.parametrize("T", [40, 1000])
def test_a_tolerance_runs_to_equilibrium(T):
    own = measure(ParticleSystem([0, 1], drift="-x"), "sum(x^2)", T, tolerance=0.3)["sum(x^2)"]
    assert own.interval[0, 0] < 2 < own.interval[0, 1] < own.interval[0, 0] + 0.6


def test_a_tolerance_reaches_an_early_time():
    answer = measure(SYSTEM, "max", times=[1e-4, 0.01], tolerance=0.1)
    assert answer.times == pytest.approx([1e-4, 0.01], rel=1e-9)


def test_a_tolerance_moves_an_awkward_time_only_a_little():
    answer = measure(SYSTEM, "max", times=[np.pi / 100], tolerance=0.1)
    assert answer.times == pytest.approx([np.pi / 100], abs=5e-4)


def test_cancel_keeps_a_tolerances_last_trial():
    cancel, cache = threading.Event(), {}

    def progress(share):
        if len(cache) == 2:  # the first trial's
            cancel.set()

    settings = {"threads": 1, "cancel": cancel, "progress": progress, "cache": cache}
    answer = measure(SYSTEM, "max", tolerance=0.005, **settings)
    assert (answer.paths, answer.dt, codes(answer)) == (256, 1 / 16, [])


def test_the_default_step_divides_the_times():
    times = np.linspace(0, 1, 30)
    answer = measure(SYSTEM, "max", times=times, paths=40)
    assert answer.times == pytest.approx(times, abs=1e-12)
    assert answer.dt == 1 / (29 * 35)


def test_threads_and_the_cache_change_nothing():
    settings, cache = {"quantities": ["max", "min_gap"], "dt": 1 / 64}, {}
    alone = measure(SYSTEM, paths=700, threads=1, **settings)
    measure(SYSTEM, paths=256, threads=3, cache=cache, **settings)
    first = dict(cache)
    assert measure(SYSTEM, paths=700, threads=3, cache=cache, **settings).to_csv() == alone.to_csv()
    assert all(cache[key] is batch for key, batch in first.items())


@pytest.mark.parametrize(
    "change",
    [
        *({"quantities": text} for text in ("min", "sum(x^3)", "x[2]")),
        *({"seed": 1}, {"times": [0.5]}, {"dt": 1 / 32}, {"scheme": "semi-implicit"}, {"T": 2}),
    ],
)
def test_a_cache_knows_what_was_asked(change):
    settings, cache = {"quantities": "sum(x^2)", "dt": 1 / 16, "paths": 40}, {}
    measure(SYSTEM, cache=cache, **settings)
    asked = settings | change
    assert measure(SYSTEM, cache=cache, **asked).to_csv() == measure(SYSTEM, **asked).to_csv()


def test_cancel_keeps_the_finished_batches():
    cancel = threading.Event()

    def progress(share):
        if share > 0.4:
            cancel.set()

    settings = {"dt": 1 / 64, "threads": 1, "cancel": cancel, "progress": progress}
    answer = measure(SYSTEM, "max", paths=1000, **settings)
    assert 0 < answer.paths <= 512
    whole = measure(SYSTEM, "max", paths=1000, dt=1 / 64)
    assert (answer["max"].values == whole["max"].values[: answer.paths]).all()


def test_only_formulas_go_to_a_worker():
    def plan(quantity):
        return MeasurePlan(SYSTEM, quantity, 1.0, [0.25, 1], 0.01, "semi-discrete", 7)

    assert is_serialisable(plan("x[2] > 0"))
    assert not is_serialisable(plan(lambda x: x[:, 0]))


def test_equilibrium_is_simulates():
    system, settings = ParticleSystem([0, 1, 2], drift="-x"), {"paths": 40, "times": [0, 1]}
    x = simulate(system, scheme="neighbour-implicit", x0="equilibrium", **settings).x
    assert (measure(system, "max", x0="equilibrium", **settings)["max"].values == x[..., 2]).all()


@pytest.mark.slow
def test_memory_grows_with_neither_the_steps_nor_the_positions():
    def peak(steps):
        tracemalloc.start()
        measure(system, "max", 0.01, np.arange(1, 33) / 3200, 2048, dt=0.01 / steps, threads=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    system = ParticleSystem("even(-100, 100)", d=128)
    simulate(system, T=0.01)  # loads the kernels
    positions = 2048 * 32 * 128 * 8
    assert peak(128) < min(1.5 * peak(32), positions / 2)


def test_the_tables_hold_every_digit_and_keep_text_as_text():
    answer = measure(SYSTEM, ["-min", "sum(x^2)"], times=[0.5, 1], paths=50, dt=1 / 64)
    rows, table = list(csv.DictReader(io.StringIO(answer.to_csv()))), answer.to_pandas()
    assert [row["quantity"] for row in rows] == ["'-min", "'-min", "sum(x^2)", "sum(x^2)"]
    assert [row["exact"] for row in rows] == ["", "", "8.0", "16.0"]
    ends = np.concatenate([own.interval for own in answer.values()])
    assert [[float(row["low"]), float(row["high"])] for row in rows] == ends.tolist()
    assert (table[["low", "high"]].to_numpy() == ends).all()
    assert table["quantity"].tolist()[0] == "-min"
    page = measure(SYSTEM, {"<b>": "max"}, paths=50, dt=1 / 64)._repr_html_()
    assert "&lt;b&gt;" in page
    with pytest.raises(KeyError, match="Did you mean “-min”"):
        answer["min"]
