"""What a caller and a worker agree on: Celery's settings, Redis keys, and plans as JSON.

Celery delivers the messages. Its own recovery is slow (a lost worker's task comes back only after
the visibility timeout), so a caller watches short leases, and sends a batch again when one lapses.
"""

import json
from typing import Any, NamedTuple

import numpy as np
import redis
from celery import Celery
from redis.backoff import NoBackoff
from redis.retry import Retry

from ..._model.system import ParticleSystem
from ..._run.ensemble import EnsemblePlan
from ..._study.plan import StudyPlan
from ..batches import Plan, plan_arguments

TASK = "ncps.batch"
QUEUE = "ncps"
WORKERS = "ncps:workers"  # exists while some worker is alive
LEASE_SECONDS = 5
RENEW_SECONDS = 1.0
QUEUED_SECONDS = 30  # then a message expires, and its caller sends another
KEPT_SECONDS = 600
_SOCKET_SECONDS = 2
_PLANS: dict[str, Any] = {"StudyPlan": StudyPlan, "EnsemblePlan": EnsemblePlan}


class Keys(NamedTuple):
    wanted: str  # a caller's lease: without it, the batch is cancelled
    queued: str  # a message is on its way
    running: str  # a worker's lease
    result: str
    bell: str  # a list that wakes the caller
    refusal: str  # why a worker could not compute it

    @classmethod
    def of(cls, batch_key: str) -> "Keys":
        return cls(*(f"ncps:{name}:{batch_key}" for name in cls._fields))


def connect(url: str) -> Any:
    return redis.Redis.from_url(
        url,
        socket_timeout=_SOCKET_SECONDS,
        socket_connect_timeout=_SOCKET_SECONDS,
        retry=Retry(NoBackoff(), 0),
    )


def celery_app(url: str) -> Any:
    app = Celery("ncps", broker=url, set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_serializer="json",
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_acks_late=True,
        # A batch that kills its process must not go round for ever: its caller decides.
        task_reject_on_worker_lost=False,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            # Far above a batch's length. A second delivery finds the lease or the result, and ends.
            "visibility_timeout": KEPT_SECONDS,
            "socket_connect_timeout": _SOCKET_SECONDS,
            "socket_keepalive": True,
        },
    )
    return app


def plan_to_json(plan: Plan) -> str:
    model = {name: getattr(plan.system, name) for name in ("x0", "gamma", "sigma", "drift")}
    document = {"kind": type(plan).__name__, "model": model, "arguments": plan_arguments(plan)}
    return json.dumps(document, default=np.ndarray.tolist)


def plan_from_json(text: bytes) -> Plan:
    document = json.loads(text)
    plan: Plan = _PLANS[document["kind"]](
        ParticleSystem(**document["model"]), **document["arguments"]
    )
    return plan
