"""Coefficients that are Python functions, as people write them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._errors import InputError
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .signature import read_signature

_HOW = (
    "Write it as f(x, t), where x has the particles on its last axis: x[..., 0] is the first, "
    "and x.mean(axis=-1, keepdims=True) their mean."
)
_TRIAL_CALLS, _TRIAL_PATHS = 4, 8


class Function:
    """It is not called here, since it may have no value before a run's start."""

    def __init__(
        self, field: str, function: Callable[..., Any], may_be_matrix: bool = False
    ) -> None:
        if (signature := read_signature(function)) is None:
            raise InputError(field, f"{field} cannot be called with positions and a time. {_HOW}")
        self.field, self.function, self.signature = field, function, signature
        # Whether it gives a row of d values for each particle. Its first value tells.
        self._is_matrix: bool | None = None if may_be_matrix else False

    @property
    def is_timed(self) -> bool:
        return "t" in self.signature.arguments

    def tried(self, x: Floats, t: float) -> Floats:
        """Its values at a run's start, where a failure means bad input."""
        when = f"at the start (t = {t:.12g})" if self.is_timed else "at the start"
        try:
            return self(x, t)
        except InputError:
            raise
        except (ArithmeticError, TypeError, ValueError, LookupError, AttributeError) as error:
            # The kind of error cannot tell: log(0) and a wrong shape both raise ValueError.
            message = (
                f"{self.field} raised {error!r} {when}. If it has no value there, change the "
                f"function or the start. {_HOW}"
            )
            raise InputError(self.field, message) from error

    def row_shape(self, d: int) -> tuple[int, ...]:
        return (d,) if self._is_matrix else ()

    def _values(self, x: Floats, t: float) -> Floats:
        given = {"x": x.copy(), "t": t}
        with np.errstate(all="ignore"):
            values = self.function(*(given[name] for name in self.signature.arguments))
            return real_array(self.field, values)

    def __call__(self, x: Floats, t: float) -> Floats:
        if self._is_matrix is None:
            self._is_matrix = self._values(x.reshape(-1, x.shape[-1])[0], t).ndim == 2
        values, row = self._values(x, t), self.row_shape(x.shape[-1])
        if values.shape not in ((), x.shape[-1:] + row, x.shape + row):
            raise InputError(
                self.field,
                f"{self.field} returned the shape {values.shape} for positions of shape {x.shape}. "
                f"Return {'a row of d values' if row else 'one value'} for each position.",
            )
        return np.broadcast_to(values, x.shape + row)


class OnPaths:
    """Evaluates a user's function on a block of paths. Its value on a path alone is the truth.

    One call for all paths is much faster, so that is used while spot checks agree with it: of
    several paths at the first steps, and then of one path at each step.
    """

    def __init__(self, function: Function) -> None:
        self._function, self._calls, self._together = function, 0, True

    def __call__(self, x: Floats, t: float) -> Floats:
        """`x` is (paths, d)."""
        self._calls += 1
        if self._together and len(x) > 1:
            on_trial = self._calls <= _TRIAL_CALLS
            several = np.linspace(0, len(x) - 1, min(_TRIAL_PATHS, len(x)), dtype=int)
            values = self._agreeing(x, t, several if on_trial else [self._calls % len(x)])
            if values is not None:
                return values
            if not on_trial:  # earlier steps of other paths may be wrong already
                field = self._function.field
                raise InputError(
                    field,
                    f"At t = {t:.6g}, {field} gives a path other values among {len(x):,} paths "
                    f"than alone, so it mixes the paths. {_HOW}",
                )
            self._together = False
        return self._one_by_one(x, t)

    def _one_by_one(self, x: Floats, t: float) -> Floats:
        rows = [None if np.isnan(row[0]) else self._function(row, t) for row in x]
        lost = np.full(x.shape[1:] + self._function.row_shape(x.shape[1]), np.nan)
        return np.array([lost if row is None else row for row in rows])

    def _agreeing(self, x: Floats, t: float, paths: Any) -> Floats | None:
        alone = self._one_by_one(x[paths], t)
        try:
            values = self._function(x, t)
        except Exception:  # whatever is wrong with single paths will be raised again
            return self._one_by_one(x, t) if self._calls > _TRIAL_CALLS else None
        with np.errstate(all="ignore"):
            alone, together = (v.reshape(*x[paths].shape, -1) for v in (alone, values[paths]))
            rounding = 1e-9 * (abs(alone).max(axis=(1, 2), keepdims=True) + abs(x[paths, :, None]))
            differs = ~(abs(together - alone) <= rounding) & np.isfinite(alone)
        return None if differs.any() else values
