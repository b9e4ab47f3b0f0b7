"""Δ, T, the seed and the two schemes."""

from ncps_core import SCHEMES

from ..elements import Element, button, choice, div, explain, field, slider, text_input
from ..ids import message_of
from .model import label

_STEPS = [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1]


def _schemes(key: str, titles: dict[str, str]) -> Element:
    return choice(key, titles, aria_describedby=message_of(key))


def layout() -> Element:
    titles = {name: scheme.title for name, scheme in SCHEMES.items()}
    return div(
        [
            field("dt", label("Step", "Δ"), text_input("dt"), slider("dt", "the step", _STEPS)),
            field("T", label("Until", "T"), text_input("T")),
            field("seed", "Seed", text_input("seed"), button("New seed", "newSeed")),
            field("scheme", "Scheme", _schemes("scheme", titles)),
            field("compare", "Against", _schemes("compare", {**titles, "none": "Nothing"})),
            div(
                [
                    button("Halve Δ", "refine", 2),
                    button("Run", "run", css="primary", id="run"),
                    explain("the-steps", "the steps and the scheme"),
                ],
                "inputs",
            ),
        ],
        "group",
    )
