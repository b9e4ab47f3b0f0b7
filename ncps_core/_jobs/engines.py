"""What a job cut into batches must offer, and the engines that compute its batches."""

import contextlib
import threading
from dataclasses import dataclass
from typing import Protocol

from .._model.system import ParticleSystem
from .._progress import Report
from .._stepping.hook import watching_steps


class Plan(Protocol):
    """A job on a `system`, without its number of paths. `EnsemblePlan` and `StudyPlan` are plans.

    Example:
        >>> from ncps_core import Scenario, frontend
        >>> frontend.ensemble_plan(Scenario.parse({})).batches(2)
        [range(0, 2)]
    """

    system: ParticleSystem

    @property
    def seconds_a_path(self) -> float:
        """An estimate of one path's processor time."""

    @property
    def bytes_a_path(self) -> int:
        """The size of one path's share of a result."""

    def batches(self, paths: int) -> list[range]:
        """The numbers of so many `paths`, cut into batches."""

    def key(self, batch: range) -> str:
        """The name under which a cache keeps the result of `batch`."""

    def run(
        self, batch: range, stop: threading.Event | None = None, progress: Report | None = None
    ) -> bytes | None:
        """The result of `batch`, or None once `stop` is set. `progress` gets each share done."""

    def _arguments(self) -> dict[str, object]: ...


class Engine(Protocol):
    """Computes a plan's batches, here or elsewhere.

    Attributes:
        in_flight: how many calls of `run` it can use at once.
        waiting_for: what holds it up, in words, or None.

    Example:
        >>> from ncps_core import frontend
        >>> engine: frontend.Engine = frontend.LocalEngine(in_flight=2)
        >>> print(engine.in_flight, engine.waiting_for)
        2 None
    """

    in_flight: int
    waiting_for: str | None

    def run(
        self, plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
    ) -> bytes | None:
        """Wait for `plan`'s result of `batch`; `stop` and `progress` are as in `Plan.run`."""


class BatchCache(Protocol):
    def get(self, key: str, /) -> bytes | None: ...

    def __setitem__(self, key: str, value: bytes, /) -> None: ...


@dataclass
class LocalEngine:
    """The `Engine` that computes in the caller's threads, `in_flight` batches at once.

    It never waits, so `waiting_for` stays None.

    Example:
        >>> from threading import Event
        >>> from ncps_core import Scenario, frontend
        >>> plan = frontend.ensemble_plan(Scenario.parse({"d": "3"}))
        >>> plan.positions([frontend.LocalEngine(1).run(plan, range(2), Event())]).shape
        (2, 3)
    """

    in_flight: int
    waiting_for: str | None = None

    def run(
        self, plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
    ) -> bytes | None:
        """Compute `plan`'s result of `batch`; `stop` and `progress` are as in `Plan.run`."""
        return run_here(plan, batch, stop, progress)


class _Stopped(Exception):
    pass


def run_here(
    plan: Plan, batch: range, stop: threading.Event, progress: Report | None = None
) -> bytes | None:
    """`plan.run` polls `stop` between steps. This polls it inside a long step too."""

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
    """Whether a `result` from a cache or a worker has the form that `plan` gives for `batch`.

    Example:
        >>> from ncps_core import Scenario, frontend
        >>> frontend.fits(frontend.ensemble_plan(Scenario.parse({})), range(2), b"cut short")
        False
    """
    return isinstance(result, bytes) and len(result) == plan.bytes_a_path * len(batch)
