"""Many particles without noise, which follow the quantiles of a model's limit for large d.

They are stepped by `semi-implicit`, in stretches of time. Each stretch is taken in one step and in
two: the difference sets its length, and Richardson's extrapolation gives the second order.
"""

import math
import threading
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._formula.algebra import substitute
from .._formula.tree import number, value_of
from .._kernels.runtime.jit import Floats
from .._laws.conditions import NoExactLaw, repulsion
from .._model.coefficients import Coefficients
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients, with_drift
from .._progress import may_pause
from .._run.loop import PathBlock
from .._stepping.compiled import computing_seconds
from .._stepping.setup import Setup
from ..families._family import parameters
from ..schemes._lookup import IMPLICIT

_FIRST_LENGTH = 2.0**-10
_MOST_TRIALS = 2000
_SHORTEST = 1e-8  # of a stretch, over the longest so far
_SOLVED = 1e-7  # the relative error that an implicit step may leave in a gap
_WINDOW = 8  # gaps over which a change of density is measured
_FEATURE = 100  # gaps: a shift by so many counts as a density that is wholly wrong
_AT_REST = 1e-4  # an error that is not worth a step
_DRIFT_SAMPLES = 255  # times in a stretch; odd, so that one is its middle


class _Frame(NamedTuple):
    t: float
    y: Floats  # in the family's own coordinate
    length: float  # of the next stretch to try
    trials: int  # so far


class NoiselessFlow:
    """`count` particles with the model's total repulsion. `tolerance` bounds a stretch's error.

    It goes only as far as it is asked, and keeps its frames. They do not depend on what was asked.
    """

    def __init__(self, model: Coefficients, count: int, tolerance: float) -> None:
        self._system, self._tolerance = _scaled(model, count), tolerance
        self.model = coefficients(self._system)
        self._frames = [_Frame(0.0, self.model.coordinate(self.model.x0), _FIRST_LENGTH, 0)]
        self._lock, self._seconds = threading.Lock(), 0.0

    def at(self, t: float, seconds: float) -> Floats:
        """The particles, in the family's own coordinate. `seconds` bounds all calls together."""
        while (last := self._frames[-1]).t < t:
            may_pause()
            _check_progress(last, max(frame.length for frame in self._frames))
            if self._seconds > seconds:
                raise NoExactLaw(
                    "drift",
                    f"more computing than this page allows, after t ≈ {last.t:.3g}: "
                    "exact.limit_density in Python goes further",
                )
            began = computing_seconds()
            with np.errstate(all="ignore"):
                frames = self._after(last)
            with self._lock:
                if self._frames[-1] is last:  # else another thread was quicker
                    self._frames[-1:] = frames
                    self._seconds += computing_seconds() - began
        n = bisect_left(self._frames, t, key=lambda frame: frame.t)
        before, after = self._frames[n - 1 : n + 1]
        clock = math.sqrt if n == 1 else float
        share = (clock(t) - clock(before.t)) / (clock(after.t) - clock(before.t))
        return before.y + share * (after.y - before.y)

    def _after(self, last: _Frame) -> list[_Frame]:
        """Try one stretch. The frames returned replace `last`."""
        t, y, length, trials = last
        if t:
            rough, fine = self._stepped(y, t, length, (1, 2))
            end = 2 * fine - rough
        else:
            # Ties part as √t, and then one implicit step of 2h gives exactly their place at h.
            (fine,), (early,) = (self._stepped(y, t, h * length, (1,)) for h in (2, 0.5))
            end, rough = fine, y + 2 * (early - y)
        error = max(_error(end, fine - rough), self._unseen_drift(end, t, length)) / self._tolerance
        if not (self.model.gaps(end) > 0).all():
            error = math.inf
        factor = min(max(0.8 / math.sqrt(error + 1e-9), 0.1), 2)
        if error > 1:
            return [last._replace(length=factor * length, trials=trials + 1)]
        reached = t + length
        following = min(factor * length, reached, self._stable_length(end, reached))
        frames = [last, _Frame(reached, end, following, trials + 1)]
        # At rest under a steady drift, they need no steps for a long while.
        rest = length * _AT_REST / max(_error(end, end - y), 1e-15)
        if rest > reached and not self.model.is_timed:
            frames.append(frames[-1]._replace(t=reached + rest))
        return frames

    def _stepped(self, y: Floats, t: float, length: float, steps: tuple[int, ...]) -> list[Floats]:
        """Where each of these numbers of steps leads. NaN if the particles are lost."""
        t0 = t if self.model.is_timed else 0.0  # a late time would round the step
        grids = [Grid(t0 + length, n, t0) for n in reversed(steps)]
        setups = [Setup(self._system, IMPLICIT, g, solver_tolerance=_SOLVED) for g in grids]
        block = PathBlock(setups, 0, np.zeros(1, np.int64), x0=self.model.position(y)[None])
        for _ in block.slices(first_share=1):
            may_pause()
        return [self.model.coordinate(one.positions[:, 0]) for one in reversed(block.steppers)]

    def _unseen_drift(self, y: Floats, t: float, length: float) -> float:
        """The error from how the drift varies between the steps, as in a short pulse."""
        if not self.model.is_timed:
            return 0.0
        some = np.linspace(0, y.size - 1, 32).astype(int)
        times = t + length * (np.arange(_DRIFT_SAMPLES)[:, None] + 0.5) / _DRIFT_SAMPLES
        drift = value_of(self.model.formulas[0], x=self.model.position(y[some]), t=times)
        if chart := self.model.chart:
            drift = drift / value_of(chart.stretch, x=y[some])
        shift = length * np.mean(abs(drift - drift[_DRIFT_SAMPLES // 2]), axis=0)
        return _largest(shift / _room(y)[some] / _FEATURE)

    def _stable_length(self, y: Floats, t: float) -> float:
        """The drift is explicit. In a longer stretch, the particles would never come to rest."""
        slopes = _across_windows(self.model.stepped_drift(y, t)) / _across_windows(y)
        return 1.5 / max(-float(slopes.min()), 1e-300)


def _scaled(model: Coefficients, count: int) -> ParticleSystem:
    """Each start is a point mass, if `count` is a multiple of d. Else these are its quantiles."""
    d, ratio = model.d, count / model.d
    if count % d:
        start = np.interp((np.arange(count) + 0.5) / ratio - 0.5, np.arange(d), model.x0)
    else:
        start = np.repeat(model.x0, count // d)
    # m, p and q may be just below d, which the large-d limit ignores.
    walls = {name: max(value, d) * ratio for name, value in parameters(model.family).items()}
    family = replace(model.family, **walls)
    system = ParticleSystem(np.sort(start), repulsion(model) / ratio, 0.0, family=family)
    return with_drift(system, substitute(model.formulas[0], {"d": number(d)}))


def _check_progress(last: _Frame, longest: float) -> None:
    if last.length < max(_SHORTEST * longest, 1e-100):
        reason = "the drift is singular, or the particles escape"
    elif last.trials >= _MOST_TRIALS:
        reason = "the drift is too stiff or too rough to follow further"
    else:
        return
    raise NoExactLaw("drift", f"a time before t ≈ {last.t:.3g}, where {reason}")


def _across_windows(values: Floats) -> Floats:
    return values[_WINDOW:] - values[:-_WINDOW]


def _room(y: Floats) -> Floats:
    """The smaller of each particle's two gaps."""
    gaps = np.diff(y, prepend=-np.inf, append=np.inf)
    return np.asarray(np.minimum(gaps[1:], gaps[:-1]))


def _largest(values: Floats) -> float:
    return float(abs(values).max()) if np.isfinite(values).all() else math.inf


def _error(y: Floats, shift: Floats) -> float:
    """Roughly the relative change of the density, if the particles at y move by `shift`."""
    stretched = _across_windows(shift) / _across_windows(y)
    return max(_largest(stretched), _largest(shift / _room(y)) / _FEATURE)
