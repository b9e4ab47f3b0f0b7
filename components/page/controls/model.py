"""The family, d, γ, σ, the drift and the start."""

import json

from dash import html

from ncps_core.families import FAMILIES

from ..elements import Element, div, element, field, plot, slider, text_input

_SIZES = [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 50, 75, 100, 150, 200]
_GAMMAS = [
    0,
    *(n / 20 for n in range(1, 20)),
    *(1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 5, 6, 7, 8),
]
_SIGMAS = [0, *(n / 20 for n in range(1, 20)), 1, *(n / 10 for n in range(11, 20)), 2, 2.25, 2.5, 3]


def label(words: str, symbol: str) -> list[object]:
    return [f"{words} ", html.Var(symbol)]


def _preview(key: str) -> Element:
    return div(
        plot(f"{key}-map", f"Heat map of {key}"), "preview", id=f"{key}-preview", hidden=True
    )


def _coefficient(key: str, name: list[object], stops: list[float]) -> Element:
    return field(key, name, text_input(key), slider(key, key, stops), _preview(key))


def _family() -> Element:
    """A text, as some families have numbers. assets/controls/family.js fills it from a list."""
    options = [
        element(
            html.Option,
            kind.title,
            value=name,
            data_about=kind.about,
            data_defaults=json.dumps(dict(kind.defaults)),
        )
        for name, kind in FAMILIES.items()
    ]
    choices = element(html.Select, options, id="families", aria_label="Choose a family")
    about = html.P(id="family-about", className="message")
    return field("family", "Family", text_input("family"), div(choices, "choices"), about)


def layout() -> Element:
    return div(
        [
            _family(),
            field("d", label("Particles", "d"), text_input("d"), slider("d", "d", _SIZES)),
            _coefficient("gamma", label("Repulsion", "γ"), _GAMMAS),
            _coefficient("sigma", label("Noise", "σ"), _SIGMAS),
            field(
                "drift", label("Drift", "b"), text_input("drift", placeholder="-x, sin(x) + i/d")
            ),
            field("x0", "Start", text_input("x0", placeholder="even(-1, 1)"), below=_preview("x0")),
        ],
        "group",
    )
