"""Stopping a path at an event. Its lane becomes NaN, so that no check counts it any more."""

import math
from typing import NamedTuple

import numpy as np

from ..gaps import Chain, differences
from ..program import Program, evaluate
from ..runtime.arrays import fill
from ..runtime.jit import Floats, Ints, helper, inline_by_numba

MEASURES = ("min", "max", "mean", "min_gap")
_MIN, _MAX, _MEAN, _MIN_GAP = range(4)


class Events(NamedTuple):
    condition: Program  # of one row, which reads the rows of `measures`; empty without one
    measures: Floats  # (4, lanes)
    met: Floats  # (1, lanes): positive where the condition holds
    step: Ints  # (lanes,): after which it stopped, or −1
    last: Floats  # (d, lanes): y at that step


def new_events(condition: Program, d: int, lanes: int) -> Events:
    measures, met = np.zeros((len(MEASURES), lanes)), np.zeros((1, lanes))
    return Events(condition, measures, met, np.full(lanes, -1, np.int64), np.zeros((d, lanes)))


@inline_by_numba
def try_condition(
    events: Events, chain: Chain, y: Floats, x: Floats, t: float, gaps: Floats
) -> None:
    measures = events.measures
    d, lanes = x.shape
    fill(measures[_MIN], math.inf)
    fill(measures[_MAX], -math.inf)
    fill(measures[_MEAN], 0.0)
    fill(measures[_MIN_GAP], math.inf)
    for i in range(d):
        for lane in range(lanes):
            measures[_MIN, lane] = min(measures[_MIN, lane], x[i, lane])
            measures[_MAX, lane] = max(measures[_MAX, lane], x[i, lane])
            measures[_MEAN, lane] += x[i, lane]
    for lane in range(lanes):
        measures[_MEAN, lane] /= d
    differences(chain, y, chain.span, gaps)
    for row in range(chain.rows[0], chain.rows[1]):
        for lane in range(lanes):
            measures[_MIN_GAP, lane] = min(measures[_MIN_GAP, lane], gaps[row, lane])
    evaluate(events.condition, measures, t, events.met)


@helper
def halt(events: Events, y: Floats, hidden: Floats, lane: int, step: int) -> None:
    if not math.isnan(y[0, lane]):
        events.step[lane] = step
        for i in range(y.shape[0]):
            events.last[i, lane] = y[i, lane]
            y[i, lane] = hidden[i, lane] = math.nan
