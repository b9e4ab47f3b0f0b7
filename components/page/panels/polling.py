"""A background job on the page: its settings row, its limits, and the answer to one poll."""

import json
from collections.abc import Callable, Sequence
from functools import partial

from dash import html

from ncps_core import InputError
from ncps_core._dashboard import Plan, counted, duration, read_whole_number, whole_number

from ...server.jobs import Progress
from ...server.requests import to_json
from ...server.services import Services
from ...server.settings import Settings
from ..elements import Element, button, div, element, field, text_input
from .declaration import Answer, Job, Setting
from .notices import notices


def setting_field(setting: Setting) -> Element:
    control = text_input(setting.key, setting.placeholder)
    return field(setting.key, setting.label, control)


def csv_button(job: Job, of_what: str, css: str | None = None) -> Element:
    return button("CSV", "saveResults", job.name, css, aria_label=f"CSV of {of_what}")


def settings_row(job: Job, tools: Sequence[Element], before: Element = None) -> Element:
    """Its settings, these tools, and its progress."""
    name = job.name
    progress = [
        element(html.Progress, None, id=f"{name}-progress", max="1", aria_label="Progress"),
        element(html.Span, id=f"{name}-status"),
        button("Cancel", "toggleJob", name, id=f"{name}-cancel", hidden=True),
    ]
    row = div([*map(setting_field, job.settings), *tools, div(progress, "progress")], "row")
    return div([before, row], "settings")


def job_notices(job: Job) -> Element:
    """The place for the `diagnostics` of its answers."""
    return notices(job.name, f"{job.name}-notes", job=job.name)


def read_paths(text: str, key: str, settings: Settings) -> int:
    paths = read_whole_number(text, key)
    if paths > settings.max_paths:
        raise InputError(
            key, f"{key} is past the limit of {settings.max_paths:,} paths. Ask for fewer."
        )
    return whole_number(key, paths, 1, settings.max_paths)


def past_the_limit(key: str, settings: Settings, seconds: float) -> InputError:
    return InputError(
        key,
        f"This needs about {duration(seconds)} of computing, past this server's limit of "
        f"{duration(settings.study_seconds)}. Use fewer paths or larger steps, or run ncps on "
        "your own machine.",
    )


def poll(
    services: Services, question: Answer, plan: Plan, paths: int, key: str
) -> tuple[Progress, Answer]:
    """Work past the limit is refused at the setting `key`, once it has been measured."""
    cancelled, viewer = bool(question.get("cancelled")), str(question.get("viewer"))[:64]
    refusal = partial(past_the_limit, key, services.settings)
    progress = services.jobs.poll(viewer, plan, paths, refusal, not cancelled)
    count = f"{progress.paths:,} of {counted(paths, 'path')}"
    if progress.paths == paths:
        state, words = "finished", counted(paths, "path")
    elif progress.failure:
        state, words = "error", f"The server could not compute this. {progress.failure}"
    elif cancelled:
        state, words = "cancelled", f"Cancelled at {count}"
    elif progress.waiting_for:
        state, words = "waiting", f"{count}; waiting for {progress.waiting_for}"
    elif progress.seconds_left is None:
        state, words = "running", count
    else:
        left = duration(max(progress.seconds_left, 1))
        state, words = "running", f"{count}, about {left} left"
    return progress, {"state": state, "words": words, "done": progress.paths, "paths": paths}


def has_new_paths(question: Answer, progress: Progress) -> bool:
    """Another worker can be behind the one that answered last; the page must not go back."""
    shown = question.get("shown")
    return not isinstance(shown, int) or progress.paths > shown


def in_turn(
    services: Services, question: Answer, progress: Progress, answer: Callable[[], Answer]
) -> Answer:
    """Statistics and figures of many paths are heavy too, so the queue makes them."""
    if not progress.results:
        return answer()
    made = services.answers.get(
        question, lambda _: to_json(answer()), after_seconds=progress.seconds
    )
    return dict(json.loads(made))
