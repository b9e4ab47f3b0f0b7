"""What the commands that work in batches share: the engine, the cache, the bar and Ctrl-C."""

import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import NamedTuple

import click

from .._folders import cache_folder
from .._jobs.cluster import engine_with_timeout, redis_url
from .._jobs.engines import BatchCache, Engine, LocalEngine
from .._jobs.folder_cache import FolderCache
from .._jobs.settings import setting
from .._model.system import ParticleSystem
from .._progress import Report
from .._run.threads import thread_count
from .._run.warm_up import warm_up
from .._terminal import spelled
from .options import INTERRUPTED, Callback, late_bar, tell

cache_option: Callable[[Callback], Callback] = click.option(
    "--cache/--no-cache", default=True, help="Reuse finished batches, or compute all anew."
)


class Workings(NamedTuple):
    """The last arguments of `run_batches`."""

    engine: Engine
    progress: Report
    cancel: threading.Event
    cache: BatchCache | None


@contextlib.contextmanager
def batch_work(
    title: str, system: ParticleSystem, schemes: Sequence[str], threads: int | None, cache: bool
) -> Iterator[Workings]:
    """Within it, Ctrl-C only sets `cancel`."""
    kept = (
        FolderCache(cache_folder() / "results", setting("NCPS_CACHE_MB") << 20) if cache else None
    )
    if url := redis_url():
        in_flight, patience = setting("NCPS_IN_FLIGHT"), setting("NCPS_MAX_WAIT_SECONDS")
        engine: Engine = engine_with_timeout(url, in_flight, patience, reuse=cache)
    else:
        engine = LocalEngine(thread_count(threads))
        warm_up(tell, schemes, [system.family.name], system.d)
    cancel = threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: cancel.set())
    try:
        with late_bar(title) as show:
            yield Workings(engine, show, cancel, kept)
    except CancelledError as cancelled:
        tell(str(cancelled))
        raise SystemExit(INTERRUPTED) from None
    finally:
        signal.signal(signal.SIGINT, previous)


def table_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    encoding = sys.stdout.encoding or "utf-8"  # the columns must line up once Δ is spelled out
    cells = [[spelled(cell, encoding) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths, strict=True)).rstrip() for row in cells]
