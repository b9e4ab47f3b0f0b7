"""The route that the page polls for a background job."""

from flask import Response

from ncps_core import InputError
from ncps_core._dashboard import quoted

from ..page.panels.polling import refused
from ..page.panels.table import JOBS
from ..server.requests import json_body, json_reply
from ..server.scenarios import MissingTable
from ..server.services import Services


def job(services: Services) -> Response:
    """`Answer` in assets/types.d.ts. A lost table is raised, for the page to send again."""
    question = json_body()
    if (name := str(question.get("job"))) not in JOBS:
        raise InputError("job", f"job = {quoted(name)} must be one of {', '.join(JOBS)}.")
    try:
        answer = JOBS[name].answer(services, question)
    except MissingTable:
        raise
    except InputError as error:
        answer = refused(error)
    return json_reply(answer | {"job": name})
