"""Making, filling and summing the arrays of a block."""

import math

import numpy as np

from .jit import Floats, flat, helper
from .records import address_of


def aligned(*shape: int) -> Floats:
    """Zeros that begin on a cache line, so that a vector load does not touch two."""
    if not (size := math.prod(shape)):
        return np.zeros(shape)
    room = np.zeros(size + 7)
    start = -address_of(room) // 8 % 8
    return room[start : start + size].reshape(shape)


def several(count: int, *shape: int) -> list[Floats]:
    """That many `aligned` arrays, for the cost of one."""
    size = math.prod(shape)
    stride = size + -size % 8
    return list(aligned(count, stride)[:, :size].reshape(count, *shape))


def repeated(values: Floats, lanes: int) -> Floats:
    out = aligned(values.size, lanes)
    out[:] = values[:, None]
    return out


@helper
def copy(target: Floats, source: Floats) -> None:
    for m in range(target.size):
        target[m] = source[m]


@helper
def fill(target: Floats, value: float) -> None:
    for m in range(target.size):
        target[m] = value


@helper
def lane_means(values: Floats, out: Floats) -> None:
    d, lanes = values.shape
    if lanes == 1:
        total = 0.0
        for value in flat(values):
            total += value
        out[0] = total / d
        return
    fill(out, 0.0)
    for i in range(d):
        for lane in range(lanes):
            out[lane] += values[i, lane]
    for lane in range(lanes):
        out[lane] /= d


@helper
def lane_dots(a: Floats, b: Floats, out: Floats) -> None:
    if out.size == 1:
        total = 0.0
        for i in range(a.shape[0]):
            total += a[i, 0] * b[i, 0]
        out[0] = total
        return
    fill(out, 0.0)
    for i in range(a.shape[0]):
        for lane in range(out.size):
            out[lane] += a[i, lane] * b[i, lane]
