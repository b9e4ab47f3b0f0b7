"""`simulate`: an ensemble of paths, by one scheme."""

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._diagnostics.diagnostic import AccuracyWarning, info, texts, warning
from .._diagnostics.error_estimate import checked_paths, overall_error
from .._diagnostics.of_inputs import of_increments
from .._diagnostics.of_run import diagnose
from .._diagnostics.of_step import TOLERATED
from .._errors import DefaultNumber, DefaultText, InputError, positive_number, whole_number
from .._formula.conditions import read_condition
from .._io.arrays import real_array
from .._kernels.noise.brownian import MOST_PATHS
from .._kernels.runtime.jit import Floats
from .._model.grid import Grid
from .._model.seed import checked_seed
from .._model.start import check_start
from .._model.system import ParticleSystem, coefficients, with_start
from .._model.words import value_words
from .._progress import Progress, reporting
from .._stepping.setup import Setup
from .._stepping.starts import RunEnd, checked_starts
from .._stepping.stepper import NONE
from .._theory.touching import Touches
from ..schemes._fitting import check_milstein, fitted
from ..schemes._lookup import REFERENCE_SCHEME, find_scheme
from ..schemes._scheme import Scheme, method_of
from .noise import checked_increments
from .request import Request, check_room_for_run, compute
from .result import Run
from .threads import thread_count
from .tolerance import refined

_PAPERS_SCHEME = DefaultText("semi-discrete")
USUAL_DT = DefaultNumber(1e-3)


def simulate(
    system: ParticleSystem,
    T: float = 1.0,
    dt: float = USUAL_DT,
    scheme: str | Scheme = _PAPERS_SCHEME,
    paths: int = 1,
    seed: int | None = 0,
    frames: int = 1001,
    dW: ArrayLike | None = None,
    *,
    milstein: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    check: bool = True,
    x0: ArrayLike | str | None = None,
    t0: float = 0.0,
    times: ArrayLike | None = None,
    stop: str | None = None,
    tolerance: float | None = None,
) -> Run:
    """Run `paths` paths of `system` from time `t0` to time `T`, in ⌈(T − t0)/dt⌉ equal steps.

    Args:
        dt: the largest step.
        scheme: a name from `SCHEMES`, or your own from `Scheme.of`.
        seed: with the path's number, d and the grid, it fixes the Brownian motion. Doubling the
            number of steps refines the same motion. None draws a fresh seed, kept in `Run.seed`.
        frames: at most this many steps are saved, both ends among them. They are evenly spaced if
            `frames` − 1 divides the number of steps, and else the nearest steps to that.
        dW: your own Brownian increments, of shape (paths, steps, d), instead of the seed's.
            Their variance is the step. The shape sets `paths` and `dt`, unless you give them.
        milstein: add the Milstein term, where σ is a diagonal formula in x.
        threads: by default one for each processor. The result does not depend on it.
        progress: True for a bar with the time left; or a function, which is called with the share
            of the work that is done, one call at a time.
        check: estimate the run's error on a few paths, and give an `AccuracyWarning` if any of the
            run's diagnostics is a warning. It changes no path.
        x0: a start for each path, of shape (paths, d), instead of the system's. It sets `paths`.
            Or "equilibrium", for an exact draw for each path, which the seed fixes.
        t0: the time at the start. Each t0 has its own noise, independent of any other's.
        times: save the step nearest to each of these, instead of `frames`.
        stop: a condition on `min`, `max`, `mean`, `min_gap` and `t`, such as "max > 3". It is
            tested at the start and after every step. A path that meets it keeps its position, and
            `Run.stop_time` has the time.
        tolerance: the `Run.error_estimate` to get under, such as 0.01. The step is halved, from
            `dt`, until it is and the gaps are resolved. The scheme is then "neighbour-implicit"
            unless you name one. If that is out of reach, an `InputError` says so.

    Returns:
        A `Run`: the saved positions, each path's smallest gap and crossings, and the diagnostics.

    Raises:
        InputError: an argument is bad. The message names it.

    Example:
        The mean of ‖X(T)‖² is ‖x0‖² + (γd(d − 1) + σ²d)T, which is 11 here.

        >>> from ncps_core import ParticleSystem, simulate
        >>> system = ParticleSystem([-1, 0, 1])
        >>> run = simulate(system, scheme="neighbour-implicit", paths=4000, frames=2)
        >>> run.x.shape
        (4000, 2, 3)
        >>> round((run.x[:, -1] ** 2).sum(axis=1).mean().item())
        11
    """
    if isinstance(x0, str):
        system, x0 = with_start(system, x0), None
    model = coefficients(system)
    if tolerance is not None:
        tolerance = positive_number("tolerance", tolerance)
        scheme = REFERENCE_SCHEME if scheme is _PAPERS_SCHEME else scheme
    if dW is not None:
        dW = real_array("dW", dW, copy=False)
        if dW.ndim == 3 and dW.size:
            if dt is USUAL_DT:
                dt = Grid.covering(T, T, t0=t0).duration / dW.shape[1]
            if whole_number("paths", paths, 1, MOST_PATHS) == 1:
                paths = len(dW)
    method, grid = fitted(find_scheme(scheme), model), Grid.covering(T, dt, t0=t0)
    check_milstein(model, milstein)
    if milstein and method_of(method).users_step:
        raise InputError(
            "milstein", "milstein cannot add a term to your scheme. Write it in there."
        )
    paths = whole_number("paths", paths, 1, MOST_PATHS)
    starts = None if x0 is None else checked_starts(model, method, x0, paths)
    condition = None if stop is None else read_condition(stop, model.d)
    simulation = _Simulation(
        setup=Setup(system, method, grid, bool(milstein), condition, wants_touches=True),
        dt=positive_number("dt", dt),
        paths=paths if starts is None else len(starts),
        seed=checked_seed(seed),
        frames=_checked_frames(frames),
        threads=thread_count(threads),
        check=bool(check),
        x0=starts,
        stop_text=stop or "",
        tolerance=tolerance,
        stop_time=x0.stop_time if isinstance(x0, RunEnd) else None,
        was_warned=isinstance(x0, RunEnd) and x0.was_warned,
    )
    return simulation.run(times, dW, progress, callers=2)


def _checked_frames(frames: object) -> int:
    return whole_number("frames", frames, 2, 2**62)


@dataclass(frozen=True, eq=False)
class _Simulation:
    """The arguments of `simulate` that `Run.extend` carries on, once they are checked."""

    setup: Setup
    dt: float  # as it was asked for
    paths: int
    seed: int
    frames: int
    threads: int
    check: bool
    x0: Floats | None
    stop_text: str
    tolerance: float | None
    stop_time: Floats | None = None
    was_warned: bool = False  # the run that this one goes on from

    def extend(
        self,
        T: float,
        frames: int | None,
        times: ArrayLike | None,
        dW: ArrayLike | None,
        progress: Progress,
    ) -> Run:
        if (end := positive_number("T", T)) <= (start := self.setup.grid.T):
            raise InputError(
                "T",
                f"T = {end:.15g} is the new end, so it must be after the old one, {start:.15g}.",
            )
        setup = replace(self.setup, grid=Grid.covering(end, self.dt, t0=start))
        frames = self.frames if frames is None else _checked_frames(frames)
        return replace(self, setup=setup, frames=frames).run(times, dW, progress, callers=3)

    def run(
        self, times: ArrayLike | None, dW: ArrayLike | None, progress: Progress, callers: int
    ) -> Run:
        """`callers` counts the frames between this one and the user's code."""
        setup, paths, d, dt = self.setup, self.paths, self.setup.system.d, self.dt
        grid = setup.grid
        count = (
            min(self.frames, grid.steps + 1) if times is None else grid.nearest_steps(times).size
        )
        check_room_for_run(paths, count, d)  # `compute` checks again, with a tolerance's grid
        check_start(setup.model, grid.t0, self.x0)
        checked = checked_paths(setup, paths, self.x0)
        request = Request(
            setup, self.seed, range(paths), checked, self.threads, self.x0, self.stop_time
        )
        if self.tolerance:
            if dW is not None:
                raise InputError(
                    "tolerance", "tolerance picks the step, but dW fixes it. Give one."
                )
            setup = replace(setup, grid=refined(request, self.tolerance))
            dt = setup.grid.dt
        grid, request = (
            setup.grid,
            replace(request, setup=setup, checked=checked if self.check else NONE),
        )
        given = None if dW is None else checked_increments(dW, (paths, grid.steps, d))
        wanted = grid.frame_steps(self.frames) if times is None else grid.nearest_steps(times)
        saved, places = np.unique(wanted, return_inverse=True)
        with reporting(progress, setup.scheme.name) as report:
            x, ends, found = compute(request, saved, given, report)

        tolerated, error = max(self.tolerance or 0, TOLERATED), overall_error(found)
        diagnostics = diagnose(setup, found, dt, x0=self.x0, tolerated=tolerated)
        if given is not None:
            diagnostics = (*of_increments(given, grid), *diagnostics)
        if self.was_warned:
            diagnostics = (warning("earlier-warning"), *diagnostics)
        if self.tolerance:
            chosen = {"tolerance": self.tolerance, "scheme": setup.scheme.name, "grid": grid}
            diagnostics += (info("step-chosen", **chosen),)
        alarms = texts(each for each in diagnostics if each.level == "warning")
        if self.check and alarms:
            warnings.warn(" ".join(alarms), AccuracyWarning, stacklevel=callers + 1)
        crossed, min_gap, first = found["crossings"] > 0, found["min_gap"], found["first_crossing"]
        stop_time = np.where(found["stopped_step"] < 0, np.nan, grid.times(found["stopped_step"]))
        if self.stop_time is not None:
            stop_time = np.fmin(stop_time, self.stop_time)
        has_touches = setup.watches_touches or setup.touches is Touches.NEVER
        frames = self.frames if times is None else max(wanted.size, 2)
        return Run(
            scheme=setup.scheme.name,
            steps=grid.steps,
            dt=grid.dt,
            t=grid.times(wanted),
            x=x if np.array_equal(saved, wanted) else x[:, places],
            min_gap=np.where(np.isfinite(min_gap), min_gap, np.nan),
            crossed=crossed,
            crossings=found["crossings"].copy(),
            first_crossing_time=np.where(crossed, grid.times(first[:, 0]), np.nan),
            first_crossing_pair=first[:, 1:].copy(),
            diverged=found["diverged_step"] > 0,
            notes=texts(diagnostics),
            error_estimate=None if math.isnan(error) else error,
            stop_time=stop_time,
            seed=self.seed,
            system=setup.system,
            diagnostics=diagnostics,
            touch_probability=found["touched"].copy() if has_touches else None,
            _asked=self._words(grid, given is not None),
            _extend=replace(
                self, frames=frames, x0=ends, stop_time=stop_time.copy(), was_warned=bool(alarms)
            ).extend,
        )

    def _words(self, grid: Grid, has_own_noise: bool) -> dict[str, str]:
        starts, words = self.x0, {}
        if starts is not None:
            is_shared = (starts == starts[0]).all()
            words["x₀"] = value_words(starts[0]) if is_shared else "its own for each path"
        words |= {
            "t₀": f"{grid.t0:.12g}" if grid.t0 else "",
            "T": f"{grid.T:.12g}",
            "Δ": f"{grid.dt:.6g}",
            **({"dW": "your own"} if has_own_noise else {"seed": str(self.seed)}),
            "milstein": "1" if self.setup.milstein else "",
            "stop": self.stop_text and f"({' '.join(self.stop_text.split())})",
        }
        return {key: text for key, text in words.items() if text}
