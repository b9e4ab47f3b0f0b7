"""`plot` and `save`."""

import io
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any

import plotly.graph_objects as go

from ncps_core import InputError, Run, Study
from ncps_core._dashboard import PICTURES, equation, nearest_name, quoted

from ..figures import study as study_figures
from ..figures.style import Figure
from ..maths import mathml
from . import paths
from .caption import Caption, study_caption, system_of
from .interactive import plotly_figure
from .player import write_player
from .scene import scene_of

Result = Run | Sequence[Run] | Study

_STUDY_VIEWS: dict[str, Callable[[Study], Figure]] = {
    "errors": study_figures.errors,
    "times": study_figures.times,
    "crossings": study_figures.crossings,
    "bias": study_figures.bias,
}
_FIGURE_POINTS, _PLAYER_POINTS = 260_000, 2_100_000


def plot(result: Result, view: str | None = None, *, path: int = 0) -> go.Figure:
    """Draw a run, several runs on the same axes, or a study, as the page does.

    Args:
        result: a `Run`, a list of them, or a `Study`.
        view: of a study, "errors" (against the step; the default), "times" (errors against
            computing time), "crossings" or "bias".
        path: which of a run's paths to draw, from 0.

    Returns:
        A Plotly figure. Its caption has the parameters, and whatever the result warns of.

    Example:
        >>> from ncps_core import ParticleSystem, simulate
        >>> from ncps_dashboard import plot
        >>> run = simulate(ParticleSystem(x0=[-1, 0, 1]), scheme="neighbour-implicit")
        >>> figure = plot(run)  # figure.show() opens it
        >>> figure.layout.yaxis.title.text
        'position'
    """
    return plotly_figure(*_figure(result, view, path))


def save(
    result: Result, file: str | os.PathLike[str], view: str | None = None, *, path: int = 0
) -> None:
    """Write the picture of `plot` to a file that needs no server or network.

    Args:
        result: a `Run`, a list of them, or a `Study`.
        file: its ending chooses the format: .png, .svg, .pdf, .html, or for runs .gif. The .html
            of a run is a player. A file that exists is replaced.
        view: of a study, "errors" (the default), "times", "crossings" or "bias".
        path: which of a run's paths to draw, from 0.

    Returns:
        None.

    Example:
        >>> from pathlib import Path
        >>> from ncps_core import ParticleSystem, simulate
        >>> from ncps_dashboard import save
        >>> run = simulate(ParticleSystem(x0=[-1, 0, 1]), scheme="neighbour-implicit")
        >>> save(run, "run.html")
        >>> Path("run.html").exists()
        True
    """
    if not isinstance(file, str | os.PathLike):
        raise InputError("file", f"file = {quoted(file)} must be a name such as run.html.")
    kind = Path(file).suffix.lower().lstrip(".")
    kinds = PICTURES[Study if isinstance(result, Study) else Run]
    if kind not in kinds:
        wanted = " or ".join(f".{ending}" for ending in kinds)
        raise InputError("file", f"file = {quoted(os.fspath(file))} must end in {wanted}.")
    Path(file).write_bytes(picture(result, kind, view, path))


def picture(result: Result, kind: str, view: str | None = None, path: int = 0) -> bytes:
    file = io.BytesIO()
    if isinstance(result, Study) or kind not in ("html", "gif"):
        _write_figure(*_figure(result, view, path), file, kind)
    elif kind == "gif":
        from .gif import write_gif

        write_gif(scene_of(_runs(result, view), path, _FIGURE_POINTS), file)
    else:
        runs = _runs(result, view)
        equations = {equation(system_of(run)) for run in runs}
        shown = mathml(*equations) if len(equations) == 1 else ""
        write_player(scene_of(runs, path, _PLAYER_POINTS), shown, file)
    return file.getvalue()


def _write_figure(figure: Figure, caption: Caption, file: IO[bytes], kind: str) -> None:
    if kind == "html":
        file.write(plotly_figure(figure, caption).to_html(config={"displaylogo": False}).encode())
    else:
        from .static_image import write_image

        write_image(figure, caption, file, kind)


def _figure(result: Result, view: str | None, path: int) -> tuple[Figure, Caption]:
    if isinstance(result, Study):
        view = _checked_view(view, list(_STUDY_VIEWS), "study")
        figure = _STUDY_VIEWS[view](result)
        return figure, study_caption(result, view, figure)
    scene = scene_of(_runs(result, view), path, _FIGURE_POINTS)
    return paths.figure(scene), scene.caption


def _checked_view(view: object, views: list[str], owner: str) -> str:
    if isinstance(view, Run):
        raise InputError("view", "view is a Run. To draw several, give one list of runs.")
    if view is not None and view not in views:
        raise InputError(
            "view",
            f"A {owner} has no view {quoted(view)}.{nearest_name(str(view), views)} "
            f"It has {', '.join(views)}.",
        )
    return str(view or views[0])


def _runs(result: Any, view: str | None) -> list[Run]:
    runs = list(result) if isinstance(result, list | tuple) else [result]
    if not runs or not all(isinstance(run, Run) for run in runs):
        raise InputError(
            "result", f"result = {quoted(result)} must be a Run, a list of them, or a Study."
        )
    _checked_view(view, ["paths"], "run")
    return runs
