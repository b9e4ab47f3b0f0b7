"""The lists of keys that the browser needs. It keeps no copy of them."""

from collections.abc import Sequence

from ncps_core._dashboard import DEFAULTS

from ...server.scenarios import TABLE_FIELDS
from ..ids import Id
from ..panels.trajectories import PANELS

SWITCH_FIELDS = ("milstein",)
LAB_CONTROLS = (Id.DTS, Id.PATHS, Id.STUDY_SEED, Id.TARGET_ERROR)
CUSTOM_TEXT_LIMITS = {Id.TITLE: 100, Id.QUESTION: 300}  # in characters
TEXT_CONTROLS = (*LAB_CONTROLS, Id.ENSEMBLE, *CUSTOM_TEXT_LIMITS)
VIEW_CONTROLS = (Id.SPEED, Id.LAYOUT, Id.OVERLAYS, Id.SHOW, Id.SCHEMES, *TEXT_CONTROLS)


def page_keys() -> dict[str, Sequence[str]]:
    return {
        "fields": list(DEFAULTS),
        "switches": SWITCH_FIELDS,
        "tables": TABLE_FIELDS,
        # These change only how a study is shown. Any other field starts a new one.
        "notInStudy": ("dt", "seed", "scheme", "compare"),
        "controls": VIEW_CONTROLS,
        "lab": LAB_CONTROLS,
        "panels": list(PANELS),
        # A link with one of these keys of the view is written as version 2.
        "ofVersion2": (Id.SHOW, "panels", "full", "axes", "ghost", *CUSTOM_TEXT_LIMITS),
    }
