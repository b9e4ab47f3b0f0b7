"""From a link to the controls. assets/app/link.js writes the link back."""

from typing import Any

from dash import Dash, Input, Output, no_update

from ncps_core import SCHEMES, InputError
from ncps_core._dashboard import DEFAULTS, KEYS, completed, overlaid, read_link, read_switch

from ..lessons import LESSONS
from ..page.controls.keys import SWITCH_FIELDS, TEXT_CONTROLS, VIEW_CONTROLS
from ..page.elements import call_js
from ..page.ids import Id
from ..page.panels.lesson_card import card, model_of
from ..page.view_keys import DEFAULT_VIEW, view_value
from ..server.requests import log_refusal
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


def register(app: Dash, services: Services) -> None:
    @app.callback(
        *(Output(key, "value") for key in (*DEFAULTS, *VIEW_CONTROLS)),
        Output(Id.OPENED, "data"),
        Input(Id.LINK, "data"),
    )
    def fill_controls(link: dict[str, Any] | None) -> list[object]:
        if not isinstance(link, dict):
            return [no_update] * (len(DEFAULTS) + len(VIEW_CONTROLS) + 1)
        fields, view, problems = open_link(str(link.get("query")), services)
        values: dict[str, object] = {**fields}
        for key in SWITCH_FIELDS:
            try:
                values[key] = ["1"] if read_switch(fields[key], key) else []
            except InputError as error:
                values[key] = []
                problems.append(str(error))
        if problems:
            log_refusal(" ".join(problems))
        # A dropdown would drop a name that it does not have, and the message could not quote it.
        unlisted = {key: fields[key] for key in ("scheme", "compare") if fields[key] not in SCHEMES}
        controls: dict[str, object] = {
            Id.SPEED: "1",
            Id.OVERLAYS: [],
            Id.SHOW: [],
            Id.SCHEMES: [],
            **dict.fromkeys(TEXT_CONTROLS, ""),
            **view,
        }
        controls[Id.LAYOUT] = ["side"] if view.get(Id.LAYOUT) == "side" else []
        return [
            *(values[key] for key in DEFAULTS),
            *(controls[key] for key in VIEW_CONTROLS),
            {
                "view": view,
                "problems": problems,
                "unlisted": unlisted,
                "preset": _preset(view),
                "card": card(view[Id.LESSON]) if Id.LESSON in view else None,
                "count": link.get("count"),
            },
        ]

    call_js(app, "start", Input("page", "id"))
    call_js(app, "opened", Input(Id.OPENED, "data"))
    call_js(
        app, "viewChanged", *(Input(key, "value") for key in (*VIEW_CONTROLS, Id.SHARE_OPTIONS))
    )
