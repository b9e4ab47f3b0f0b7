"""The chosen scheme's step, its source, and what we changed."""

from dash import dcc, html

from ncps_core import Scheme

from ..parts import Element, div


def this_scheme(scheme: Scheme) -> list[Element]:
    formula = dcc.Markdown(f"$$\n{scheme.formula}\n$$", mathjax=True)
    return [
        html.P(
            [html.B(f"{scheme.title}. "), "One step from x, with repulsion F and noise n = σ·ΔW:"]
        ),
        div(formula, "formula", tabIndex=0, role="group", aria_label="The step"),
        html.P([html.B("Source. "), scheme.source]),
        html.P([html.B("What we changed. "), scheme.changes]),
    ]
