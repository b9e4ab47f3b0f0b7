"""Diagnostics in the form that `frontend` has promised: the error apart from the other notes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .diagnostic import Diagnostic, remedy_of, texts
from .of_run import TOUCH_CODES, VERDICT_CODES
from .of_step import ERROR_CODES


@dataclass(frozen=True)
class Accuracy:
    """A run's error estimate, and what to try if it is too large.

    Attributes:
        error: a share of the particles' spread; NaN if no path was checked.
        note: a sentence, if that is too much.
        steps: a number of steps that should do.
        scheme: a scheme that should do.

    Example:
        >>> from ncps_core import Scenario
        >>> from ncps_core.frontend import run_chunk
        >>> run_chunk(Scenario.parse({"d": "50", "dt": "0.1"})).tracks[0].accuracy.scheme
        'neighbour-implicit'
    """

    error: float
    note: str | None = None
    steps: int | None = None
    scheme: str | None = None


UNCHECKED = Accuracy(math.nan)


def accuracy_of(error: float, diagnostics: Sequence[Diagnostic]) -> Accuracy:
    for each in diagnostics:
        if each.code in ERROR_CODES:
            remedy = remedy_of(each)
            return Accuracy(
                error, each.text, remedy.grid.steps if remedy.grid else None, remedy.scheme
            )
    return UNCHECKED if math.isnan(error) else Accuracy(error)


def other_notes(diagnostics: Sequence[Diagnostic]) -> tuple[str, ...]:
    """What happened on the paths. `Scenario.notes` and `Verdict.notes` have the rest."""
    elsewhere = (*ERROR_CODES, *VERDICT_CODES, *TOUCH_CODES, "step-rounded")
    return texts(each for each in diagnostics if each.code not in elsewhere)
