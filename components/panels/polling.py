"""The answer to one poll of a background job. assets/app/poller.js asks."""

from typing import Any

from ncps_core import InputError
from ncps_core.frontend import Plan, duration

from ..server.jobs import Progress
from ..server.requests import log_refusal
from ..server.scenarios import MissingTable
from ..server.services import Services

Answer = dict[str, Any]


def poll(services: Services, question: Answer, plan: Plan, paths: int) -> tuple[Progress, Answer]:
    cancelled = bool(question.get("cancelled"))
    progress = services.jobs.poll(str(question.get("viewer"))[:64], plan, paths, not cancelled)
    count = f"{progress.paths:,} of {paths:,} paths"
    if progress.paths == paths:
        state, words = "finished", f"{paths:,} paths"
    elif progress.failure:
        state, words = "error", f"The server could not compute this. {progress.failure}"
    elif cancelled:
        state, words = "cancelled", f"Cancelled at {count}"
    elif progress.waiting_for:
        state, words = "waiting", f"{count}; waiting for {progress.waiting_for}"
    else:
        state, words = (
            "running",
            f"{count}, about {duration(max(progress.seconds_left or 0, 1))} left",
        )
    return progress, {
        "number": question.get("number"),
        "state": state,
        "words": words,
        "done": progress.paths,
        "paths": paths,
    }


def is_news(question: Answer, progress: Progress) -> bool:
    """Another worker can be behind the one that answered last; the page must not go back."""
    shown = question.get("shown")
    return not isinstance(shown, int) or progress.paths > shown


def refusal(question: Answer, error: InputError) -> Answer:
    log_refusal(error)
    return {
        "number": question.get("number"),
        "state": "error",
        "words": str(error),
        "field": error.field,
        "missing": error.name if isinstance(error, MissingTable) else None,
    }
