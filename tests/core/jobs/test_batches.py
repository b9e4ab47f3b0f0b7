"""A batch's name must change with whatever changes its result, and with nothing else."""

import numpy as np
import pytest

from ncps_core import ParticleSystem
from ncps_core._run import batches as batching
from ncps_core.frontend import EnsemblePlan, StudyPlan, fits

MATRIX = np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]])
MODEL = {"x0": [0, 1, 2], "gamma": 1, "sigma": "1 + x^2/9", "drift": "-x"}
OTHER_MODELS = {
    "x0": [[0, 1, 2 + 1e-15], [0, 1, 2, 3]],
    "gamma": [1 + 1e-15, MATRIX, 2 * MATRIX],
    "sigma": [1, 2, [1, 2, 3], [1, 3, 2], np.tri(3), np.tri(3).T, "1 + x^2/8"],
    "drift": ["x", "-x + t", "-x + i", ["-x", "-x", "0"], ["0", "-x", "-x"]],
}
SHARED = {"T": [1, 2], "seed": [0, 1], "milstein": [False, True]}
SETTINGS = {
    StudyPlan: SHARED
    | {
        "dts": [[1 / 4, 1 / 8], [1 / 8, 1 / 4], [1 / 2, 1 / 8], [1 / 8]],
        "schemes": [["euler", "semi-discrete"], ["semi-discrete", "euler"], ["euler"]],
    },
    EnsemblePlan: SHARED | {"dt": [1 / 4, 1 / 8], "scheme": ["euler", "semi-discrete"]},
}


@pytest.fixture(params=SETTINGS)
def kind(request):
    return request.param


def plan_of(kind, model=(), **changed):
    settings = {name: values[0] for name, values in SETTINGS[kind].items()}
    return kind(ParticleSystem(**MODEL | dict(model)), **settings | changed)


def test_every_part_of_a_job_is_in_its_key(kind, monkeypatch):
    batch, plan = range(4), plan_of(kind)
    plans = {
        **{f"{n} = {v}": plan_of(kind, {n: v}) for n, all in OTHER_MODELS.items() for v in all},
        **{f"{n} = {v}": plan_of(kind, **{n: v}) for n, a in SETTINGS[kind].items() for v in a[1:]},
    }
    keys = {change: other.key(batch) for change, other in plans.items()}
    keys |= {other: plan.key(other) for other in (batch, range(5), range(4, 8))}
    monkeypatch.setattr(batching, "_code_version", lambda: "another release")
    keys["code"] = plan.key(batch)
    assert [change for change, key in keys.items() if [*keys.values()].count(key) > 1] == []


def test_one_model_written_in_two_ways_has_one_key(kind):
    spelt_out = {"x0": np.arange(3.0), "gamma": 1 - np.eye(3), "drift": "- x"}
    assert plan_of(kind, spelt_out).key(range(4)) == plan_of(kind).key(range(4))


def test_a_python_drift_never_has_the_same_key_twice(kind):
    plan = plan_of(kind, {"drift": lambda x, t: -x})
    assert plan.key(range(4)) != plan.key(range(4))


def test_only_a_result_of_the_right_length_fits(kind):
    plan = plan_of(kind)
    result = plan.run(range(2))
    assert fits(plan, range(2), result)
    for wrong in (result[:-1], result * 2, "x" * len(result), None):
        assert not fits(plan, range(2), wrong)


@pytest.mark.parametrize(
    ("d", "nanoseconds", "size"),
    [(8, 1e3, 64), (8, 1.8e7, 32), (8, 1e12, 16), (100, 1e8, 4), (1000, 1e12, 1)],
)
def test_batches_are_short_fill_the_vectors_and_hold_each_path_once(d, nanoseconds, size):
    cuts = batching.cut(129, d, nanoseconds, 64)
    assert [path for batch in cuts for path in batch] == list(range(129))
    assert {len(batch) for batch in cuts[:-1]} == {size}
    assert batching.cut(1, d, nanoseconds, 64) == [range(1)]
