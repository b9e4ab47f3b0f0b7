"""What a caller and a worker agree on: Redis keys, and plans as JSON.

Celery delivers the messages. Its own recovery is slow (a lost worker's task comes back only after
the visibility timeout), so a caller watches short leases, and sends a batch again when one lapses.
Redis times every lease, so no two clocks have to agree.
"""

import json
from typing import Any, NamedTuple

import numpy as np

from ..._errors import InputError
from ..._measure.plan import MeasurePlan
from ..._model.system import ParticleSystem
from ..._run.batches import batch_key
from ..._run.ensemble import EnsemblePlan
from ..._study.plan import StudyPlan
from ...families import FAMILIES
from ...families._family import parameters
from ..combined import CombinedPlan
from ..engines import Plan, plan_arguments

TASK = "ncps.batch"
PREFIX = "ncps:"  # of every key, so that a Redis user can be confined to ours
# Named after our code, so that a batch goes only to workers that would give the same numbers.
QUEUE_NAME = f"queue:{batch_key(ParticleSystem([0, 1]))[:16]}"
QUEUE = PREFIX + QUEUE_NAME  # its key
ANY_WORKER = f"{PREFIX}workers"  # exists while a worker of any version is alive
OUR_WORKER = f"{QUEUE}:workers"
BUSY = f"{QUEUE}:busy"  # exists while one of ours computes or compiles
LEASE_SECONDS = 5
KEPT_SECONDS = 600
_PLANS: dict[str, Any] = {kind.__name__: kind for kind in (StudyPlan, EnsemblePlan, MeasurePlan)}


class ClusterError(RuntimeError):
    """The cluster's work cannot go on. The message says why.

    Example:
        >>> from ncps_core import frontend
        >>> print(frontend.ClusterError("No worker answered."))
        No worker answered.
    """


def gave_up(seconds: float, what: str) -> ClusterError:
    return ClusterError(f"Gave up after {seconds:g} s (NCPS_MAX_WAIT_SECONDS) waiting for {what}.")


class Keys(NamedTuple):
    wanted: str  # a caller's lease: without it, the batch is cancelled
    running: str  # a worker's lease
    result: str
    wake_up: str  # a list that wakes the caller
    failure: str  # why a worker could not compute it

    @classmethod
    def of(cls, batch_key: str) -> Keys:
        return cls(*(f"{PREFIX}{name}:{batch_key}" for name in cls._fields))


def plan_to_json(plan: Plan) -> str:
    return json.dumps(_document(plan), default=np.ndarray.tolist)


def plan_from_json(text: bytes) -> Plan:
    return _plan(json.loads(text))


def _document(plan: Plan) -> dict[str, object]:
    if isinstance(plan, CombinedPlan):
        return {"parts": [_document(part) for part in plan.parts]}
    model = {name: getattr(plan.system, name) for name in ("x0", "gamma", "sigma", "drift", "d")}
    model["family"] = [plan.system.family.name, parameters(plan.system.family)]
    return {"kind": type(plan).__name__, "model": model, "arguments": plan_arguments(plan)}


def _plan(document: dict[str, Any]) -> Plan:
    if "parts" in document:
        return CombinedPlan([_plan(part) for part in document["parts"]])
    name, values = document["model"]["family"]
    document["model"]["family"] = FAMILIES[name](**values)
    plan: Plan = _PLANS[document["kind"]](
        ParticleSystem(**document["model"]), **document["arguments"]
    )
    return plan


def is_serialisable(plan: Plan) -> bool:
    """Whether a worker would rebuild this very plan. One with a Python function in it cannot."""
    try:
        return plan_from_json(plan_to_json(plan).encode()).key(range(0)) == plan.key(range(0))
    except TypeError, InputError:
        return False
