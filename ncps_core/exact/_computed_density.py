"""The limit density where no formula is known: from the gaps between noiseless particles."""

import math
import threading
from collections import OrderedDict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._kernels.runtime.jit import Floats
from .._laws.conditions import NoExactLaw, repulsion, uniform_sigma
from .._model.coefficients import Coefficients
from .._model.start import check_start
from .._model.system import ParticleSystem, coefficients
from ..families._family import dynamics_of
from ._noiseless_flow import NoiselessFlow

_CHECK_COUNT = 500  # particles, at least, in the flow that checks one of twice as many
_TOLERANCES = (0.004, 0.008)  # of the flow, and of its check
_AGREEMENT = 0.02  # of the peak, between the two
_KEPT_MODELS = 8
# Near an edge the particles lie as the zeros of Airy's function, −2.338, −4.088, …
_EDGE_REACH = 2.338 / (4.088 - 2.338)  # of the last gap, from the last particle to the edge
_SMOOTH = 0.1  # away from an edge, a gap differs from the next by less than this share

_flows: OrderedDict[str, list[NoiselessFlow]] = OrderedDict()
_lock = threading.Lock()


@dataclass(frozen=True, eq=False)
class ComputedDensity:
    """Heights at knots, in the family's own coordinate y. Between two, their square is linear.

    That is the shape of an edge. On the circle, the knots span one turn.
    """

    model: Coefficients
    knots: Floats
    heights: Floats

    def __call__(self, x: Floats) -> Floats:
        low, high = self.model.family.domain
        with np.errstate(all="ignore"):
            density = self.in_coordinate(self.model.coordinate(x))
            if self.model.chart:
                density = density / self.model.chart.volatility(x)
        return np.where(np.isnan(x), np.nan, np.where((low < x) & (x < high), density, 0.0))

    def in_coordinate(self, y: Floats) -> Floats:
        if self.model.family.is_ring:
            y = self.knots[0] + (y - self.knots[0]) % (2 * np.pi)
        peak = self.heights.max()
        return np.asarray(
            peak * np.sqrt(np.interp(y, self.knots, (self.heights / peak) ** 2, 0, 0))
        )

    def curve(self) -> tuple[Floats, Floats]:
        """Positions that show all of it, however narrow its parts, and the density at them."""
        x = self.model.position(self.knots)
        if self.model.family.is_ring:
            x = np.sort(np.r_[-np.pi, (x + np.pi) % (2 * np.pi) - np.pi, np.pi])
        return x, self(x)


def computed_density(
    system: ParticleSystem, t: float, seconds: float = math.inf
) -> ComputedDensity:
    """At a finite time above 0. It is refused unless half the particles give the same.

    `seconds` is for the page: the processor time that a model may take, over all its times.
    """
    flow, check = _flows_of(coefficients(system))
    density = _from_particles(flow.model, flow.at(t, 2 * seconds / 3))
    rough = check.at(t, seconds / 3)
    if not _agree(density, _from_particles(check.model, rough), rough):
        raise NoExactLaw("t", f"another time: at t = {t:.3g} its detail is too fine to be computed")
    return density


def _flows_of(model: Coefficients) -> list[NoiselessFlow]:
    """The flow and its check, which serve every time of this model."""
    repulsion(model), uniform_sigma(model)
    if model.function:
        raise NoExactLaw("drift", "the drift as a formula, such as -x^3, and not a Python function")
    if len(model.formulas) != 1 or "i" in model.formulas[0].variables:
        raise NoExactLaw("drift", "one drift formula for all particles, without i")
    with _lock:
        if model.fingerprint not in _flows:
            check_start(model, 0.0, None)
            d = model.d
            count = d * math.ceil(_CHECK_COUNT / d) if d <= _CHECK_COUNT else _CHECK_COUNT
            sizes = zip((2 * count, count), _TOLERANCES, strict=True)
            _flows[model.fingerprint] = [NoiselessFlow(model, *size) for size in sizes]
        _flows.move_to_end(model.fingerprint)
        if len(_flows) > _KEPT_MODELS:
            _flows.popitem(last=False)
        return _flows[model.fingerprint]


def _from_particles(model: Coefficients, y: Floats) -> ComputedDensity:
    """The density in each gap is in proportion to 1/gap, and the whole has the mass 1."""
    span = dynamics_of(model.family).span
    gaps = np.diff(y, append=y[0] + span if model.family.is_ring else np.inf)  # above each
    is_hole = gaps > 2 * _EDGE_REACH * np.minimum(np.roll(gaps, 1), np.roll(gaps, -1))
    if is_hole.any():
        first = int(np.flatnonzero(is_hole)[-1] + 1) % y.size  # a ring is cut open at a hole
        y = np.r_[y[first:], y[:first] + span]
        gaps, stops = np.roll(gaps, -first), np.flatnonzero(np.roll(is_hole, -first)) + 1
        walls = (0.0, span) if model.chart else (-np.inf, np.inf)
        # One or two particles on their own, as on the ridge between two wells, show no density.
        groups = [
            _group(y[start:stop], (gaps[start - 1], gaps[stop - 1]), walls)
            for start, stop in pairwise([0, *stops])
            if stop - start > 2
        ]
        if not groups:
            return ComputedDensity(model, y, np.full(y.size, np.nan))
        knots, heights = np.hstack(groups)
    else:
        middles = y + gaps / 2
        knots, heights = np.r_[middles, middles[0] + span], 1 / np.r_[gaps, gaps[0]]
    a, b = heights[:-1], heights[1:]
    means = 2 / 3 * (a + b - a * (b / np.maximum(a + b, 1e-300)))
    return ComputedDensity(model, knots, heights / (means @ np.diff(knots)))


def _group(y: Floats, holes: tuple[float, float], walls: tuple[float, float]) -> Floats:
    """Knots and heights, of the interval between two holes. At a wall it does not fall to 0."""
    gaps, (floor, ceiling) = np.diff(y), walls
    below, above = np.minimum(_EDGE_REACH * gaps[[0, -1]], 0.49 * np.array(holes))
    low, high = y[0] - below, y[-1] + above
    knots = np.r_[max(low, floor), y[:-1] + gaps / 2, min(high, ceiling)]
    return np.array([knots, np.r_[(low < floor) / gaps[0], 1 / gaps, (high > ceiling) / gaps[-1]]])


def _agree(density: ComputedDensity, check: ComputedDensity, particles: Floats) -> bool:
    """At the check's particles that are away from an edge, which most of them must be."""
    gaps = np.diff(particles)
    with np.errstate(all="ignore"):
        is_smooth = abs(np.log(gaps[1:] / gaps[:-1])) < _SMOOTH
    # A cusp's own gaps may be equal, but not those beside them.
    is_smooth = is_smooth[:-2] & is_smooth[1:-1] & is_smooth[2:]
    if is_smooth.mean() < 0.5:
        return False
    x = check.model.position(particles[2:-2][is_smooth])
    values = density(x)
    peak = min(values.max(), 2 * np.quantile(values, 0.75))  # a pole at a wall is no measure
    return bool(np.all(abs(values - check(x)) <= _AGREEMENT * np.maximum(values, peak)))
