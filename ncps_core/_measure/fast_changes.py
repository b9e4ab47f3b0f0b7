"""Changes of the drift or σ in t that both a step and its rerun pass over."""

import math
from dataclasses import replace

import numpy as np

from .._diagnostics.jumps import missed_jump
from .._diagnostics.singular_end import typical_start
from .._formula.tree import Node
from .._kernels.runtime.jit import Floats
from .._model.cache import cached_by_model
from .._model.coefficients import Coefficients, sigma_values
from .._model.grid import Grid
from .passes import REFINEMENT

_MOST_LOOKS, _MOST_CALLS, _MOST_VALUES = 2**14, 2**11, 2**21
_LEAST_LOOKS = 4  # in a step of the rerun
_ROUNDING = 1e-9


def first_unseen_time(model: Coefficients, grid: Grid) -> float:
    """From when the rerun has missed over half as much as the run; infinite if it never has."""
    return (_first_unseen_time if model.has_python else _cached_time)(model, grid)


def _first_unseen_time(model: Coefficients, grid: Grid) -> float:
    """A formula shows where its jumps are, however narrow. A smooth bump must be looked for."""
    x, finer = typical_start(model), replace(grid, steps=grid.steps * REFINEMENT)
    own, rerun = (missed_jump(model, each, x, each.steps) for each in (grid, finer))
    is_unseen = rerun.missed > max(own.missed / 2, _ROUNDING * rerun.at_most)
    return min(rerun.time if is_unseen else math.inf, _first_unseen_bump(model, finer, x))


_cached_time = cached_by_model(_first_unseen_time)


def _first_unseen_bump(model: Coefficients, finer: Grid, x: Floats) -> float:
    """It compares integrals over t, at the positions x, with the sums that the two grids take."""
    entries = model.d**2 if "j" in getattr(model.sigma, "variables", ()) else model.d
    most = min(_MOST_CALLS if model.has_python else _MOST_LOOKS, _MOST_VALUES // entries)
    looks = most // finer.steps
    starts = finer.times(np.arange(finer.steps if looks >= _LEAST_LOOKS else 0))
    if not starts.size or not (taken := _timed_parts(model, x, starts)).size:
        return math.inf
    middles = (starts[:, None] + finer.dt * (np.arange(looks) + 0.5) / looks).ravel()
    true = _timed_parts(model, x, middles).reshape(starts.size, looks, -1).mean(axis=1)
    own, rerun = (
        np.maximum.accumulate(np.linalg.norm((true - sums).cumsum(axis=0), axis=1))
        for sums in (taken[::REFINEMENT].repeat(REFINEMENT, axis=0), taken)
    )
    ends = slice(REFINEMENT - 1, None, REFINEMENT)  # of the run's steps
    is_unseen = rerun[ends] > np.maximum(
        own[ends] / 2, max(own[-1] / 8, _ROUNDING * abs(true).sum())
    )
    return float(starts[::REFINEMENT][is_unseen].min(initial=math.inf))


@np.errstate(all="ignore")
def _timed_parts(model: Coefficients, x: Floats, t: Floats) -> Floats:
    """The drift and σ², if they depend on t, with a row for each time."""
    at, parts = np.broadcast_to(x, (t.size, x.size)), [np.zeros((t.size, 0))]
    if model.is_timed and not model.function:
        parts.append(model.drift_values(at, t[:, None]))
    if isinstance(sigma := model.sigma, Node) and "t" in sigma.variables:
        shape = (-1, 1, 1) if "j" in sigma.variables else (-1, 1)
        parts.append(sigma_values(sigma, at, t.reshape(shape)) ** 2)
    for function in filter(lambda each: each.is_timed, model.functions):
        values = np.array([function(x, moment) for moment in t.tolist()])
        parts.append(values if function is model.function else values**2)
    rows = np.concatenate([part.reshape(t.size, part[0].size) for part in parts], axis=1)
    return np.asarray(np.nan_to_num(rows, posinf=0, neginf=0))
