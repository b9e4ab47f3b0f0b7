"""The routes for files and pastes: `upload` reads one, and `check` tries it in the model."""

import numpy as np
from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from ncps_core import InputError, Scenario
from ncps_core._dashboard import (
    Ambiguous,
    Choice,
    ScenarioError,
    defaults_for,
    quoted,
    read_file,
    read_levels,
    read_scenario,
    shape_words,
    table_text,
    unambiguous,
)

from ..figures.spectra import levels_words
from ..server.requests import json_body, one_file_at_a_time
from ..server.scenarios import LEVELS, TABLE_FIELDS
from ..server.services import Services

_SHOWN = 5  # entries along each axis of a preview
_SIZED_FIELDS = {*TABLE_FIELDS, "drift"}


def upload(services: Services) -> dict[str, object]:
    """The body is a file, for the field in the query: a table, levels, or a whole scenario.

    The answer is one `Reading` of assets/types.d.ts, or `choices` of them if the user must choose.
    """
    limits, field = services.settings.limits, request.args.get("field", "")
    if field not in (*TABLE_FIELDS, LEVELS, "file"):
        raise InputError(
            "field", f"field = {quoted(field)} must be gamma, sigma, x0, levels or file."
        )
    request.max_content_length = limits.file_bytes
    if (request.content_length or 0) > limits.file_bytes:
        raise RequestEntityTooLarge
    with one_file_at_a_time():
        data = request.get_data(cache=False)
        if field == "file":
            given = Scenario.parse(read_scenario(data, limits), limits).fields
            fields = {key: services.scenarios.field_text(value) for key, value in given.items()}
            return {"fields": fields, "message": ""}
        if field == LEVELS:
            first, *others = choices = read_levels(data, limits)
            readings = [_levels_reading(services, choice) for choice in choices]
            return {"choices": readings} if others or first.remarks else readings[0]
        try:
            read = read_file(data, field, request.args.get("d", type=int), limits)
            only = Choice("", unambiguous(field, read).values, read.remarks.words())
        except Ambiguous as error:
            if not error.choices:
                raise
            return {"choices": [_reading(services, field, choice) for choice in error.choices]}
        reading = _reading(services, field, only)
        return {"choices": [reading]} if only.remarks or reading["sorted"] else reading


def _reading(services: Services, field: str, choice: Choice) -> dict[str, object]:
    values = choice.values
    must_sort = field == "x0" and values.ndim == 1 and bool(np.any(values[1:] < values[:-1]))
    if must_sort:
        values = np.sort(values)
    size = {"d": str(len(values))} if values.ndim else {}
    shape = shape_words(values.shape)
    remarks = choice.remarks + ("; sorted it" if must_sort else "")
    return {
        "fields": {field: services.scenarios.field_text(values), **size},
        "message": f"Read {field} as {shape}{remarks}.",
        "label": _capitalised(shape if choice.label in ("", shape) else f"{shape}: {choice.label}"),
        **_preview(choice),
        "sorted": table_text(values, _SHOWN) if must_sort else "",
    }


def _levels_reading(services: Services, choice: Choice) -> dict[str, object]:
    shape = levels_words(choice.values.shape)
    return {
        "fields": {LEVELS: services.scenarios.stored(choice.values)},
        "message": "",  # the tab's answer says what they are
        "label": _capitalised(f"{shape}: {choice.label}" if choice.label else shape),
        **_preview(choice),
    }


def _preview(choice: Choice) -> dict[str, str]:
    return {
        "remarks": _capitalised(f"{choice.remarks[2:]}.") if choice.remarks else "",
        "preview": table_text(choice.values, _SHOWN).replace("], ", "],\n "),
    }


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def check(services: Services) -> dict[str, object]:
    """Refuses `changes` to `fields` unless the model holds with them, and with the `resets` given.

    Without resets, two tables of one size could never be replaced by two of another.
    """
    body = json_body()
    fields, changes = body.get("fields"), body.get("changes")
    if not isinstance(fields, dict) or not isinstance(changes, dict):
        raise InputError("fields", "fields and changes must map each setting to its text.")
    fields |= changes
    try:
        services.scenarios.parse(fields)
    except ScenarioError as error:
        if own := [problem for key, problem in error.problems.items() if key in changes]:
            raise InputError(error.field, " ".join(own)) from None
        if "d" not in changes or not error.problems.keys() <= _SIZED_FIELDS:
            raise
        defaults = defaults_for(fields.get("family", ""))
        resets = {key: defaults[key] for key in error.problems}
        services.scenarios.parse(fields | resets)
        return {"resets": resets}
    return {"resets": {}}
