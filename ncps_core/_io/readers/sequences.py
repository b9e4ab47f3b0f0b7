"""Evenly spaced lists as programs write them: `-1:0.5:1`, `linspace(-1, 1, 5)`, `seq(1, 3)`."""

import math
import re

import numpy as np

from ..._errors import InputError, quoted
from ..limits import Limits
from ..numbers import read_number_in_d
from .reading import Reading, Remarks, too_large

_PART = r"[^:,;=\[\]\n]+"
_ENDS = rf"(?P<low>{_PART}),(?P<high>{_PART})"
_FORMS = [
    rf"(?P<low>{_PART}):(?:(?P<step>{_PART}):)?(?P<high>{_PART})",
    rf"(?:linspace|LinRange)\({_ENDS},(?: ?num ?=)?(?P<count>{_PART})\)",
    rf"(?:seq|range)\({_ENDS}[,;] ?length(?:\.out)? ?=(?P<count>{_PART})\)",
    rf"seq\({_ENDS}(?:,(?: ?by ?=)?(?P<step>{_PART}))?\)",
    rf"arange\((?:(?P<low>{_PART}),)?(?P<stop>{_PART})(?:,(?P<step>{_PART}))?\)",
]
_AROUND = re.compile(r"(?:\w+ ?(?:=|<-) ?)?(?:np\.|numpy\.)?(?:\[(.*)\]'?|\((.*:.*)\)'|(.*?));?")
_LONGEST = 200
_ROUNDING = 1e-10  # of a step, so that 0:0.1:0.3 reaches its end


def _parts(text: str) -> dict[str, str]:
    around = _AROUND.fullmatch(text.strip()) if len(text) <= _LONGEST else None
    body = "".join(filter(None, around.groups())) if around else ""
    match = next(filter(None, (re.fullmatch(form, body) for form in _FORMS)), None)
    parts = {name: part for name, part in match.groupdict().items() if part} if match else {}
    # "Start: 1 2 3" is a list with a label, and "[1:3 -4]" has two entries.
    is_more = any(re.search(r"[\w)]\s+[-−]?[\w.]", part) for part in parts.values())
    is_label = re.fullmatch(r"(?!pi$)[^\W\d]\w*", parts.get("low", "").strip()) and ":" in body
    return {} if is_more or is_label else parts


def is_sequence(text: str) -> bool:
    return bool(_parts(text))


def read_sequence(text: str, field: str, d: int | None, limits: Limits) -> Reading | None:
    if not (parts := _parts(text)):
        return None
    numbers = {name: read_number_in_d(part, field, d) for name, part in parts.items()}
    low, step = numbers.get("low", 0.0), numbers.get("step", 1.0)
    end = numbers.get("high", numbers.get("stop", 0.0))
    count = 0.0
    if step and all(abs(number) <= 1e100 for number in numbers.values()):
        steps = max(min((end - low) / step, limits.d + 1), -1)
        reached = math.ceil(steps) if "stop" in numbers else math.floor(steps + _ROUNDING) + 1
        count = numbers.get("count", reached)
    if count > limits.d:
        raise too_large(field, limits)
    if count < 1 or count % 1:
        raise InputError(
            field, f"{field} = {quoted(text.strip())} gives no list. Check its ends and its step."
        )
    if "count" in numbers:
        return Reading(np.linspace(low, end, int(count)), Remarks(version=2))
    return Reading(low + step * np.arange(count), Remarks(version=2))
