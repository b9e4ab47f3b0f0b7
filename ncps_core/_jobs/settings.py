"""The NCPS_* variables. docs/hosting.md says what each one does."""

import contextlib
import os
import re

from .._errors import InputError, nearest_name, whole_number
from .._io.limits import Limits
from .._io.numbers import read_whole_number
from .._run.threads import thread_count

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
_TEXTS = ("NCPS_HOST", "NCPS_URL_PREFIX", "NCPS_CACHE_DIR", "NCPS_REDIS_URL")
# Kubernetes makes these for a service named ncps, or ncps-anything.
_SERVICE_LINK = re.compile(r"NCPS_(\w+_)?(SERVICE_\w+|PORT_\d+_\w+)=|NCPS_(\w+_PORT=|PORT=\w+://)")


def _is_service_link(name: str) -> bool:
    return bool(_SERVICE_LINK.match(f"{name}={os.environ.get(name, '')}"))


def setting(name: str) -> int:
    """The checked value of the environment variable `name`, a key of `NUMBERS`, or its default.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.setting("NCPS_PORT")
        8050
    """
    default, least, most = NUMBERS[name]
    text = "" if _is_service_link(name) else os.environ.get(name, "").strip()
    value: object = text or default
    with contextlib.suppress(InputError):  # its message would suggest fractions
        value = read_whole_number(text, name)
    return whole_number(name, value, least, most)


def check_settings() -> None:
    """Refuse an unknown NCPS_* variable or a bad number, even one that this program never reads.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.check_settings()  # raises `InputError` if there is one
    """
    known = [*NUMBERS, *_TEXTS]
    for name in os.environ:
        if not name.startswith("NCPS_") or _is_service_link(name):
            continue
        if name not in known:
            raise InputError(name, f"{name} is not a setting.{nearest_name(name, known)}")
        if name in NUMBERS:
            setting(name)
