import pickle
import tracemalloc
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ncps_core import SCHEMES, InputError, ParticleSystem, Scenario, simulate
from ncps_core._run import live, pool, request
from ncps_core.frontend import ensemble_plan, run_chunk

from ...diagnostics import codes, the
from ..models import dyson, random_gamma


@pytest.mark.parametrize(
    ("T", "dt", "steps", "noted"),
    [(1, 0.3, 4, True), (0.07, 0.01, 7, False), (1, 5, 1, True), (0.3, 0.1, 3, False)],
)
def test_the_grid(T, dt, steps, noted):
    run = simulate(dyson(3), T, dt)
    assert (run.steps, run.dt, run.t[0], run.t[-1]) == (steps, T / steps, 0, T)
    assert ("step-rounded" in codes(run)) == noted


@given(steps=st.integers(1, 300), frames=st.integers(2, 400))
def test_frames_are_evenly_spread_steps_of_the_same_run(steps, frames):
    whole, some = (simulate(dyson(3), 1, 1 / steps, frames=n) for n in (steps + 1, frames))
    saved = np.round(some.t * steps).astype(int)
    assert (saved.size, saved[0], saved[-1]) == (min(frames, steps + 1), 0, steps)
    assert np.ptp(np.diff(saved)) <= 1
    assert np.array_equal(some.x, whole.x[:, saved])
    assert some.min_gap == np.diff(whole.x[0, 1:]).min()


@pytest.mark.parametrize("x0", [[0, 1, 3], (0, 1, 3), np.array([0, 1, 3], np.float32)])
def test_any_numeric_start_gives_the_same_run(x0):
    assert np.array_equal(
        simulate(ParticleSystem(x0)).x, simulate(ParticleSystem([0.0, 1.0, 3.0])).x
    )


@pytest.mark.parametrize("real", [np.array, np.float32, np.float16, np.longdouble])
def test_numpys_scalars_are_numbers(real):
    whole = {"paths": np.array(3), "seed": np.uint8(2), "frames": real(5), "threads": np.array(1)}
    run = simulate(dyson(2), real(0.7), real(0.01), **whole)
    assert np.array_equal(run.x, simulate(dyson(2), 0.7, 0.01, paths=3, seed=2, frames=5).x)
    assert (run.steps, run.notes) == (70, ())


def test_the_callers_arrays_are_neither_changed_nor_kept():
    x0, gamma = np.array([0.0, 1.0]), np.array([[9.0, 1.0], [1.0, np.inf]])
    system = ParticleSystem(x0, gamma)
    first = simulate(system).x
    assert (x0.tolist(), gamma[0, 0]) == ([0, 1], 9)
    x0[1] = gamma[0, 1] = 5
    assert np.array_equal(simulate(system).x, first)


@settings(max_examples=60)
@given(
    scheme=st.sampled_from(list(SCHEMES)),
    d=st.sampled_from([2, 3, 8, 33]),
    general=st.booleans(),
    paths=st.integers(1, 150),
    threads=st.integers(1, 4),
)
def test_threads_and_other_paths_change_no_bit(scheme, d, general, paths, threads):
    generator = np.random.default_rng(d)
    matrices = {"gamma": random_gamma(generator, d), "sigma": generator.normal(size=(d, d))}
    system = dyson(d, drift="sin(x) - t", **matrices) if general else dyson(d)
    many = simulate(system, 0.1, 1 / 120, scheme, paths=150, threads=1)
    few = simulate(system, 0.1, 1 / 120, scheme, paths=paths, threads=threads)
    for name in ("x", "min_gap", "crossings", "first_crossing_time", "diverged"):
        assert np.array_equal(getattr(few, name), getattr(many, name)[:paths], equal_nan=True)


def chunks_of(scenario, frames):
    chunks = [run_chunk(scenario, None, frames)]
    while chunks[-1].checkpoint:
        chunks.append(run_chunk(scenario, chunks[-1].checkpoint, frames))
    return chunks


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("fields", "frames"),
    [
        ({"gamma": "0.3", "dt": "1/1536"}, 700),
        ({"d": "2", "x0": "0", "dt": "1/70000", "sigma": "2 + sin(x)", "milstein": "1"}, 2),
    ],
)
def test_chunks_change_no_bit(scheme, fields, frames):
    scenario = Scenario.parse({**fields, "scheme": scheme})
    chunks = chunks_of(scenario, frames)
    tracks = [chunk.tracks[0] for chunk in chunks]
    run = simulate(
        scenario.system, 1, scenario.dt, scheme, frames=frames, milstein=scenario.milstein
    )
    assert len(chunks) > 2
    assert np.array_equal(np.concatenate([t.x for t in tracks]), run.x[0, 1:], equal_nan=True)
    assert np.concatenate([t.min_gap for t in tracks]).min() == run.min_gap[0]
    assert sum(t.crossings[:, 0].sum() for t in tracks) == run.crossings[0]


@pytest.mark.parametrize(
    "fields",
    [
        {"x0": "0.1", "drift": "1/x"},
        {"gamma": "0.1", "drift": "x^3", "scheme": "euler", "compare": "semi-discrete-printed"},
        {"family": "circle", "x0": "0", "scheme": "neighbour-implicit", "compare": "none"},
    ],
    ids=["a tie and a pole", "divergence", "a ring"],
)
def test_nothing_of_an_earlier_run_reaches_a_chunk(fields):
    def told(seed):
        chunks = chunks_of(Scenario.parse({**fields, "seed": seed}), 501)
        tracks = [(t.x.tobytes(), t.notes, t.accuracy) for chunk in chunks for t in chunk.tracks]
        return tracks, [chunk.checkpoint for chunk in chunks]

    with mock.patch.object(pool, "_LARGEST_KEPT", 0):
        afresh = [told(seed) for seed in "123"]
    with mock.patch.object(live, "PathBlock", wraps=live.PathBlock) as built:
        assert [told(seed) for seed in "123"] == afresh
    assert built.call_count <= 1
    assert afresh[0] != afresh[1]


@pytest.mark.parametrize(
    ("fields", "stop"),
    [
        ({"x0": "0.1", "drift": "1/x"}, None),
        ({"gamma": "0.1", "drift": "x^3", "scheme": "euler"}, None),
        ({"family": "wishart(8)", "x0": "0"}, "max > 20"),
    ],
    ids=["a tie and a pole", "divergence", "an event"],
)
def test_nothing_of_an_earlier_block_reaches_a_path(fields, stop):
    def told():
        asked = Scenario.parse(fields)
        run = simulate(asked.system, 1, 0.02, asked.scheme, paths=1200, stop=stop, threads=1)
        arrays = (run.x, run.min_gap, run.crossings, run.diverged, run.stop_time)
        return [array.tobytes() for array in arrays], run.notes, run.error_estimate

    with mock.patch.object(pool, "_LARGEST_KEPT", 0):
        afresh = told()
    with mock.patch.object(request, "PathBlock", wraps=request.PathBlock) as built:
        assert told() == afresh
    assert built.call_count == 3  # with the check, without it, and the narrow last block


@pytest.mark.parametrize(
    "fields",
    [
        {"x0": "0", "dt": "1/701"},
        {"drift": "-x^3", "x0": "even(-30, 30)", "dt": "1/301"},  # Euler diverges at once
        {"family": "wishart(10)", "x0": "even(1, 2)", "dt": "1/301"},
    ],
)
@pytest.mark.parametrize("schemes", [("euler", "semi-discrete"), ("semi-discrete", "euler")])
def test_schemes_that_share_a_check_get_the_errors_that_they_get_alone(fields, schemes):
    def errors(scheme, compare):
        scenario = Scenario.parse({**fields, "scheme": scheme, "compare": compare})
        return [track.accuracy.error for track in chunks_of(scenario, 302)[-1].tracks]

    assert errors(*schemes) == [errors(scheme, "none")[0] for scheme in schemes]


def test_a_damaged_or_foreign_checkpoint_is_refused():
    scenario = Scenario.parse({})
    good = run_chunk(scenario).checkpoint
    flipped = good[:40] + bytes([good[40] ^ 1]) + good[41:]
    for bad in (b"", good[:-8], flipped, run_chunk(Scenario.parse({"seed": "1"})).checkpoint):
        with pytest.raises(InputError, match="checkpoint"):
            run_chunk(scenario, bad)


def test_an_ensemble_is_the_end_of_the_same_paths():
    scenario = Scenario.parse({"dt": "0.01", "seed": "3"})
    plan = ensemble_plan(scenario)
    positions = plan.positions([plan.run(batch) for batch in plan.batches(700)])
    assert np.array_equal(positions, simulate(scenario.system, 1, 0.01, paths=700, seed=3).x[:, -1])


def test_crossings_are_the_steps_that_change_the_order():
    run = simulate(dyson(6, gamma=0.3), dt=0.004, scheme="tamed-euler", paths=40)
    changed = np.any(np.diff(np.argsort(run.x, axis=2), axis=1), axis=2)
    first = changed.argmax(axis=1) + 1
    assert changed.any(axis=1).all()
    assert np.array_equal(run.crossings, changed.sum(axis=1))
    assert np.array_equal(run.first_crossing_time, run.t[first])
    for path, (lower, upper) in enumerate(run.first_crossing_pair - 1):
        assert upper == lower + 1
        assert run.x[path, first[path], upper] < run.x[path, first[path], lower]


def test_a_sorted_step_is_checked_before_it_is_sorted():
    dW = [[[0, 0, 0], [0, 3, 0], [0, 0, 0]]]
    run = simulate(ParticleSystem([0, 1, 2], 1e-9), 3, 1, "tamed-euler-sorted", dW=dW)
    assert run.x[0, -1] == pytest.approx([0, 2, 4], abs=1e-7)
    assert run.min_gap == pytest.approx([-2])
    assert (run.crossings[0], run.first_crossing_time[0], *run.first_crossing_pair[0]) == (
        1,
        2,
        2,
        3,
    )


def test_memory_does_not_grow_with_the_steps():
    def peak(steps):
        tracemalloc.start()
        simulate(dyson(4), dt=1 / steps, frames=101)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)
    assert peak(10**6) < 1.2 * peak(10**5) < 1e6


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_exploding_solution(scheme):
    run = simulate(ParticleSystem([10, 11], drift="x^3"), scheme=scheme)
    if scheme.startswith("tamed"):
        assert np.isfinite(run.x).all()
        assert "tamed" in codes(run)
        return
    lost = np.isnan(run.x[0]).all(axis=1)
    assert run.diverged[0]
    assert lost[lost.argmax() :].all()
    assert np.isfinite(run.x[0, : lost.argmax()]).all()
    assert the(run, "diverged")._data["t"] == pytest.approx(run.t[lost.argmax()])


@pytest.mark.parametrize("scheme", ["euler", "semi-implicit", "neighbour-implicit"])
def test_other_paths_go_on_when_one_diverges(scheme):
    system, dW = ParticleSystem([-0.2, 0, 0.2], 0.01, drift="x^3"), np.zeros((2, 100, 3))
    dW[0, 5, 2] = 50
    both, alone = (simulate(system, 1, 0.01, scheme, len(w), dW=w) for w in (dW, dW[1:]))
    assert both.diverged.tolist() == [True, False]
    assert np.array_equal(both.x[1], alone.x[0])


def test_the_drift_sees_the_time_at_the_start_of_each_step():
    for drift in ("t", lambda x, t: t):
        run = simulate(ParticleSystem([-1, 1], sigma=0, drift=drift), 2, 0.5)
        assert run.x[0].mean(axis=1) == pytest.approx([0, 0, 0.25, 0.75, 1.5])


def test_progress_rises_to_one():
    shares = []
    simulate(dyson(8), paths=300, progress=shares.append)
    assert shares == sorted(shares)
    assert (len(shares) > 2, shares[-1]) == (True, 1)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"gamma": -0.5}, r"gamma = -0.5 must be above 0"),
        ({"gamma": np.nan}, r"gamma = nan"),
        ({"gamma": 1j}, r"gamma = 1j"),
        ({"gamma": [[0, 1, 1], [1, 0, 2], [1, 3, 0]]}, r"gamma\(2, 3\) = 2, but gamma\(3, 2\) = 3"),
        ({"gamma": [[0, 1, -1], [1, 0, 1], [-1, 1, 0]]}, r"gamma\(1, 3\) = -1"),
        ({"gamma": [[0, 1, 1], [1, 0, 0], [1, 0, 0]]}, r"gamma\(2, 3\) = 0"),
        ({"gamma": np.ones((2, 2))}, r"2×2 matrix.*3×3"),
        ({"gamma": [[0, 1], [1]]}, r"gamma.*equal length"),
        ({"sigma": [1, 2]}, r"sigma is a list of 2"),
        ({"sigma": [1, np.inf, 1]}, r"sigma\(2\) = inf"),
        ({"sigma": "sqrt(x - 1)"}, r"sigma is nan at the start, for particle 1"),
        ({"x0": [0]}, r"at least 2"),
        ({"x0": None}, r"x0 = None"),
        ({"x0": [0, 2, 1]}, r"x0\(3\) = 1 is below x0\(2\) = 2"),
        ({"x0": [0, np.nan, 1]}, r"x0\(2\) = nan"),
        ({"drift": ["x", "x"]}, r"2 formulas, but d = 3"),
        ({"drift": ["x", "y", "x"]}, r"Particle 2's drift"),
        ({"drift": "1/x"}, r"drift is inf at the start"),
        ({"drift": None}, r"drift = None"),
        ({"drift": lambda x: x[..., :2]}, r"drift returned the shape"),
    ],
)
def test_a_bad_model_is_refused_by_name(model, words):
    with pytest.raises(ValueError, match=words) as caught:
        ParticleSystem(**{"x0": [0, 1, 2], **model})
    assert caught.value.field == next(iter(model))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"T": 0}, "T = 0"),
        ({"T": 10**400}, "T = "),
        ({"dt": np.nan}, "dt = nan"),
        ({"dt": "0.1"}, "dt = “0.1”"),
        ({"dt": 1e-300}, "past the limit"),
        ({"scheme": "semi-discret"}, "Did you mean “semi-discrete”"),
        ({"paths": 0}, "paths = 0"),
        ({"paths": 10**9}, "GB"),
        ({"seed": -1}, "seed = -1"),
        ({"seed": 0.5}, "seed = 0.5"),
        ({"frames": 1}, "frames = 1"),
        ({"dW": np.zeros((1, 10, 2)), "dt": 0.001}, r"\(1, 1000, 2\)"),
        ({"dt": 1, "dW": [[[0, np.nan]]]}, r"dW\[0, 0, 1\] = nan"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, words):
    with pytest.raises(ValueError, match=words):
        simulate(dyson(2), **arguments)
