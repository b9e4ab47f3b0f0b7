"""The chosen scheme's step, its source, and what we changed."""

from dash import html

from ncps_core import Scheme

from ..elements import Element, div, maths


def this_scheme(scheme: Scheme) -> list[Element]:
    return [
        html.P(
            [html.B(f"{scheme.title}. "), "One step from x, with repulsion F and noise n = σ·ΔW:"]
        ),
        div(maths(scheme.formula), "formula", tabIndex=0, role="group", aria_label="The step"),
        html.P([html.B("Source. "), scheme.source]),
        html.P([html.B("What we changed. "), scheme.changes]),
    ]
