"""`Run`: what `simulate` gives."""

import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._kernels.jit import Floats, Ints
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


def run_words(run: Run) -> dict[str, str]:
    """The parameters of the system and of the run, by symbol."""
    return {**(system_words(run.system) if run.system else {}), **run._asked}
