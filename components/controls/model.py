"""d, γ, σ, the drift and the start."""

from dash import html

from ..parts import Element, div, field, plot, slider, text_input

_SIZES = [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 50, 75, 100, 150, 200]
_GAMMAS = [0.05, 0.1, 0.25, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4, 8]
_SIGMAS = [0, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3]


def label(words: str, symbol: str) -> list[object]:
    return [f"{words} ", html.Var(symbol)]


def _preview(key: str) -> Element:
    return div(
        plot(f"{key}-map", f"Heat map of {key}"), "preview", id=f"{key}-preview", hidden=True
    )


def layout() -> Element:
    return div(
        [
            field("d", label("Particles", "d"), text_input("d", True), slider("d", "d", _SIZES)),
            *(
                field(
                    key,
                    label(words, symbol),
                    text_input(key, True),
                    slider(key, key, stops),
                    _preview(key),
                )
                for key, words, symbol, stops in (
                    ("gamma", "Repulsion", "γ", _GAMMAS),
                    ("sigma", "Noise", "σ", _SIGMAS),
                )
            ),
            field(
                "drift", label("Drift", "b"), text_input("drift", placeholder="-x, sin(x) + i/d")
            ),
            field("x0", "Start", text_input("x0", placeholder="even(-1, 1)"), below=_preview("x0")),
        ],
        "group",
    )
