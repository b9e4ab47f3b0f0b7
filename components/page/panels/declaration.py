"""How a tab, a panel and a background job are declared. table.py lists them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ...server.services import Services
from ..elements import Element

Answer = dict[str, Any]  # `Answer` in assets/types.d.ts


@dataclass(frozen=True)
class Setting:
    """A control of a job. Its key is also its id, and its key in a link.

    Attributes:
        since: here and below, the first version of links that knows it.
        kind: "suggested" is a text field beside a list, which the answer's `suggestions` fill.
            "one of" is a list of `options`, by default the first, and "schemes" has a box for each.
        clears: the key of a setting that loses its meaning when the user changes this one.
    """

    key: str
    label: str
    placeholder: str | None = None
    since: int = 1
    kind: Literal["text", "suggested", "one of", "schemes"] = "text"
    options: Mapping[str, str] = field(default_factory=dict)
    clears: str | None = None

    def text_in(self, question: Mapping[str, object]) -> str:
        return str(question.get(self.key) or "").strip()[:1000]


@dataclass(frozen=True)
class Job:
    """Work that the page polls for, while one of its panels is in sight.

    Attributes:
        answer: answers one poll, or raises `InputError`. The question has the model's `fields`,
            the open `tab`, and each setting and view key under its name.
        csv_name: the name under which the answer's `csv` is saved.
        settings: a change to one of these, or to the model, starts the job again.
        display_settings: these change only how its results are shown,
        view_keys: and so do these other keys of the link,
        ignored_fields: and these fields of the model.
        program: what “Copy as Python” gives on its tab, in place of the live run's.
    """

    name: str
    answer: Callable[[Services, Answer], Answer]
    csv_name: str
    settings: Sequence[Setting] = ()
    display_settings: Sequence[Setting] = ()
    view_keys: Sequence[str] = ()
    ignored_fields: Sequence[str] = ()
    program: Callable[[Services, Answer], str] | None = None


@dataclass(frozen=True)
class Panel:
    """A titled box, with a "?" and a button that fills the window.

    Attributes:
        name: its id, and its name in a link's `hide`, `panels` and `full`.
        glossary: the section of docs/glossary.md that explains it.
        body: by default a plot, with a line of doubt above and a caption below.
        tools: more buttons for its head.
        saves: it has a plot, and so buttons for PNG, SVG and the zoom.
        job: whose answers fill it. Its results are hidden while they are stale.
        share: of its column's height, in a tab of columns.
        on_projector: in a tab of columns, whether projector mode shows it unasked.
    """

    name: str
    title: str
    glossary: str
    body: Sequence[Element] | None = None
    tools: Sequence[Element] = ()
    saves: bool = True
    job: Job | None = None
    share: int = 3
    on_projector: bool = False
    since: int = 1


@dataclass(frozen=True)
class Tab:
    """A view of the page.

    Attributes:
        name: the value of `view` in a link.
        groups: its panels.
        arrangement: "columns" sets the groups side by side, and fits them to the window. The
            others make each group a grid, two panels wide: "fitted" stretches its rows to fill
            the window, and "scrolling" gives its plots a fixed height.
        above: what stands before the panels.
    """

    name: str
    title: str
    groups: Sequence[Sequence[Panel]]
    arrangement: Literal["columns", "fitted", "scrolling"] = "fitted"
    above: Sequence[Element] = ()
    since: int = 1

    @property
    def panels(self) -> list[Panel]:
        return [panel for group in self.groups for panel in group]
