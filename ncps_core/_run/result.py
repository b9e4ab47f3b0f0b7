"""`Run`: what `simulate` gives."""

import os
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _html
from .._diagnostics.diagnostic import Diagnostic, labelled
from .._diagnostics.number_words import counted, error_words
from .._errors import InputError
from .._kernels.runtime.jit import Floats, Ints
from .._model.system import ParticleSystem
from .._model.words import system_words
from .._progress import Progress
from .dataset import dataset_of
from .export import save_run


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What `simulate` measured. The checks cover every step after the start, saved or not.

    Attributes:
        scheme: its name.
        steps: how many were taken.
        dt: their size.
        t: (frames,), the times that were saved.
        x: (paths, frames, d), the positions then. NaN once a path has diverged.
        min_gap: (paths,), the smallest gap, signed and before any sorting. At walls it is in y.
        crossed: (paths,), whether any step changed the order of the particles.
        crossings: (paths,), how many steps did.
        first_crossing_time: (paths,), NaN if there was none.
        first_crossing_pair: (paths, 2), from 1, with 0 and d + 1 for walls; or zeros.
        diverged: (paths,), whether the path was lost.
        notes: the text of each diagnostic.
        error_estimate: the larger of the error of the positions, as a share of the particles'
            spread, and that of neighbouring gaps, as a share of their size. None if unchecked.
        stop_time: (paths,), when the path met `stop`; NaN if it went on.
        seed: the seed of the noise.
        system: the model. None once pickled, if it holds a lambda.
        diagnostics: what there is to know about the run, warnings first. See `Diagnostic`.
        touch_probability: (paths,), the chance that the true particles touched each other or a
            wall, given the path. Its mean is the probability of a collision. It is 0 where they
            provably never do. Otherwise it needs an implicit scheme, and is None with a diagnostic.

    Example:
        >>> from ncps_core import ParticleSystem, simulate
        >>> run = simulate(ParticleSystem([-1, 1]), frames=3)
        >>> run.t.tolist(), run.x.shape, run.crossed.tolist()
        ([0.0, 0.5, 1.0], (1, 3, 2), [False])
    """

    scheme: str
    steps: int
    dt: float
    t: Floats
    x: Floats
    min_gap: Floats
    crossed: NDArray[np.bool_]
    crossings: Ints
    first_crossing_time: Floats
    first_crossing_pair: Ints
    diverged: NDArray[np.bool_]
    notes: tuple[str, ...]
    error_estimate: float | None = None
    stop_time: Floats = field(default_factory=lambda: np.zeros(0))
    seed: int = 0
    system: ParticleSystem | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    touch_probability: Floats | None = None
    _extend: Callable[..., Run] | None = None
    _asked: Mapping[str, str] = field(default_factory=dict)  # the arguments, for `run_words`

    def extend(
        self,
        T: float,
        *,
        frames: int | None = None,
        times: ArrayLike | None = None,
        dW: ArrayLike | None = None,
        progress: Progress = None,
    ) -> Run:
        """The run from this one's end to the later time `T`, on fresh noise.

        It has the same scheme, step, seed and `stop`, and by default as many frames. It holds
        nothing of this run, and its checks cover only its own steps. A path that has stopped or
        diverged stays so. `frames`, `times`, `dW` and `progress` are as in `simulate`.

        Returns:
            A new `Run`.

        Example:
            >>> from ncps_core import ParticleSystem, simulate
            >>> simulate(ParticleSystem([-1, 1]), T=1, frames=3).extend(2).t.tolist()
            [1.0, 1.5, 2.0]
        """
        if self._extend is None:
            raise InputError("T", "This run has lost its model. Give its end to simulate as x0.")
        return self._extend(T, frames, times, dW, progress)

    def save(self, file: str | os.PathLike[str]) -> None:
        """Write the run as `ncps simulate --out` does. An old file stays until the new is whole.

        Args:
            file: a path that ends in .csv, for the positions, or in .npz, for all the results.
                See docs/formats.md. One that cannot be written raises `InputError`.

        Example:
            >>> import numpy as np
            >>> from ncps_core import ParticleSystem, simulate
            >>> simulate(ParticleSystem([-1, 1]), frames=3).save("run.npz")
            >>> with np.load("run.npz") as saved:
            ...     saved["x"].shape
            (1, 3, 2)
        """
        save_run(self, file)

    def to_xarray(self) -> Any:
        """The run with named dimensions. It needs xarray, which is not installed with ncps.

        Returns:
            An `xarray.Dataset` that shares the run's arrays: `x` over (path, t, particle), and
            each path's results. Paths count from 0, and particles from 1. The model, the settings
            and the diagnostics are attributes, which `to_netcdf` can write.

        Example:
            >>> from ncps_core import ParticleSystem, simulate
            >>> data = simulate(ParticleSystem([-1, 1], beta=4), paths=5).to_xarray()
            >>> float(data.x.sel(t=0, particle=2).mean("path")), data.attrs["gamma"]
            (1.0, 2.0)
        """
        return dataset_of(self)

    def __getstate__(self) -> dict[str, Any]:
        """A run's numbers can be pickled even where its Python functions cannot."""
        try:
            pickle.dumps((self.system, self._extend))
        except pickle.PicklingError, AttributeError, TypeError:
            return {**vars(self), "system": None, "_extend": None}
        return vars(self)

    def __repr__(self) -> str:
        error = "" if self.error_estimate is None else f", error {error_words(self.error_estimate)}"
        return (
            f"<Run of {self.scheme}: {self.steps} steps, x of shape {self.x.shape}, "
            f"{self.crossed.sum()} crossed, {self.diverged.sum()} diverged{error}>"
        )

    def _repr_html_(self) -> str:
        shape = "{:,} × {:,} × {:,} (paths × frames × d)".format(*self.x.shape)
        rows = {"x": shape, **findings_words(self)}.items()
        title = f"Run of {self.scheme}, {counted(self.steps, 'step')}"
        return _html.page(
            title, run_words(self), [_html.table(rows)], map(labelled, self.diagnostics)
        )


def run_words(run: Run) -> dict[str, str]:
    """The parameters of `run` and of its system, as text by symbol.

    Example:
        >>> from ncps_core import ParticleSystem, simulate
        >>> from ncps_core.frontend import run_words
        >>> run_words(simulate(ParticleSystem([0, 1])))["Δ"]
        '0.001'
    """
    return {**(system_words(run.system) if run.system else {}), **run._asked}


def _touch_words(run: Run) -> dict[str, str]:
    if run.touch_probability is None or not run.touch_probability.any():
        return {}
    known = run.touch_probability[~np.isnan(run.touch_probability)]
    words = f"{known.mean():.3g}" if known.size else "unknown"
    if known.size > 1:
        words += f" ± {known.std(ddof=1) / known.size**0.5:.2g} (standard error)"
    if known.size < run.touch_probability.size:
        words += f", on the {counted(known.size, 'path')} that did not diverge"
    return {"chance of touch": words}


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
            f" ({counted(int(run.crossings.sum()), 'crossing')}; the first at t = "
            f"{run.first_crossing_time[path]:.6g}, {pair} of path {path})"
        )
    times = run.stop_time[~np.isnan(run.stop_time)]
    can_stop = "stop" in run._asked or times.size > 0
    when = f", from t = {times.min():.6g} to {times.max():.6g}" if times.size else ""
    return {
        "smallest gap": f"{checked.min():.6g}" if checked.size else "none was finite",
        "paths crossed": crossed,
        "paths diverged": f"{run.diverged.sum():,} of {paths:,}",
        **({"paths stopped": f"{times.size:,} of {paths:,}{when}"} if can_stop else {}),
        **_touch_words(run),
        "error estimate": error_words(run.error_estimate),
    }
