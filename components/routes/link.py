"""The route that opens a link. assets/app/link.js writes the link back."""

from typing import Any

from flask import Response

from ncps_core import InputError
from ncps_core._dashboard import DEFAULTS, KEYS, completed, overlaid, read_link, read_switch

from ..lessons import LESSONS
from ..page.controls.keys import SWITCH_FIELDS
from ..page.form import read_form
from ..page.ids import Id
from ..page.panels.lesson_card import card, model_of
from ..page.view_keys import DEFAULT_VIEW, view_value
from ..server.requests import json_body, json_reply, log_refusal
from ..server.services import Services

# For a link that sets no field: tamed Euler crosses in plain sight, and the notice stays off.
_FIRST_VISIT = {"seed": "2"}


def _with_lesson(given: dict[str, str]) -> dict[str, str]:
    """A lesson's axes suit only its own model, so a link with another model does not get them."""
    name = given[Id.LESSON]
    is_own = all(given.get(key, text) == text for key, text in model_of(name).items())
    axes = {} if is_own and not given.get("beta") else {"axes": ""}
    return overlaid(LESSONS[name].settings | axes, given)


def open_link(query: str, services: Services) -> tuple[dict[str, str], dict[str, Any], list[str]]:
    """The text of every field, the settings of the view, and what is wrong beside the fields."""
    try:
        given = read_link(query)
    except InputError as error:
        return dict(DEFAULTS), {}, [str(error)]
    if given.get(Id.LESSON) in LESSONS:
        given = _with_lesson(given)
    fields = {key: text for key, text in given.items() if key in KEYS} or _FIRST_VISIT
    view, problems = {}, []
    if fields.get("beta"):  # the form has no field for it, and so could not refuse it
        try:
            services.scenarios.parse(fields)
        except InputError as error:
            problems.append(str(error))
    for key in [key for key in given if key not in KEYS][:30]:
        try:
            if value := view_value(key, given[key]):
                view[key] = value
        except InputError as error:
            problems.append(str(error))
    return completed(fields, services.settings.limits), view, problems


def _preset(view: dict[str, Any]) -> dict[str, str]:
    """The keys that the view's lesson sets, each with the text that undoes it."""
    lesson = LESSONS.get(view.get(Id.LESSON, ""))
    defaults = {**DEFAULTS, **DEFAULT_VIEW}
    return {key: defaults.get(key, "") for key in lesson.settings} if lesson else {}


def link(services: Services) -> Response:
    """`OpenedLink` in assets/types.d.ts."""
    fields, view, problems = open_link(str(json_body().get("query")), services)
    for key in SWITCH_FIELDS:
        try:
            fields[key] = "1" if read_switch(fields[key], key) else "0"
        except InputError as error:
            fields[key] = "0"
            problems.append(str(error))
    preset = _preset(view)
    if problems:
        log_refusal(" ".join(problems))
        form: dict[str, object] = {"fields": fields, "problems": {"link": " ".join(problems)}}
    else:
        form = read_form(fields, preset, services)
    lesson = card(view[Id.LESSON]) if Id.LESSON in view else None
    return json_reply({"view": view, "preset": preset, "card": lesson, "form": form})
