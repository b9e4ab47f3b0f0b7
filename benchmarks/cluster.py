"""One Celery worker against two, and what a batch costs beside its computing."""

import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import psutil

from ncps_core._jobs.study import run_study
from ncps_core.frontend import Engine, LocalEngine, StudyPlan, cluster_engine
from tests.processes import Redis, Worker

from .measure import dyson, table

_PATHS = 2048
_EMPTY_BATCHES = 300
_seeds = iter(range(10**6))  # a new one each time, or Redis would have the results


def _plan(finest: int) -> StudyPlan:
    dts = [2.0**-k for k in range(min(finest, 4), finest + 1)]
    return StudyPlan(dyson(8), 1, dts, ["semi-discrete", "tamed-euler"], next(_seeds))


def _study_seconds(engine: Engine) -> float:
    run_study(_plan(6), 1024, engine, None, None, None)  # until every worker is awake
    began = time.perf_counter()
    run_study(_plan(10), _PATHS, engine, None, None, None)
    return time.perf_counter() - began


def _empty_batch(engine: Engine, broker: Any) -> list[float]:
    """The time of a round trip, and the processor time of Redis and of the caller."""
    redis = psutil.Process(broker.process.pid)

    def clocks() -> list[float]:
        return [time.perf_counter(), sum(redis.cpu_times()[:2]), time.process_time()]

    plan, before = _plan(0), clocks()
    for first in range(_EMPTY_BATCHES):
        engine.run(plan, range(first, first + 1), threading.Event())
    return [(now - then) / _EMPTY_BATCHES for now, then in zip(clocks(), before, strict=True)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name, Redis(Path(name)) as broker:
        engine, seconds = cluster_engine(broker.url, 16), {}
        seconds["in the process, one thread"] = _study_seconds(LocalEngine(1))
        with Worker(Path(name), broker, "one"):
            seconds["one worker"] = _study_seconds(engine)
            with Worker(Path(name), broker, "two"):
                seconds["two workers"] = _study_seconds(engine)
                trip, in_redis, in_caller = _empty_batch(engine, broker)
        computing = _empty_batch(LocalEngine(1), broker)[0]
    table(
        f"A study of {_PATHS:,} paths at d = 8",
        ["", "Seconds", "Against one worker"],
        [[name, time, f"{seconds['one worker'] / time:.2f}×"] for name, time in seconds.items()],
    )
    batch = seconds["in the process, one thread"] / len(_plan(10).batches(_PATHS))
    table(
        f"The overhead of a batch, which computes for {batch:.2f} s",
        ["", "ms", "Workers that one core of it could feed"],
        [
            ["the round trip", 1e3 * (trip - computing), ""],
            ["processor time in Redis", 1e3 * in_redis, batch / in_redis],
            ["processor time in the caller", 1e3 * in_caller, batch / in_caller],
        ],
    )
