"""`simulate`: an ensemble of paths, by one scheme."""

import math
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._diagnostics.accuracy import AccuracyWarning, accuracy, may_hide_an_error
from .._diagnostics.wording import hazard_notes, scheme_notes
from .._errors import InputError, positive_number, whole_number
from .._formula.conditions import read_condition
from .._kernels.noise.brownian import LARGEST_SEED, MOST_PATHS
from .._model import poles
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients
from .._model.words import value_words
from .._progress import Progress, reporting
from .._stepping.starts import checked_starts, is_ordered
from .._theory.verdict import verdict
from ..schemes._fitting import check_milstein, fitted
from ..schemes._lookup import find_scheme
from ..schemes._scheme import Scheme, method_of
from .noise import check_room, checked_increments
from .request import Request, compute
from .result import Run
from .threads import thread_count


def simulate(
    system: ParticleSystem,
    T: float = 1.0,
    dt: float = 1e-3,
    scheme: str | Scheme = "semi-discrete",
    paths: int = 1,
    seed: int = 0,
    frames: int = 1001,
    dW: ArrayLike | None = None,
    *,
    milstein: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    check: bool = True,
    x0: ArrayLike | None = None,
    t0: float = 0.0,
    times: ArrayLike | None = None,
    stop: str | None = None,
) -> Run:
    """Run `paths` paths from time `t0` to time `T`, in ⌈(T − t0)/dt⌉ equal steps.

    Args:
        scheme: a name from `SCHEMES`, or your own from `Scheme.of`.
        seed: with the path's number, d and the grid, it fixes the Brownian motion. Doubling the
            number of steps refines the same motion.
        frames: at most this many steps are saved, evenly spread, both ends among them.
        dW: your own Brownian increments, of shape (paths, steps, d), instead of the seed's.
        milstein: add the Milstein term, where σ is a diagonal formula in x.
        threads: by default one for each processor. The result does not depend on it.
        progress: True for a bar with the time left; or a function, which is called with the share
            of the work that is done, one call at a time.
        check: estimate the run's error on a few paths, and give an `AccuracyWarning` above 5%.
            It changes no path.
        x0: a start for each path, of shape (paths, d), instead of the system's. It sets `paths`.
        t0: the time at the start. Each t0 has its own noise, independent of any other's.
        times: save the step nearest to each of these, instead of `frames`.
        stop: a condition on `min`, `max`, `mean`, `min_gap` and `t`, such as "max > 3". It is
            tested at the start and after every step. A path that meets it keeps its position, and
            `Run.stop_time` has the time.
    """
    model = coefficients(system)
    method, grid = fitted(find_scheme(scheme), model), Grid.covering(T, dt, t0=t0)
    check_milstein(model, milstein)
    if milstein and method_of(method).users_step:
        raise InputError(
            "milstein", "milstein cannot add a term to your scheme. Write it in there."
        )
    paths = whole_number("paths", paths, 1, MOST_PATHS)
    starts = None if x0 is None else checked_starts(model, method, x0, paths)
    request = Request(
        system=system,
        scheme=method,
        grid=grid,
        dt=positive_number("dt", dt),
        paths=paths if starts is None else len(starts),
        seed=whole_number("seed", seed, 0, LARGEST_SEED),
        frames=_checked_frames(frames),
        milstein=bool(milstein),
        threads=thread_count(threads),
        check=bool(check),
        x0=starts,
        stop=None if stop is None else read_condition(stop, model.d),
        stop_text=stop or "",
    )
    return _run(request, times, dW, progress, callers=2)


def _checked_frames(frames: object) -> int:
    return whole_number("frames", frames, 2, 2**62)


def _go_on(
    last: Request,
    T: float,
    frames: int | None,
    times: ArrayLike | None,
    dW: ArrayLike | None,
    progress: Progress,
) -> Run:
    if (end := positive_number("T", T)) <= last.grid.T:
        raise InputError(
            "T",
            f"T = {end:.15g} is the new end, so it must be after the old one, {last.grid.T:.15g}.",
        )
    grid = Grid.covering(end, last.dt, t0=last.grid.T)
    frames = last.frames if frames is None else _checked_frames(frames)
    return _run(replace(last, grid=grid, frames=frames), times, dW, progress, callers=3)


def _run(
    request: Request,
    times: ArrayLike | None,
    dW: ArrayLike | None,
    progress: Progress,
    callers: int,
) -> Run:
    system, scheme, grid, paths = request.system, request.scheme, request.grid, request.paths
    given = None if dW is None else checked_increments(dW, (paths, grid.steps, system.d))
    if times is None:
        check_room(paths, min(request.frames, grid.steps + 1), "frames", system.d)
    wanted = grid.frame_steps(request.frames) if times is None else grid.nearest_steps(times)
    saved, places = np.unique(wanted, return_inverse=True)
    with reporting(progress, scheme.name) as report:
        x, ends, found = compute(request, saved, given, report)

    measured = accuracy(found, scheme, grid, grid.steps)
    far_off = [measured.note] if measured.note else []
    if request.check and (far_off or may_hide_an_error(found)):
        alarms = [*far_off, *hazard_notes(grid, found)]
        warnings.warn(" ".join(alarms), AccuracyWarning, stacklevel=callers + 1)
    crossed, min_gap, first = found["crossings"] > 0, found["min_gap"], found["first_crossing"]
    stop_time = np.where(found["event_step"] < 0, np.nan, grid.times(found["event_step"]))
    if request.stop_time is not None:
        stop_time = np.fmin(stop_time, request.stop_time)
    frames = request.frames if times is None else max(wanted.size, 2)
    return Run(
        scheme=scheme.name,
        steps=grid.steps,
        dt=grid.dt,
        t=grid.times(wanted),
        x=x if np.array_equal(saved, wanted) else x[:, places],
        min_gap=np.where(np.isfinite(min_gap), min_gap, np.nan),
        crossed=crossed,
        crossings=found["crossings"].copy(),
        first_crossing_time=np.where(crossed, grid.times(first[:, 0]), np.nan),
        first_crossing_pair=first[:, 1:].copy(),
        diverged=found["stop_step"] > 0,
        notes=(
            *grid.notes(request.dt),
            *far_off,
            *_unchecked_note(request),
            *scheme_notes(system, scheme, grid, found, grid.steps),
            *_model_notes(request),
        ),
        error_estimate=None if math.isnan(measured.error) else measured.error,
        stop_time=stop_time,
        seed=request.seed,
        system=system,
        _asked=_words(request, given is not None),
        _go_on=partial(
            _go_on, replace(request, frames=frames, x0=ends, stop_time=stop_time.copy())
        ),
    )


def _words(request: Request, has_own_noise: bool) -> dict[str, str]:
    grid, starts = request.grid, request.x0
    words = {}
    if starts is not None:
        is_shared = (starts == starts[0]).all()
        words["x₀"] = value_words(starts[0]) if is_shared else "its own for each path"
    words |= {
        "t₀": f"{grid.t0:.12g}" if grid.t0 else "",
        "T": f"{grid.T:.12g}",
        "Δ": f"{grid.dt:.6g}",
        **({"dW": "your own"} if has_own_noise else {"seed": str(request.seed)}),
        "milstein": "1" * request.milstein,
        "stop": request.stop_text and f"({' '.join(request.stop_text.split())})",
    }
    return {key: text for key, text in words.items() if text}


def _unchecked_note(request: Request) -> list[str]:
    model = coefficients(request.system)
    if request.x0 is None or model.is_free or not request.check:
        return []
    crossed = np.count_nonzero(~is_ordered(model, request.x0))
    note = (
        f"{crossed:,} of {request.paths:,} paths start out of order, where the true particles "
        "never are. We cannot tell their error, and it is not in the estimate."
    )
    return [note] * bool(crossed)


def _model_notes(request: Request) -> tuple[str, ...]:
    """The verdict is on the system's own start at t = 0, which matters beside a pole or a t."""
    formulas = coefficients(request.system).formulas
    is_elsewhere = request.x0 is not None or request.grid.t0
    if is_elsewhere and (poles.factors(*formulas) or any("t" in f.variables for f in formulas)):
        return ()
    return verdict(request.system, request.grid.T).notes
