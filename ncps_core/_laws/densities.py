"""Densities in closed form. Each has the mass 1."""

import math

import numpy as np

from .._kernels.runtime.jit import Floats
from .bessel import bessel_density
from .conditions import NoExactLaw

# The largest (value/its spread)². Bessel's density loses about that many units in its last place.
_SHARPEST = 1e10


def marchenko_pastur_edges(ratio: float) -> Floats:
    """For the mean 1, and a ratio d/m up to 1."""
    return np.asarray((1 + math.sqrt(ratio) * np.array([-1, 1])) ** 2)


def marchenko_pastur(ratio: float, x: Floats) -> Floats:
    return _arch(marchenko_pastur_edges(ratio), x, 2 * np.pi * ratio * x)


def wachter_edges(P: float, Q: float) -> Floats:
    """For P = p/d and Q = q/d, each 1 or more."""
    roots = (math.sqrt(P * (P + Q - 1)) + math.sqrt(Q) * np.array([-1, 1])) / (P + Q)
    return np.asarray(np.minimum(roots**2, 1))


def wachter(P: float, Q: float, x: Floats) -> Floats:
    return _arch(wachter_edges(P, Q), x, 2 * np.pi * x * (1 - x) / (P + Q))


def _arch(edges: Floats, x: Floats, divisor: Floats) -> Floats:
    low, high = edges
    with np.errstate(all="ignore"):
        return np.where((x <= low) | (x >= high), 0.0, np.sqrt((x - low) * (high - x)) / divisor)


def radius_density(dimension: float, start: float, spread: float, radius: Floats) -> Floats:
    """The density of the length of a normal vector, whose mean has the length `start`."""
    if dimension > _SHARPEST or spread * math.sqrt(_SHARPEST) <= start:
        raise NoExactLaw("sigma", "more noise")
    with np.errstate(over="ignore"):
        end = radius / spread
    density, inside = np.where(np.isnan(end), np.nan, 0.0), (end > 1e-300) & (end < 1e100)
    density[inside] = bessel_density(dimension / 2 - 1, start / spread, end[inside]) / spread
    return density


def square_density(dimension: float, start: float, variance: float, square: Floats) -> Floats:
    """The density of that length squared (`start` too): `variance` times a non-central χ²."""
    radius = np.sqrt(np.maximum(square, 0))
    density = radius_density(dimension, math.sqrt(start), math.sqrt(variance), radius)
    return np.asarray(density / np.where(radius > 0, 2 * radius, 1))
