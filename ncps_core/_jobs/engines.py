"""What a job cut into batches must offer, and the engines that compute its batches."""

import contextlib
import threading
from dataclasses import dataclass
from typing import Protocol

from .._model.system import ParticleSystem
from .._progress import Report
from .._stepping.hook import watching_steps


class Plan(Protocol):
    """A job without its number of paths."""

    system: ParticleSystem

    @property
    def seconds_a_path(self) -> float: ...

    @property
    def bytes_a_path(self) -> int: ...

    def batches(self, paths: int) -> list[range]: ...

    def key(self, batch: range) -> str: ...

    def run(
        self, batch: range, stop: threading.Event | None = None, progress: Report | None = None
    ) -> bytes | None: ...

    def _arguments(self) -> dict[str, object]: ...


class Engine(Protocol):
    """Computes a batch, here or elsewhere. `run` blocks, and gives None once `stop` is set."""

    in_flight: int  # how many calls of `run` it can use at once
    waiting_for: str | None

    def run(
        self, plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
    ) -> bytes | None: ...


class BatchCache(Protocol):
    def get(self, key: str, /) -> bytes | None: ...

    def __setitem__(self, key: str, value: bytes, /) -> None: ...


@dataclass
class LocalEngine:
    in_flight: int
    waiting_for: str | None = None

    def run(
        self, plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
    ) -> bytes | None:
        return run_here(plan, batch, stop, progress)


class _Stopped(Exception):
    pass


def run_here(
    plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
) -> bytes | None:
    """`plan.run`, which looks at `stop` between steps, made to look within a long one too."""

    def check() -> None:
        if stop.is_set():
            raise _Stopped

    with contextlib.suppress(_Stopped), watching_steps(check):
        return plan.run(batch, stop, progress)
    return None


def plan_arguments(plan: Plan) -> dict[str, object]:
    """What the plan's class takes, after the system, to build the same plan again."""
    return plan._arguments()


def fits(plan: Plan, batch: range, result: object) -> bool:
    """Whether something from a cache or a worker has the form of this batch's result."""
    return isinstance(result, bytes) and len(result) == plan.bytes_a_path * len(batch)
