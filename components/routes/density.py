"""The route that gives the limit density, for the histogram beside a live run."""

import contextlib
import math
from typing import Any

import numpy as np
from flask import Response

from ncps_core import InputError, ParticleSystem, exact
from ncps_core._dashboard import limit_doubt

from ..figures.style import to_list
from ..server.requests import json_body, json_reply, to_json
from ..server.services import Services

_DENSITY_POINTS = 161


def density(services: Services) -> Response:
    """At the time `t`, or else in equilibrium, on evenly spaced positions from `low` to `high`."""
    body = json_body()
    system = services.scenarios.parse(body.get("fields")).system
    t, low, high = (_number(body, key) for key in ("t", "low", "high"))
    if not 0 < high - low < math.inf:
        raise InputError("high", "high must lie above low.")
    return json_reply(services.answers.get(body, lambda _: to_json(_curve(system, t, low, high))))


def _curve(system: ParticleSystem, t: float, low: float, high: float) -> dict[str, object]:
    x = np.linspace(low, high, _DENSITY_POINTS)

    def curve(at: float) -> dict[str, object]:
        values = to_list(exact.limit_density(system, at, x))
        return {"values": values, "isEquilibrium": at == math.inf, "doubt": limit_doubt(system)}

    try:
        return curve(t)
    except exact.NoExactLaw as no_law:
        needs, is_too_soon = no_law.needs, no_law.field == "t"
    with contextlib.suppress(InputError):
        if is_too_soon:
            return curve(math.inf)
    return {"needs": needs}


def _number(body: dict[str, Any], key: str) -> float:
    value = body.get(key)
    if not isinstance(value, int | float) or not abs(value) < 1e308:
        raise InputError(key, f"{key} must be a finite number.")
    return float(value)
