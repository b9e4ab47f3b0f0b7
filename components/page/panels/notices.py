"""Diagnostics as the page gets them. assets/panels/notices.js shows them."""

import math
from collections.abc import Callable

from dash import html

from ncps_core import Diagnostic, InputError, Scenario
from ncps_core._dashboard import concern_of, remedy_of

from ..elements import Element, div

_LONGEST_DECIMAL = 9  # characters; past that, a fraction is easier to read
_CONCERNS = {"paths": "Single paths only", "gaps": "The gaps", "spread": "The whole run"}


def notices(name: str, notes_id: str, job: str | None = None) -> Element:
    """The place for the warnings with their ways out, and for the routine remarks."""
    parts = [
        div(None, "words", id=f"{name}-words", role="status"),
        div(None, "tools", id=f"{name}-ways"),
    ]
    strip = div(parts, "notice", id=f"{name}-notice", hidden=True)
    return div([strip, html.Ul(id=notes_id, className="notes")], "notices", data_job=job)


def estimate(error: float) -> str:
    if not math.isfinite(error):
        return "cannot tell"
    if error < 1e-4:
        return "< 0.01%"
    rounded = float(f"{error:.2g}")
    return f"{100 * rounded:.3g}%" if rounded < 10 else "≥ 1,000%"


def for_page(
    diagnostic: Diagnostic, scenario: Scenario, attempt: Callable[[dict[str, str]], object] | None
) -> dict[str, object]:
    """`Diagnostic` in assets/types.d.ts.

    `attempt` refuses the fields that are past a limit. Without it, no button is offered.
    """
    remedy, changes = remedy_of(diagnostic), {}
    if remedy.grid:
        dt = repr(remedy.grid.dt)
        if len(dt) > _LONGEST_DECIMAL:
            dt = f"{repr(scenario.T).removesuffix('.0')}/{remedy.grid.steps}"
        changes[f"Divide Δ by {2**remedy.halvings:,}"] = {"dt": dt}
    if remedy.scheme:
        changes[f"Use {remedy.scheme}"] = {"scheme": remedy.scheme}
    text, ways = diagnostic.text, []
    for label, fields in changes.items():
        if attempt is None:
            break
        try:
            attempt(fields)
        except InputError:
            text += f" That {'step' if 'dt' in fields else 'scheme'} is past this server's limit."
        else:
            halvings = remedy.halvings if "dt" in fields else 0
            ways.append({"label": label, "fields": fields, "halvings": halvings})
    return {
        "code": diagnostic.code,
        "level": diagnostic.level,
        "text": text,
        "concern": _CONCERNS[concern_of(diagnostic)],
        "ways": ways,
    }
