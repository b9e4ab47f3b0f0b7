"""The lists of keys that the browser needs. It keeps no copy of them."""

from ncps_core._dashboard import DEFAULTS

from ...lessons import measuring
from ...server.scenarios import TABLE_FIELDS
from ..ids import Id
from ..panels.table import SETTINGS, link_versions

SWITCH_FIELDS = ("milstein",)
CUSTOM_TEXT_LIMITS = {Id.TITLE: 100, Id.QUESTION: 300}  # in characters
TEXT_CONTROLS = (*SETTINGS, *CUSTOM_TEXT_LIMITS)
VIEW_CONTROLS = (Id.SPEED, Id.LAYOUT, Id.OVERLAYS, Id.SHOW, Id.SCHEMES, *TEXT_CONTROLS)


def page_keys() -> dict[str, object]:
    versions = dict.fromkeys((Id.SHOW, "panels", "full", "axes", "ghost", *CUSTOM_TEXT_LIMITS), 2)
    versions |= link_versions() | {f"{Id.LESSON}={name}": 3 for name in measuring.LESSONS}
    ticked = [key for key, each in SETTINGS.items() if each.kind == "schemes"]
    return {
        "fields": list(DEFAULTS),
        "lists": (Id.OVERLAYS, Id.SHOW, Id.SCHEMES, *ticked),
        "tables": TABLE_FIELDS,
        "controls": VIEW_CONTROLS,
        # A link with one of these keys of the view, or `key=value`, has at least this version.
        "versions": {name: version for name, version in versions.items() if version > 1},
    }
