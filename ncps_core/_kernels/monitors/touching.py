"""The chance that the true particles touched between two steps, given the gaps at both.

A small gap with the repulsion κ/g and the noise c is a Bessel process of dimension δ = 1 + 2κ/c².
Below δ = 2 it can reach 0. Given its values g and g′ a step h apart, the chance that it did not is

    I_ν(z) / I_−ν(z),     ν = 1 − δ/2,     z = g·g′/(c²h).
"""

import math
from typing import NamedTuple

import numpy as np

from ..gaps import Chain, differences
from ..runtime.arrays import repeated
from ..runtime.jit import Floats, helper, inline

_FAR = 12.0  # past this z, the chance is within 1e-10 of 1


class Touching(NamedTuple):
    """Gaps are in the rows of `gaps.py`. Every array is empty if none is to be watched."""

    order: Floats  # (d + 1,): ν, or 0 for a gap that cannot close
    variance: Floats  # (d + 1,): c²
    gamma_ratio: Floats  # (d + 1,): Γ(1 − ν)/Γ(1 + ν)
    last_gaps: Floats  # (d + 1, lanes)
    gaps: Floats  # (d + 1, lanes), scratch
    apart: Floats  # (lanes,): the chance of no touch so far
    # (lanes, 3): that chance since the last saved frame; its least factor, and that gap's row
    in_frame: Floats


def new_touching(order: Floats, variance: Floats, gaps: Floats) -> Touching:
    """`gaps` is (d + 1, lanes), at the start."""
    ratio = np.array([math.gamma(1 - nu) / math.gamma(1 + nu) for nu in order.tolist()])
    lanes = gaps.shape[1]
    scratch, apart, in_frame = repeated(order, lanes), np.ones(lanes), np.ones((lanes, 3))
    return Touching(order, variance, ratio, np.array(gaps, order="C"), scratch, apart, in_frame)


NO_TOUCHING = new_touching(np.zeros(0), np.zeros(0), np.zeros((0, 0)))


@inline
def _stays_open(z: float, nu: float, gamma_ratio: float) -> float:
    if z <= 0:
        return 0.0
    if nu == 0.5:  # no repulsion, so no scheme reflects it: the bridge of a plain Brownian motion
        return -math.expm1(-2.0 * z)
    square, k = z * z / 4, 0.0
    upper = lower = upper_term = lower_term = 1.0
    while lower_term > 1e-12 * lower:
        k += 1.0
        upper_term *= square / (k * (k + nu))
        lower_term *= square / (k * (k - nu))
        upper, lower = upper + upper_term, lower + lower_term
    return min(float((z / 2) ** (2 * nu)) * gamma_ratio * upper / lower, 1.0)


@helper
def note_step(touching: Touching, chain: Chain, y: Floats, h: float) -> None:
    """A step of size h has led to y. A path that has stopped is NaN, and adds nothing."""
    gaps, last, in_frame = touching.gaps, touching.last_gaps, touching.in_frame
    differences(chain, y, chain.span, gaps)
    for row in range(chain.rows[0], chain.rows[1]):
        nu, scale = touching.order[row], touching.variance[row] * h
        if not nu:
            continue
        for lane in range(y.shape[1]):
            product, last[row, lane] = gaps[row, lane] * last[row, lane], gaps[row, lane]
            if product < _FAR * scale:
                chance = _stays_open(product / scale, nu, touching.gamma_ratio[row])
                touching.apart[lane] *= chance
                in_frame[lane, 0] *= chance
                if chance < in_frame[lane, 1]:
                    in_frame[lane, 1], in_frame[lane, 2] = chance, row


@helper
def end_frame(touching: Touching, out: Floats) -> None:
    """`out` is (lanes, 2)."""
    in_frame = touching.in_frame
    for lane in range(len(out)):
        out[lane, 0], out[lane, 1] = 1.0 - in_frame[lane, 0], in_frame[lane, 2]
        in_frame[lane, 0] = in_frame[lane, 1] = 1.0
