"""Reads the fields, and tells the page what to run and to say of the model."""

from collections.abc import Collection, Mapping

import numpy as np

from ncps_core import SCHEMES, InputError, Scenario, verdict
from ncps_core._dashboard import (
    DEFAULTS,
    Limits,
    ScenarioError,
    completed,
    defaults_for,
    equation,
    first_start,
    fitted_scheme,
    write_link,
)

from ..figures import heat_map, live_axes, state_space
from ..figures.style import colour
from ..server.requests import log_refusal
from ..server.scenarios import MissingTable, frames_for, names_a_table
from ..server.services import Services
from .elements import maths
from .ids import Id
from .panels.collisions import verdict_lines
from .panels.this_scheme import this_scheme
from .panels.trajectories import MAX_ARROWS

_MAX_LINK_LENGTH = 3500  # many servers stop at 4,094 characters, and the view's keys need some
_ALWAYS_IN_LINKS = ("d", "gamma", "sigma", "drift", "dt", "T", "seed", "scheme")


def run_spec(
    scenario: Scenario, fields: dict[str, str], limits: Limits, preset: Collection[str]
) -> dict[str, object]:
    """`preset` has the keys that the open lesson would fill in, were the link to leave them out."""
    system, defaults = scenario.system, defaults_for(fields["family"])
    is_free = not np.any(system.gamma)
    query = write_link(
        {
            key: text
            for key, text in fields.items()
            if key in (*_ALWAYS_IN_LINKS, *preset)
            or text != defaults[key]
            or (key == "compare" and text == fields["scheme"])
        }
    )
    sliders = {"d": system.d, "gamma": system.gamma, "sigma": system.sigma, "dt": scenario.dt}
    return {
        "fields": fields,
        "query": query,
        "fitsInLink": len(query) <= _MAX_LINK_LENGTH and not names_a_table(fields),
        "d": system.d,
        "T": scenario.T,
        "steps": scenario.steps,
        "mostBytes": limits.file_bytes,
        "frames": frames_for(scenario),
        "x0": first_start(system, scenario.seed).tolist(),
        "schemes": [
            {"name": name, "title": SCHEMES[name].title, "colour": colour(name)}
            for name in scenario.schemes
        ],
        "ring": system.family.is_ring,
        "walls": state_space.walls(system.family),
        "gapName": state_space.gap_name(system.family),
        "isFree": is_free,
        "mostArrows": MAX_ARROWS,
        "readings": dict(scenario.readings),
        "numbers": {key: value for key, value in sliders.items() if isinstance(value, int | float)},
        "floor": live_axes.gap_floor(scenario),
        "figures": live_axes.figures(scenario),
        "timeLabel": live_axes.TIME_LABEL,
        "maps": {
            key: heat_map.figure(values)
            for key, values in (("gamma", system.gamma), ("sigma", system.sigma), ("x0", system.x0))
            if isinstance(values, np.ndarray)
            and np.ptp(values)
            and fields[key] not in ("", defaults[key])
        },
    }


def _beta(scenario: Scenario) -> str:
    beta = scenario.system.beta
    if beta is None:
        return "no single β"
    return f"β = {beta:.4g}" if np.isfinite(beta) else "β = ∞"


def model_panels(scenario: Scenario) -> dict[str, object]:
    """What the page says of the model, by the id of the element that holds it."""
    return {
        Id.EQUATION: maths(equation(scenario.system)),
        Id.BETA: _beta(scenario),
        Id.VERDICT: verdict_lines(verdict(scenario.system, scenario.T)),
    }


def filled_in(fields: Mapping[str, str], limits: Limits) -> dict[str, str]:
    """A blank field means its default. The page shows that, as its link would."""
    texts = {key: fields.get(key, "").strip() for key in DEFAULTS}
    meant = completed(texts, limits) if "" in texts.values() else {}
    return {key: text or meant[key] for key, text in texts.items()}


def read_form(
    fields: dict[str, str], preset: Collection[str], services: Services
) -> dict[str, object]:
    """`FormAnswer` in assets/types.d.ts. A lost table is raised, for the page to send again."""
    try:
        scenario = services.scenarios.parse(fields)
    except MissingTable:
        raise
    except InputError as error:
        log_refusal(error)
        problems = error.problems if isinstance(error, ScenarioError) else {error.field: str(error)}
        return {"fields": fields, "problems": dict(problems)}
    fields = filled_in(fields, services.settings.limits)
    scheme = this_scheme(fitted_scheme(scenario.system, scenario.scheme))
    return {
        "fields": fields,
        "spec": run_spec(scenario, fields, services.settings.limits, preset),
        "panels": {**model_panels(scenario), Id.THIS_SCHEME: scheme},
    }
