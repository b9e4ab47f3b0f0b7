"""Lists and matrices in text. Every way to split it is tried, and `choose` takes one."""

import re

import numpy as np

from ..._errors import Ambiguous, InputError
from ..limits import Limits
from ..numbers import read_number_in_d
from .cells import read_cells
from .choice import choose, fitting, refusal
from .consoles import unwrapped
from .reading import CellError, Dialect, Rank, Reading, Remarks, TooLarge
from .sequences import is_sequence, read_sequence
from .splitting import splittings

SORTED = re.compile(r"(?s)\s*+(?:np\.)?sort(?:ed)?\((.*)\)\s*+")
_FACTOR = r"[-−]?(?:[\w.]++(?:(?<=\de)-\d++)?|\w*+\([^():,]*+\))(?:\^-?[\d.]++)?"
_SCALED = re.compile(
    rf"(?s)(?:(?P<times>{_FACTOR}) ?\.?\* ?)?(?P<list>[\w.]*+[(\[].*?[)\]])"
    rf"(?: ?\.?(?P<operator>[*/]) ?(?P<by>{_FACTOR}))?\s*+"
)


def check_opening(text: str, field: str, limits: Limits) -> None:
    """Refuse a table whose first part is too large already, before all of it is decoded."""
    for opening, closing in ("[]", "{}"):
        text += closing * (text.count(opening) - text.count(closing))
    try:
        text, _ = unwrapped(text, field)
        list(splittings(text, Dialect(field, limits)))
    except TooLarge:
        raise
    except InputError:
        pass  # it may be the cut


def _scaling(text: str) -> re.Match[str] | None:
    match = _SCALED.fullmatch(text) if len(text) < 10**5 else None
    if not match or not (match["times"] or match["by"]):
        return None
    is_bracketed = re.fullmatch(r"(?s)(?:(?:np\.)?array\()?\[.*\]\)?|c\([^()]*\)", match["list"])
    return match if is_bracketed or is_sequence(match["list"]) else None


def is_list_formula(text: str) -> bool:
    """Whether the text is a range, or a list that is sorted or scaled."""
    return bool(is_sequence(text) or SORTED.fullmatch(text) or _scaling(text))


def _operand(text: str, field: str, d: int | None, limits: Limits, typed: bool) -> Reading:
    """A list that is yet to be scaled or sorted, so its readings are no choices for the whole."""
    try:
        return read_table(text, field, d, limits, typed)
    except Ambiguous as error:
        raise Ambiguous(field, str(error)) from None


def _scaled(match: re.Match[str], field: str, d: int | None, limits: Limits) -> list[Reading]:
    text = re.sub(r"\A\((.*:.*)\)\Z", r"\1", match["list"])
    inner = _operand(text, field, None if "[" in text else d, limits, typed=True)
    times, by = (read_number_in_d(match[name] or "1", field, d) for name in ("times", "by"))
    with np.errstate(all="ignore"):
        values = (
            times * inner.values / by if match["operator"] == "/" else times * inner.values * by
        )
    if not np.isfinite(values).all():
        raise InputError(field, f"{field}: its factor gives values that are not finite.")
    readings = [Reading(values, inner.remarks + Remarks(version=3))]
    copies = match["times"] or match["by"]
    is_python = match[0].count("*") == 1 and "/" not in match[0] and match["list"][0] == "["
    if is_python and re.fullmatch(r"\d+|d", copies) and values.ndim < 2 and times * by <= limits.d:
        rank = Rank.FALLBACK if values.ndim else Rank.USUAL
        repeated = Remarks(version=3, rank=rank, label="repeated, as in Python")
        readings.append(Reading(np.tile(inner.values, int(times * by)), repeated))
    return readings


def read_table(text: str, field: str, d: int | None, limits: Limits, typed: bool) -> Reading:
    """The one reading of the text that suits the field, and d if that is known."""
    if field == "x0" and (match := SORTED.fullmatch(text)) and "sort" not in match[1]:
        inner = _operand(match[1], field, d, limits, typed)
        values = np.sort(inner.values, None).reshape(inner.values.shape)
        return Reading(values, inner.remarks + Remarks(version=3))
    if match := _scaling(text):
        return choose(_scaled(match, field, d, limits), field, d, limits)
    text, wrappers = unwrapped(text, field)
    if sequence := read_sequence(text, field, d, limits):
        return choose([sequence.after(wrappers)], field, d, limits)
    readings, failures = [], []
    for rows, dialect, remarks in splittings(text, Dialect(field, limits, d, typed)):
        try:
            readings.append(read_cells(rows, dialect).after(wrappers + remarks))
        except CellError as failure:
            failure.readings = [reading.after(wrappers + remarks) for reading in failure.readings]
            failures += [] if remarks.label else [failure]
    usual = [reading for reading in readings if reading.remarks.rank < Rank.OFFERED]
    deepest = max(failures, key=lambda failure: failure.depth, default=None)
    fits = [reading for reading in fitting(usual, field, d) if not reading.remarks.rank]
    if deepest and not fits and (deepest.ways or not usual):
        raise refusal(deepest)
    return choose(readings, field, d, limits)
