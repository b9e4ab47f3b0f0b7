"""The server's settings, from NCPS_* variables, checked once at the start."""

import logging
import os
import re
from dataclasses import dataclass

from ncps_core import InputError
from ncps_core._dashboard import Limits, check_settings, quoted, redis_url, setting

_log = logging.getLogger("ncps")
# Once a proxy had stripped such a prefix, we would strip it again from a path of our own.
_RESERVED_PATHS = re.compile(r"api|healthz|(assets|manual|_(dash|reload|favicon)[^/]*)(/.*)?")


@dataclass(frozen=True)
class Settings:
    prefix: str  # empty, or "/ncps/" without its last slash
    limits: Limits
    max_paths: int
    request_seconds: int
    study_seconds: int
    study_slots: int
    threads: int
    in_flight: int
    cache_bytes: int
    redis_url: str | None

    @staticmethod
    def from_environment() -> Settings:
        check_settings()
        prefix = os.environ.get("NCPS_URL_PREFIX", "").strip().strip("/")
        if not re.fullmatch(r"((?!\.)([\w.~@+-]|%[0-9A-Fa-f]{2})+/?)*+", prefix, re.ASCII):
            raise InputError(
                "NCPS_URL_PREFIX",
                f"NCPS_URL_PREFIX = {quoted(prefix)} must be a path such as /maths/ncps/.",
            )
        if _RESERVED_PATHS.fullmatch(prefix):
            _log.warning(
                "NCPS_URL_PREFIX = %s is also a path of the page, so a proxy must not strip it.",
                quoted(prefix),
            )
        return Settings(
            prefix=prefix and f"/{prefix}",
            limits=Limits(
                d=setting("NCPS_MAX_D"),
                steps=setting("NCPS_MAX_STEPS"),
                formula_characters=setting("NCPS_MAX_FORMULA"),
                file_bytes=setting("NCPS_MAX_UPLOAD_MB") << 20,
            ),
            max_paths=setting("NCPS_MAX_PATHS"),
            request_seconds=setting("NCPS_MAX_REQUEST_SECONDS"),
            study_seconds=setting("NCPS_MAX_STUDY_SECONDS"),
            study_slots=setting("NCPS_STUDY_SLOTS"),
            threads=setting("NCPS_THREADS"),
            in_flight=setting("NCPS_IN_FLIGHT"),
            cache_bytes=setting("NCPS_CACHE_MB") << 20,
            redis_url=redis_url(),
        )
