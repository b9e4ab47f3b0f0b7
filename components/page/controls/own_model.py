"""Matrices from files, ready-made shapes, and noise that depends on position."""

from dash import html

from ..elements import Element, button, checklist, disclosure, div
from ..ids import message_of

SHAPES = {
    ("gamma", "Repulsion γ"): {
        "Nearest neighbours": "neighbours(1)",
        "Decay with |i − j|": "decay(1, 1)",
    },
    ("sigma", "Noise σ"): {
        "Equally correlated": "correlated(1, 0.5)",
        "Depends on position": "sqrt(1 + x^2)/2",
    },
    ("x0", "Start"): {
        "Two clusters": "clusters(6, 1)",
        "All at one point": "0",
        "Even": "",
        "Equilibrium": "equilibrium",
    },
}


def layout() -> Element:
    sections = []
    for (key, title), shapes in SHAPES.items():
        chips = [button(name, "setFields", {key: text}) for name, text in shapes.items()]
        load = button("File…", "chooseFile", key, aria_label=f"File for {title}")
        sections += [html.H2(title), div([load, *chips], "chips")]
    return disclosure(
        "Your own model",
        [
            html.P(
                "Type a list or a matrix such as [0 1; 1 0] into a field, or paste one from a "
                "spreadsheet, from LaTeX, or as Python, MATLAB, R, Julia or Mathematica print it. "
                "Or load a file: CSV, .xlsx, .ods, .xls, .npy, .npz, .mat or .mtx. "
                "Formulas work too: 1/d for γ, sqrt(1 + x^2) for σ, i/d for the start. "
                "“equilibrium” as the start is a new draw for each seed, from the law that the "
                "particles settle into. Dyson and Wishart then need a drift such as -x."
            ),
            *sections,
            checklist("milstein", {"1": "Milstein term, where σ has x"}),
            div(None, "message", id=message_of("milstein")),
        ],
        id="own-model",
    )
