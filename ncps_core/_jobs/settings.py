"""The NCPS_* variables that are whole numbers. docs/hosting.md says what each one does."""

import os

from .._errors import whole_number
from .._io.limits import Limits
from .._io.text.numbers import read_whole_number
from .threads import thread_count

# The default, the least and the most.
NUMBERS = {
    "NCPS_PORT": (8050, 1, 65535),
    "NCPS_WORKERS": (2, 1, 64),
    "NCPS_THREADS": (8, 1, 256),
    "NCPS_MAX_D": (Limits.d, 2, 10_000),
    "NCPS_MAX_STEPS": (Limits.steps, 1, 10**12),
    "NCPS_MAX_UPLOAD_MB": (Limits.file_bytes >> 20, 1, 2048),
    "NCPS_MAX_FORMULA": (Limits.formula_characters, 1, 10_000),
    "NCPS_MAX_PATHS": (20_000, 1, 10**6),
    "NCPS_MAX_REQUEST_SECONDS": (10, 1, 3600),
    "NCPS_MAX_STUDY_SECONDS": (600, 1, 10**7),
    "NCPS_STUDY_SLOTS": (min(thread_count(None), 4), 1, 256),
    "NCPS_IN_FLIGHT": (16, 1, 1024),
    "NCPS_MAX_WAIT_SECONDS": (30, 1, 10**7),
    "NCPS_CACHE_MB": (512, 1, 2**20),
}


def setting(name: str) -> int:
    default, least, most = NUMBERS[name]
    text = os.environ.get(name, "").strip()
    return whole_number(name, read_whole_number(text, name), least, most) if text else default
