"""`Run`: what `simulate` gives."""

import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _html
from .._diagnostics.figures import error_words
from .._errors import InputError
from .._kernels.runtime.jit import Floats, Ints
from .._model.system import ParticleSystem
from .._model.words import system_words
from .._progress import Progress


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What `simulate` measured. The checks cover every step after the start, saved or not."""

    scheme: str
    steps: int
    dt: float
    t: Floats  # (frames,)
    x: Floats  # (paths, frames, d); NaN once a path has diverged
    min_gap: Floats  # (paths,): the smallest gap (in y, at walls), signed, before any sorting
    crossed: NDArray[np.bool_]  # (paths,)
    crossings: Ints  # (paths,): the steps that changed the order of the particles
    first_crossing_time: Floats  # (paths,): NaN if none
    first_crossing_pair: Ints  # (paths, 2): from 1, with 0 and d + 1 for walls; or zeros
    diverged: NDArray[np.bool_]  # (paths,)
    notes: tuple[str, ...]
    error_estimate: float | None = None  # as a share of the crowd's size; None without the check
    stop_time: Floats = field(default_factory=lambda: np.zeros(0))  # (paths,): NaN if it went on
    seed: int = 0
    system: ParticleSystem | None = None  # None once pickled, if it holds a lambda
    _go_on: Callable[..., "Run"] | None = None
    _asked: Mapping[str, str] = field(default_factory=dict)  # the arguments, for `run_words`

    def extend(
        self,
        T: float,
        *,
        frames: int | None = None,
        times: ArrayLike | None = None,
        dW: ArrayLike | None = None,
        progress: Progress = None,
    ) -> "Run":
        """The run from this one's end to the later time `T`, on fresh noise.

        It has the same scheme, step, seed and `stop`, and by default as many frames. It holds
        nothing of this run, and its checks cover only its own steps. A path that has stopped or
        diverged stays so.
        """
        if self._go_on is None:
            raise InputError("T", "This run has lost its model. Give its end to simulate as x0.")
        return self._go_on(T, frames, times, dW, progress)

    def __getstate__(self) -> dict[str, Any]:
        """A run's numbers can be pickled even where its Python functions cannot."""
        try:
            pickle.dumps((self.system, self._go_on))
        except (pickle.PicklingError, AttributeError, TypeError):
            return {**vars(self), "system": None, "_go_on": None}
        return vars(self)

    def __repr__(self) -> str:
        error = "" if self.error_estimate is None else f", about {self.error_estimate:.2%} off"
        return (
            f"<Run of {self.scheme}: {self.steps} steps, x of shape {self.x.shape}, "
            f"{self.crossed.sum()} crossed, {self.diverged.sum()} diverged{error}>"
        )

    def _repr_html_(self) -> str:
        shape = "{:,} × {:,} × {:,} (paths × frames × d)".format(*self.x.shape)
        rows = {"x": shape, **findings_words(self)}.items()
        title = f"Run of {self.scheme}, {self.steps:,} steps"
        return _html.page(title, run_words(self), [_html.table(rows)], self.notes)


def run_words(run: Run) -> dict[str, str]:
    """The parameters of the system and of the run, by symbol."""
    return {**(system_words(run.system) if run.system else {}), **run._asked}


def findings_words(run: Run) -> dict[str, str]:
    paths, _, d = run.x.shape
    checked = run.min_gap[np.isfinite(run.min_gap)]
    crossed = f"{run.crossed.sum():,} of {paths:,}"
    if run.crossed.any():
        path = int(np.nanargmin(run.first_crossing_time))
        lower, upper = run.first_crossing_pair[path]
        pair = f"particles {lower} and {upper}"
        if lower == 0 or upper > d:
            pair = f"the {'upper' if lower else 'lower'} wall and particle {lower or upper}"
        crossed += (
            f" ({run.crossings.sum():,} crossings; the first at t = "
            f"{run.first_crossing_time[path]:.6g}, {pair} of path {path})"
        )
    times = run.stop_time[~np.isnan(run.stop_time)]
    when = f", from t = {times.min():.6g} to {times.max():.6g}" if times.size else ""
    return {
        "smallest gap": f"{checked.min():.6g}" if checked.size else "none was finite",
        "paths crossed": crossed,
        "paths diverged": f"{run.diverged.sum():,} of {paths:,}",
        **({"paths stopped": f"{times.size:,} of {paths:,}{when}"} if "stop" in run._asked else {}),
        "error estimate": error_words(run.error_estimate),
    }
