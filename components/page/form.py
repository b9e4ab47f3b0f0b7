"""Reads the fields whenever one changes, and tells the player what to run."""

from collections.abc import Collection
from typing import Any

import numpy as np
from dash import Dash, Input, Output, ctx, no_update

from ncps_core import SCHEMES, InputError, Scenario, verdict
from ncps_core._dashboard import (
    DEFAULTS,
    Limits,
    ScenarioError,
    completed,
    defaults_for,
    equation,
    fitted_scheme,
    is_warm,
    write_link,
)

from ..figures import heat_map, live_axes, state_space
from ..figures.style import colour
from ..server.requests import log_refusal
from ..server.scenarios import MissingTable, frames_for, names_a_table
from ..server.services import Services
from .controls.keys import SWITCH_FIELDS
from .elements import call_js, maths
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
        "x0": system.x0.tolist(),
        "schemes": [
            {"name": name, "title": SCHEMES[name].title, "colour": colour(name)}
            for name in scenario.schemes
        ],
        "ring": system.family.is_ring,
        "walls": state_space.walls(system.family),
        "gapName": state_space.gap_name(system.family),
        "isFree": is_free,
        "mayCompile": not is_warm(system),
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


def register(app: Dash, services: Services) -> None:
    inputs = [
        *(Input(key, "value") for key in DEFAULTS),
        Input(Id.OPENED, "data"),
        Input(Id.REREAD_FORM, "data"),
    ]

    @app.callback(
        Output(Id.RUN, "data"),
        Output(Id.EQUATION, "children"),
        Output(Id.BETA, "children"),
        Output(Id.VERDICT, "children"),
        Output(Id.THIS_SCHEME, "children"),
        *inputs,
    )
    def read_form(*values: Any) -> list[object]:
        *texts, opened, _ = values
        unchanged = [no_update] * 4
        if not isinstance(opened, dict):
            return [no_update, *unchanged]
        fields = {key: str(text or "").strip() for key, text in zip(DEFAULTS, texts, strict=True)}
        fields |= {key: "1" if fields[key] else "0" for key in SWITCH_FIELDS}
        for key in ("scheme", "compare"):
            fields[key] = fields[key] or str(dict(opened.get("unlisted") or {}).get(key, ""))
        if opened.get("problems") and f"{Id.OPENED}.data" in ctx.triggered_prop_ids:
            return [{"problems": {"link": " ".join(map(str, opened["problems"]))}}, *unchanged]
        try:
            scenario = services.scenarios.parse(fields)
        except InputError as error:
            log_refusal(error)
            problems = (
                error.problems if isinstance(error, ScenarioError) else {error.field: str(error)}
            )
            missing = error.name if isinstance(error, MissingTable) else None
            return [{"problems": problems, "missing": missing}, *unchanged]
        # A blank field means its default. The page shows that first, as its link would.
        meant = completed(fields, services.settings.limits) if "" in fields.values() else {}
        if blanks := {key: text for key, text in meant.items() if text and not fields[key]}:
            return [{"blanks": blanks}, *unchanged]
        return [
            run_spec(scenario, fields, services.settings.limits, opened.get("preset") or ()),
            *model_panels(scenario).values(),
            this_scheme(fitted_scheme(scenario.system, scenario.scheme)),
        ]

    call_js(app, "formChanged", *inputs)
    call_js(app, "formRead", Input(Id.RUN, "data"))
