"""The lists of keys that the browser needs. It keeps no copy of them."""

from collections.abc import Sequence

from ncps_core._dashboard import DEFAULTS

from ...server.scenarios import TABLE_FIELDS
from ..ids import Id
from ..panels.table import SETTINGS

SWITCH_FIELDS = ("milstein",)
CUSTOM_TEXT_LIMITS = {Id.TITLE: 100, Id.QUESTION: 300}  # in characters
TEXT_CONTROLS = (*SETTINGS, *CUSTOM_TEXT_LIMITS)
VIEW_CONTROLS = (Id.SPEED, Id.LAYOUT, Id.OVERLAYS, Id.SHOW, Id.SCHEMES, *TEXT_CONTROLS)


def page_keys() -> dict[str, Sequence[str]]:
    return {
        "fields": list(DEFAULTS),
        "lists": (Id.OVERLAYS, Id.SHOW, Id.SCHEMES),
        "tables": TABLE_FIELDS,
        "controls": VIEW_CONTROLS,
        # A link with one of these keys of the view is written as version 2.
        "ofVersion2": (Id.SHOW, "panels", "full", "axes", "ghost", *CUSTOM_TEXT_LIMITS),
    }
