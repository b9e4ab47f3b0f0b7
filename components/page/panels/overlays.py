"""Exact answers on the trajectories. Each appears only where its formula holds."""

from typing import Any

import numpy as np

from ncps_core import Scenario, exact
from ncps_core._dashboard import limit_doubt

from ...figures.live_axes import overlay_trace

OVERLAYS = {
    "edge": "Edges for large d",
    "hermite": "Noiseless Hermite paths",
    "matrix": "Matrix eigenvalues (other noise)",
}
_DASHES = {"edge": "dash", "hermite": "dot", "matrix": "solid"}
_MAX_D = {"hermite": 200, "matrix": 100}


def _paths(name: str, scenario: Scenario, t: Any) -> tuple[str, Any]:
    """The overlay's title for this model, and its curves."""
    system, title = scenario.system, OVERLAYS[name]
    if name == "edge":
        try:
            return title, exact.limit_edges(system, t)
        except exact.NoExactLaw as no_law:
            try:
                edges = exact.limit_edges(system, np.inf)
            except exact.NoExactLaw:
                raise no_law from None
            return f"{title}, in equilibrium", np.tile(edges, (len(t), 1))
    if system.d > _MAX_D[name]:
        raise exact.NoExactLaw("d", f"d ≤ {_MAX_D[name]} on this page")
    if name == "hermite":
        return title, exact.hermite_paths(system, t)
    return title, exact.matrix_paths(system, t, scenario.seed)


def overlays(scenario: Scenario, chosen: list[str]) -> tuple[list[object], list[dict[str, Any]]]:
    """The traces of the chosen overlays, and the options, which say what a model lacks."""
    traces, options = [], []
    for name in OVERLAYS:
        share = np.linspace(0, 1, 257 if name in chosen else 2)
        if name != "matrix":  # more points at the ends, where a curve may go as √t
            share = np.sin(share * np.pi / 2) ** 2
        try:
            title, paths = _paths(name, scenario, scenario.T * share)
        except exact.NoExactLaw as no_law:
            label = f"{OVERLAYS[name]}: needs {no_law.needs}"
            options.append({"value": name, "label": label, "disabled": name not in chosen})
            continue
        options.append({"value": name, "label": title})
        if name in chosen:
            traces.append(overlay_trace(title, _DASHES[name], scenario.T * share, paths))
    return list(traces), options


def overlay_answer(
    scenario: Scenario, fields: object, chosen: list[str]
) -> tuple[dict[str, object], list[dict[str, Any]]]:
    """What the browser draws, with the reason for each chosen overlay that it cannot."""
    traces, options = overlays(scenario, chosen)
    notes = [f"{option['label']}." for option in options if option.get("disabled") is False]
    has_edges = "edge" in chosen and "disabled" not in options[0]
    if has_edges and (doubt := limit_doubt(scenario.system)):
        notes.append(doubt)
    return {"fields": fields, "traces": traces, "notes": notes}, options
