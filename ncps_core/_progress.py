"""Progress bars, for the commands and for `progress=True`."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import Any

from tqdm import tqdm

from ._errors import InputError, quoted

Report = Callable[[float], None]
Progress = Report | bool | None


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
