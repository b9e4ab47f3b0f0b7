"""Captions: a saved picture must give its own parameters and warnings."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ncps_core import Diagnostic, InputError, ParticleSystem, Run, Study
from ncps_core._dashboard import reference_error_words, study_words

from ..figures.style import Figure

_NO_BREAK = "\N{NO-BREAK SPACE}"
_ERROR = "The strong error is the root mean square of a path's largest distance from the reference."
_MEASURES = {
    "errors": _ERROR,
    "times": _ERROR,
    "crossings": "The share of paths on which some step changed the order of the particles.",
    "bias": "The bias of E‖X(T)‖², as a share of its exact value.",
}
_OPEN_MARKERS = (
    "Distrust an open marker: a few paths make it, or it is near the reference's own error."
)


class Caption(NamedTuple):
    facts: list[str]
    warnings: list[str]

    def lines(self, width: int) -> list[tuple[str, bool]]:
        """Each with whether it warns. A symbol stays on the line of its value."""
        return [
            (line.replace(_NO_BREAK, " "), warns)
            for warns, sentences in ((False, self.facts), (True, self.warnings))
            for sentence in sentences
            for line in textwrap.wrap(
                sentence.replace(" = ", f"{_NO_BREAK}={_NO_BREAK}"), width, break_on_hyphens=False
            )
        ]


def caption_of(facts: list[str], said: Sequence[tuple[Diagnostic, str]]) -> Caption:
    """`said` has each diagnostic with its text here. Routine remarks go among the facts."""
    remarks, warnings = (
        list(dict.fromkeys(text for each, text in said if each.level == level))
        for level in ("info", "warning")
    )
    return Caption(facts + remarks, warnings)


def as_text(values: Mapping[str, str]) -> str:
    return ", ".join(f"{key} = {text}" for key, text in values.items())


def in_common(every: Sequence[Mapping[str, str]]) -> dict[str, str]:
    return {
        key: text for key, text in every[0].items() if all(one.get(key) == text for one in every)
    }


def system_of(result: Run | Study) -> ParticleSystem:
    if result.system is None:
        raise InputError(
            "result",
            "This result has lost its system, as one with a lambda does when it is pickled. "
            "Give it back with dataclasses.replace(result, system=system).",
        )
    return result.system


def study_caption(study: Study, view: str, figure: Figure) -> Caption:
    reference = (
        f"Bars are 95% intervals. The reference has Δ = {study.reference_dt:.4g}, and its own "
        f"error is {reference_error_words(study.reference_error)}."
    )
    facts = [as_text(study_words(study)) + ".", _MEASURES[view], reference]
    if any(trace["meta"]["doubtful"] for trace in figure["data"]):
        facts.append(_OPEN_MARKERS)
    return caption_of(facts, [(each, each.text) for each in study.diagnostics])


def captioned(study: Study, view: str, figure: Figure) -> Figure:
    """For the page, which adds the caption when the figure is saved."""
    return figure | {"caption": study_caption(study, view, figure)._asdict()}
