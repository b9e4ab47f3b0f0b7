"""Long work as short, deterministic batches of paths, and the engines that compute them."""

import contextlib
import hashlib
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Protocol

from .._errors import whole_number
from .._folders import PACKAGE, source_digest
from .._model.system import ParticleSystem, coefficients
from .._run.hook import watching_steps

Report = Callable[[float], None]

_BATCH_NANOSECONDS = 6e8
_FULL_VECTORS = 128  # with fewer values in a block, the kernels spend their time on overhead
_MOST_PATHS = 10**7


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


def cut(paths: int, d: int, nanoseconds_a_path: float, largest: int) -> list[range]:
    """The path numbers of each batch. More paths extend the same list."""
    paths = whole_number("paths", paths, 1, _MOST_PATHS)
    affordable = max(_BATCH_NANOSECONDS / nanoseconds_a_path, _FULL_VECTORS / d, 1)
    size = min(2 ** int(math.log2(affordable)), largest)
    return [range(first, min(first + size, paths)) for first in range(0, paths, size)]


@cache
def _code_version() -> str:
    return source_digest(PACKAGE.rglob("*.py"))


def batch_key(system: ParticleSystem, *identity: object) -> str:
    """A name for a result, which changes with the model and with our code."""
    named = (_code_version(), coefficients(system).fingerprint, identity)
    return hashlib.sha256(repr(named).encode()).hexdigest()
