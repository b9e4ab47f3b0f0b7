import threading

import pytest

from ncps_core import ParticleSystem
from ncps_core._jobs.cluster.protocol import plan_from_json, plan_to_json
from ncps_core._jobs.combined import CombinedPlan
from ncps_core._measure.plan import MeasurePlan
from ncps_core._measure.results import measurement_of


def parts():
    systems = [ParticleSystem([0, 1], beta=0.5), ParticleSystem([1, 2, 3], family="wishart(5)")]
    return [
        MeasurePlan(system, ["max", "min_gap"], 1.0, times, 0.05, "neighbour-implicit", 7)
        for system, times in zip(systems, ([0.5, 1], None), strict=True)
    ]


def test_each_part_gets_what_it_would_alone_also_from_a_worker():
    plan, shares = CombinedPlan(parts()), []
    remote = plan_from_json(plan_to_json(plan).encode())
    assert remote.key(range(3)) == plan.key(range(3)) != plan.key(range(4))
    assert plan.key(range(3)) != CombinedPlan(parts()[::-1]).key(range(3))
    batches = plan.batches(70)
    results = [remote.run(batch, None, shares.append) for batch in batches]
    assert sum(shares) == pytest.approx(len(batches))
    assert len(batches) > 1
    for part, own in zip(parts(), plan.split(results), strict=True):
        alone = measurement_of(part, [part.run(range(70))])
        assert measurement_of(part, own).to_csv() == alone.to_csv()


def test_it_stops():
    stop = threading.Event()
    stop.set()
    assert CombinedPlan(parts()).run(range(2), stop) is None
