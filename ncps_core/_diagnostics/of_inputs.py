"""Input that runs, but may not mean what its author meant."""

from collections.abc import Iterator

import numpy as np

from .._model.coefficients import Coefficients
from .._model.functions import Function
from .._model.grid import Grid
from .diagnostic import Diagnostic, warning


def of_functions(model: Coefficients, grid: Grid) -> Iterator[Diagnostic]:
    for function in model.functions:
        arguments, is_guess, overridden = function.signature
        if overridden:
            data = {"field": function.field, "name": overridden, "is_time": arguments == "xt"}
            yield warning("default-overridden", None, **data)
        elif is_guess and _follows_time_alone(function, model, grid):
            yield warning("positions-ignored", field=function.field)


def _follows_time_alone(function: Function, model: Coefficients, grid: Grid) -> bool:
    """As one does that was written as f(t, x), ignores its t, and is called as f(x, t)."""
    x = model.x0
    moved = (x + 1e-3 * (1 + abs(x)) * model.labels / model.d).clip(*model.family.domain)
    early, late = grid.t0 + 0.37 * grid.duration, grid.t0 + 0.81 * grid.duration
    try:
        here, there, later = function(x, early), function(moved, early), function(x, late)
    except Exception:  # the run itself may never go there
        return False
    return np.array_equal(here, there) and not np.array_equal(here, later)
