"""Progress bars, and the points at which long work can be paused."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

from ._errors import InputError, quoted

Report = Callable[[float], None]
Progress = Report | bool | None
_pause: ContextVar[Callable[[], None]] = ContextVar("pause", default=lambda: None)


def may_pause() -> None:
    """For a long loop that has no `progress`. Call it where no lock is held."""
    _pause.get()()


@contextlib.contextmanager
def pausing(pause: Callable[[], None]) -> Iterator[None]:
    """On this thread, `may_pause` calls `pause`, which may wait or raise."""
    token = _pause.set(pause)
    try:
        yield
    finally:
        _pause.reset(token)


@contextlib.contextmanager
def progress_bar(title: str, delay: float = 0.0) -> Iterator[Report]:
    """Appears after `delay` seconds. Where nobody watches it writes seldom, to spare the log."""
    form = "{desc} {percentage:3.0f}% |{bar}| {elapsed}, {remaining} left"
    interval = 0.1 if sys.stderr.isatty() or "ipykernel" in sys.modules else 2.0
    options: dict[str, Any] = {"delay": delay, "mininterval": interval, "smoothing": 0}
    with tqdm(total=1000, desc=title, bar_format=form, **options) as bar:

        def show(share: float) -> None:
            bar.update(round(share * 1000) - bar.n)

        yield show


def reporting(progress: Progress, title: str) -> contextlib.AbstractContextManager[Report | None]:
    """What the argument `progress` asks for."""
    if callable(progress):
        return contextlib.nullcontext(progress)
    if progress is None or isinstance(progress, int):
        return progress_bar(title) if progress else contextlib.nullcontext()
    raise InputError(
        "progress", f"progress = {quoted(progress)} must be True, or a function of the share done."
    )
