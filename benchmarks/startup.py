"""From the command to a served page, and to moving paths, beside the last release."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import requests

from ncps_core import SCHEMES
from tests.page.dashboard import chromium
from tests.processes import Server, wait_until

from .measure import table
from .release import RELEASE, ROOT, released_source

_MOVES = "Number(document.getElementById('scrub')?.value) > 0"


def _start(browser: Any, source: Path, cache: Path) -> list[float]:
    with tempfile.TemporaryDirectory() as folder, browser.new_page() as page:
        began = time.perf_counter()
        with Server(Path(folder), cwd=source, NCPS_CACHE_DIR=cache) as server:
            requests.get(server.url, timeout=60).raise_for_status()
            served = time.perf_counter() - began
            page.goto(server.url)
            wait_until(lambda: page.evaluate(_MOVES))
            moving = time.perf_counter() - began
            for scheme in SCHEMES:  # so that the next start finds them all in the cache
                server.post("chunk", fields={"scheme": scheme}).raise_for_status()
            return [served, moving]


def _starts(browser: Any, release: Path) -> Iterator[list[object]]:
    for name, source in ((RELEASE, release), ("this", ROOT)):
        with tempfile.TemporaryDirectory() as cache:
            for state in ("empty", "full"):
                yield [name, state, *_start(browser, source, Path(cache))]


def main() -> None:
    head = ["Version", "Cache", "Seconds from the command to a page", "To moving paths"]
    with chromium() as browser, released_source() as release:
        table("Starts", head, _starts(browser, release))
