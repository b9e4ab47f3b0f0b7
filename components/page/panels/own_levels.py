"""The field of Distributions for a user's own levels, and what is said of them."""

import functools

from dash import html

from ncps_core import InputError
from ncps_core._dashboard import Limits, read_levels

from ...figures.spectra import OwnLevels, own_levels
from ...figures.style import Floats
from ...server.scenarios import LEVELS, Scenarios
from ..elements import Element, button, div, explain, field, text_input
from .declaration import Answer, Setting

SETTING = Setting(LEVELS, "Your levels", "Paste eigenvalues", since=3)
_SUMMARY = "levels-summary"
_MOST_TYPED = 3000  # characters, so that a link can carry them


def layout() -> Element:
    tools = [
        button("File…", "chooseFile", LEVELS, aria_label="File of your levels"),
        button("Clear", "clearLevels", aria_label="Clear your levels"),
        explain("your-levels", "your levels"),
    ]
    control = text_input(LEVELS, SETTING.placeholder)
    summary = div(None, "result", id=_SUMMARY, aria_live="polite")
    return div([field(LEVELS, SETTING.label, control, div(tools, "inputs")), summary], "own-levels")


def text_in(question: Answer) -> str:
    """Whole, since a list that was cut short would give wrong numbers."""
    return str(question.get(LEVELS) or "").strip()


def values_of(scenarios: Scenarios, limits: Limits, text: str) -> Floats:
    """The text names an uploaded table, or is a typed list."""
    if (table := scenarios.table(LEVELS, text)) is not None:
        return table
    if len(text) > _MOST_TYPED:
        raise InputError(
            LEVELS, f"levels is past the limit of {_MOST_TYPED:,} characters. Paste or load them."
        )
    only, *others = read_levels(text.encode(errors="replace"), limits)
    if others or only.remarks:
        raise InputError(
            LEVELS, "levels is not a plain list. Paste it or load it, to see how it is read."
        )
    return only.values


@functools.lru_cache(maxsize=32)
def analysed(scenarios: Scenarios, limits: Limits, text: str) -> OwnLevels:
    """A million levels take seconds, and each poll shows them. A table's name is its hash."""
    return own_levels(values_of(scenarios, limits, text))


def summary(own: OwnLevels | None) -> dict[str, list[Element]]:
    """For an answer's `contents`."""
    if not own:
        return {_SUMMARY: []}
    doubts = [html.P(doubt, className="doubt") for doubt in own.doubts]
    return {_SUMMARY: [html.P(own.summary), *doubts]}
