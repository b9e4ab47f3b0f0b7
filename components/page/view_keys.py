"""The keys of a link that set up the view, and the values that each can take."""

import math
from collections.abc import Collection

from ncps_core import SCHEMES, InputError
from ncps_core._dashboard import (
    DEFAULTS,
    KEYS,
    nearest_name,
    quoted,
    read_link,
    read_number,
    read_switch,
)

from ..lessons import LESSONS
from .controls.keys import CUSTOM_TEXT_LIMITS, SWITCH_FIELDS, TEXT_CONTROLS
from .ids import Id
from .panels.overlays import OVERLAYS
from .panels.playback import SPEEDS
from .panels.table import PANELS, SETTINGS, TABS
from .panels.trajectories import VIEWS

_HIDEABLE_PARTS = (
    *(key for key in DEFAULTS if key not in SWITCH_FIELDS),
    *("controls", "equation", "tabs", "transport", "lessons", "share", "look", "keys"),
    *(name for name in PANELS if name != Id.TRAJECTORIES),
)
_ONE_OF: dict[str, Collection[str]] = {
    "view": TABS,
    "theme": ("light", "dark"),
    Id.LAYOUT: ("overlay", "side"),
    Id.SPEED: SPEEDS,
    Id.LESSON: LESSONS,
    "full": PANELS,
    **{key: each.options for key, each in SETTINGS.items() if each.kind == "one of"},
}
_ANY_OF: dict[str, Collection[str]] = {
    "hide": _HIDEABLE_PARTS,
    "panels": PANELS,
    Id.OVERLAYS: OVERLAYS,
    Id.SHOW: VIEWS,
    Id.SCHEMES: SCHEMES,
    **{key: each.options for key, each in SETTINGS.items() if each.kind == "schemes"},
}
_SWITCHES = ("projector", "paused")
# The text that resets a key. Any other key is reset by empty text.
DEFAULT_VIEW = {
    "view": "live",
    Id.LAYOUT: "overlay",
    Id.SPEED: "1",
    **dict.fromkeys(_SWITCHES, "0"),
}


def _member(key: str, value: str, allowed: Collection[str]) -> str:
    if value not in allowed:
        raise InputError(
            "link",
            f"This link has {key} = {quoted(value)}.{nearest_name(value, allowed)} "
            f"The choices are {', '.join(allowed)}.",
        )
    return value


def _axes(text: str) -> list[float]:
    ends = [float(read_number(end, "axes")) for end in text.split(",", 4)] if text else []
    rising = all(
        0 < high - low < math.inf for low, high in zip(ends[::2], ends[1::2], strict=False)
    )
    if len(ends) not in (0, 2, 4) or not rising or min(ends[2:], default=1) <= 0:
        raise InputError(
            "link",
            f"This link has axes = {quoted(text)}. Give the lowest and the highest position, and "
            "if you like the smallest and the largest gap, above 0: axes=-5,5,0.01,2.",
        )
    return ends


def _ghost(text: str) -> str:
    read_link(text)  # its fields are checked when it runs, and any error shown beside the paths
    return text


_READERS = {"axes": _axes, "ghost": _ghost}


def view_value(key: str, text: str) -> object:
    if key in _ONE_OF:
        return text and _member(key, text, _ONE_OF[key])
    if key in _ANY_OF:
        return [_member(key, name.strip(), _ANY_OF[key]) for name in text.split(",") if name]
    if key in _SWITCHES:
        return read_switch(text or "1", key)
    if key in _READERS:
        return _READERS[key](text)
    if key in CUSTOM_TEXT_LIMITS and len(text) > (most := CUSTOM_TEXT_LIMITS[Id(key)]):
        raise InputError("link", f"This link's {key} is past the limit of {most} characters.")
    if key in TEXT_CONTROLS:
        return text
    keys = [*KEYS, *_ONE_OF, *_ANY_OF, *_SWITCHES, *_READERS, *TEXT_CONTROLS]
    raise InputError(
        "link", f"This link sets {quoted(key)}, which is not a setting.{nearest_name(key, keys)}"
    )
