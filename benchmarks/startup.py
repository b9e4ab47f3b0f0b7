"""From the command to a served page."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import requests

from tests.processes import Server

from .measure import table


def _starts(folder: Path) -> Iterator[list[object]]:
    server = Server(folder, NCPS_CACHE_DIR=folder / "empty")
    for name in ("the first, which compiles", "the second", "the third"):
        began = time.perf_counter()
        with server:
            requests.get(server.url, timeout=60).raise_for_status()
            yield [name, time.perf_counter() - began, "Compiling" in server.log]
        server.log_path.unlink()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table("Starts", ["", "Seconds", "Says that it compiles"], _starts(Path(folder)))
