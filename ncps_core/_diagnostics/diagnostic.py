"""The one kind of message about a run or a study."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from .wording import CONCERNS, Remedy, worded


class AccuracyWarning(UserWarning):
    """A run has a diagnostic of the level "warning": it is far off, or may be.

    Example:
        >>> import warnings
        >>> from ncps_core import AccuracyWarning
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", AccuracyWarning)  # a doubtful run now raises
    """


@dataclass(frozen=True)
class Diagnostic:
    """One thing to know about a run or a study.

    Attributes:
        code: what it is about. A program should test this, since the text may be reworded.
        text: whole sentences, with what to try where something would help.
        level: "warning" if the result is wrong or may be; "info" for a routine remark.

    Example:
        >>> from ncps_core import ParticleSystem, simulate
        >>> run = simulate(ParticleSystem([0, 0]), scheme="neighbour-implicit")
        >>> [(each.level, each.code) for each in run.diagnostics]
        [('info', 'implicit-start')]
    """

    code: str
    text: str
    level: Literal["warning", "info"]
    _data: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    _remedy: Remedy = field(default=Remedy(), repr=False)


def warning(code: str, remedy: Remedy | None = None, **data: Any) -> Diagnostic:
    remedy = remedy or Remedy()
    return Diagnostic(code, worded(code, data, remedy), "warning", data, remedy)


def info(code: str, **data: Any) -> Diagnostic:
    return Diagnostic(code, worded(code, data, Remedy()), "info", data)


def remedy_of(diagnostic: Diagnostic) -> Remedy:
    return diagnostic._remedy


def data_of(diagnostic: Diagnostic) -> Mapping[str, Any]:
    return diagnostic._data


def concern_of(diagnostic: Diagnostic) -> str:
    """What a warning puts in doubt: single "paths", the "gaps", or the "spread" and so all."""
    return CONCERNS.get(diagnostic.code, "spread")


def warnings_first(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    """Without repeats, and otherwise in their order."""
    return tuple(sorted(dict.fromkeys(diagnostics), key=lambda each: each.level != "warning"))


def labelled(diagnostic: Diagnostic) -> str:
    """For plain text, which has no other way to make a warning stand out."""
    return f"Warning: {diagnostic.text}" if diagnostic.level == "warning" else diagnostic.text


def texts(diagnostics: Iterable[Diagnostic]) -> tuple[str, ...]:
    return tuple(each.text for each in diagnostics)
