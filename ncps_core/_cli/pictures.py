"""`--plot`. The dashboard's package draws, and is loaded only for this flag."""

import contextlib
from collections.abc import Callable, Iterator

from .._run.result import Run
from .._study.results import PICTURES, Study
from .options import output_path


@contextlib.contextmanager
def picture_file(name: str | None, of: type) -> Iterator[Callable[[list[Run] | Study], None]]:
    """Checks the name before the work starts, and gives the function that draws the result."""
    with output_path(name, PICTURES[of], "plot") as draft:

        def draw(result: list[Run] | Study) -> None:
            if draft:
                from ncps_dashboard import save

                save(result, draft)

        yield draw
