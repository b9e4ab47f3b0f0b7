"""The route that gives the limit density, for the histogram beside a live run."""

import contextlib
import math
from typing import Any

import numpy as np
from flask import Response

from ncps_core import InputError, ParticleSystem, exact
from ncps_core._dashboard import (
    computed_density,
    is_computed,
    limit_doubt,
    noise_doubt,
    positive_number,
)

from ..figures.distribution import DENSITY_SECONDS
from ..figures.style import Floats, to_list
from ..server.requests import json_body, json_reply, to_json
from ..server.services import Services

_DENSITY_POINTS = 161


def density(services: Services) -> Response:
    """At the time `t`, or else in equilibrium, on evenly spaced positions from `low` to `high`.

    With `isDragging`, nothing is computed: only a formula is quick enough.
    """
    body = json_body()
    system = services.scenarios.parse(body.get("fields")).system
    t, low, high = (_number(body, key) for key in ("t", "low", "high"))
    positive_number("t", t)
    if not 0 < high - low < math.inf:
        raise InputError("high", "high must lie above low.")
    x, is_dragging = np.linspace(low, high, _DENSITY_POINTS), bool(body.get("isDragging"))
    answer = services.answers.get(body, lambda _: to_json(_answer(system, t, x, is_dragging)))
    return json_reply(answer)


def _answer(system: ParticleSystem, t: float, x: Floats, is_dragging: bool) -> dict[str, object]:
    missing: dict[str, object] = {}
    try:
        if not (is_dragging and is_computed(system, t)):
            return _curve(system, t, x)
    except exact.NoExactLaw as no_law:
        missing = {"needs": no_law.needs, "mayPass": no_law.field == "t"}
    if system.family.is_ring or system.family.domain[1] < math.inf:  # it settles by itself
        with contextlib.suppress(exact.NoExactLaw):
            return _curve(system, math.inf, x)
    return missing


def _curve(system: ParticleSystem, t: float, x: Floats) -> dict[str, object]:
    if computed := is_computed(system, t):
        values = computed_density(system, t, DENSITY_SECONDS)(x)
    else:
        values = exact.limit_density(system, t, x)
    return {
        "values": to_list(values),
        "isEquilibrium": t == math.inf,
        "isComputed": computed,
        "doubt": noise_doubt(system) if computed else limit_doubt(system),
    }


def _number(body: dict[str, Any], key: str) -> float:
    value = body.get(key)
    if not isinstance(value, int | float) or not abs(value) < 1e308:
        raise InputError(key, f"{key} must be a finite number.")
    return float(value)
