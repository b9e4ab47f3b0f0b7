"""A background job on the page: its settings row, its limits, and the answer to one poll."""

import json
from collections.abc import Callable, Sequence
from functools import partial

from dash import html

from ncps_core import InputError
from ncps_core._dashboard import Plan, counted, duration, read_whole_number, whole_number

from ...server.jobs import Progress
from ...server.requests import log_refusal, to_json
from ...server.services import Services
from ...server.settings import Settings
from ..elements import (
    Element,
    button,
    checklist,
    choice,
    div,
    element,
    field,
    scheme_label,
    text_input,
)
from ..ids import message_of
from .declaration import Answer, Job, Setting
from .notices import notices


def setting_field(setting: Setting) -> Element:
    key, label = setting.key, setting.label
    if setting.kind == "schemes":
        boxes = checklist(key, {name: scheme_label(name) for name in setting.options})
        message = div(None, "message", id=message_of(key), aria_live="polite")
        return div([boxes, message], "schemes", role="group", aria_label=label, data_part=key)
    if setting.kind == "one of":
        return field(key, label, choice(key, setting.options, data_clears=setting.clears))
    text = text_input(key, setting.placeholder)
    if setting.kind == "suggested":
        words = f"{label}, from a list"
        return field(key, label, choice(f"{key}-list", {}, data_fills=key, aria_label=words), text)
    return field(key, label, text)


def csv_button(job: Job, of_what: str, css: str | None = None) -> Element:
    return button("CSV", "saveResults", job.name, css, aria_label=f"CSV of {of_what}")


def settings_row(
    job: Job, tools: Sequence[Element], before: Element = None, after: Element = None
) -> Element:
    """Its settings, these tools, and its progress."""
    name = job.name
    progress = [
        element(
            html.Progress, None, id=f"{name}-progress", value="0", max="1", aria_label="Progress"
        ),
        element(html.Span, id=f"{name}-status"),
        button("Cancel", "toggleJob", name, id=f"{name}-cancel", hidden=True),
    ]
    row = div([*map(setting_field, job.settings), *tools, div(progress, "progress")], "row")
    return div([before, row, after], "settings")


def job_notices(job: Job) -> Element:
    """The place for the `diagnostics` of its answers."""
    return notices(job.name, f"{job.name}-notes", job=job.name)


def read_paths(text: str, key: str, settings: Settings, least: int = 1) -> int:
    paths = read_whole_number(text, key)
    if paths > settings.max_paths:
        raise InputError(
            key, f"{key} is past the limit of {settings.max_paths:,} paths. Ask for fewer."
        )
    return whole_number(key, paths, least, settings.max_paths)


def refused(error: InputError) -> Answer:
    log_refusal(error)
    return {"state": "error", "words": str(error), "problems": {error.field: str(error)}}


def past_the_limit(key: str, settings: Settings, seconds: float) -> InputError:
    return InputError(
        key,
        f"This needs about {duration(seconds)} of computing, past this server's limit of "
        f"{duration(settings.study_seconds)}. Use fewer paths or larger steps, or run ncps on "
        "your own machine.",
    )


def check_forecast(plan: Plan, paths: int, key: str, settings: Settings) -> None:
    """A remedy has not been run, so only its forecast can tell that it is too slow to offer."""
    if (seconds := plan.seconds_a_path * paths) > settings.study_seconds:
        raise past_the_limit(key, settings, seconds)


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
