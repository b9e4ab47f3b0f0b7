"""The accuracy check as the page shows it. assets/panels/notices.js fills the notice."""

import math
from collections.abc import Callable

from dash import html

from ncps_core import InputError, Scenario
from ncps_core._dashboard import Accuracy

from ..elements import Element, div

_LONGEST_DECIMAL = 9  # characters; past that, a fraction is easier to read


def notices(name: str, notes_id: str) -> Element:
    """The place for an accuracy note with its ways out, and for the other notes."""
    parts = [html.P(id=f"{name}-words", role="status"), div(None, "tools", id=f"{name}-ways")]
    strip = div(parts, "notice", id=f"{name}-notice", hidden=True)
    return div([strip, html.Ul(id=notes_id, className="notes")], "notices")


def estimate(error: float) -> str:
    if not math.isfinite(error):
        return "cannot tell"
    if error < 1e-4:
        return "< 0.01%"
    rounded = float(f"{error:.2g}")
    return f"{100 * rounded:.3g}%" if rounded < 10 else "≥ 1,000%"


def notice(
    accuracy: Accuracy, scenario: Scenario, attempt: Callable[[dict[str, str]], object]
) -> dict[str, object]:
    """The note, and buttons with the fields that they set. `attempt` refuses those past a limit."""
    changes = {}
    if accuracy.steps:
        dt = repr(scenario.T / accuracy.steps)
        if len(dt) > _LONGEST_DECIMAL:
            dt = f"{repr(scenario.T).removesuffix('.0')}/{accuracy.steps}"
        changes[f"Divide Δ by {accuracy.steps / scenario.steps:,.0f}"] = {"dt": dt}
    if accuracy.scheme:
        changes[f"Use {accuracy.scheme}"] = {"scheme": accuracy.scheme}
    note, ways = accuracy.note, []
    for label, fields in changes.items():
        try:
            attempt(fields)
        except InputError:
            note = (
                f"{note} That {'step' if 'dt' in fields else 'scheme'} is past this server's limit."
            )
        else:
            ways.append({"label": label, "fields": fields})
    return {"note": note, "ways": ways}
