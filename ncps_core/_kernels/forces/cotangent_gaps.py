"""Pairs that push with γ·ct(g), where ct(g) = √λ·cot(√λ·g) and λ is the family's curvature.

ct(g) is 1/g for λ = 0, and coth(g) for λ = −1. Its stiffness is −ct′ = ct² + λ. This module has
what one gap adds to the far force: ct(g) − 1/g.
"""

from ..gaps import Chain, differences, in_use
from ..runtime.arrays import copy
from ..runtime.elementary import polynomial
from ..runtime.jit import Floats, flat, helper
from .field import LINEARISE, Curve, Field

# Series in z = λg², for a gap so short that the difference would cancel.
_SERIES_RANGE = 0.01
_PUSH = (2 / 93555, 1 / 4725, 2 / 945, 1 / 45, 1 / 3)
_STIFFNESS = (18 / 93555, 7 / 4725, 10 / 945, 3 / 45, 1 / 3)


@helper
def find_gaps(request: int, field: Field, given: Floats) -> None:
    """Fill `curve.gaps`. LINEARISE is given gaps, and the other requests positions."""
    if request == LINEARISE:
        copy(flat(field.curve.gaps), flat(given))
    else:
        differences(field.chain, given, field.chain.span, field.curve.gaps)


@helper
def correct_gaps(chain: Chain, curve: Curve, curvature: float) -> None:
    """Fill `push` and `coupling` from `gaps` and `cotangent`, which may be rough if short."""
    gaps, cotangents = in_use(chain, curve.gaps), in_use(chain, curve.cotangent)
    push, coupling = in_use(chain, curve.push), in_use(chain, curve.coupling)
    strength = in_use(chain, chain.strength)
    for m in range(gaps.size):
        gap, cotangent = gaps[m], cotangents[m]
        inverse, z = 1.0 / gap, curvature * gap * gap
        is_short = abs(z) < _SERIES_RANGE
        excess = -curvature * gap * polynomial(_PUSH, z) if is_short else cotangent - inverse
        stiffness = cotangent * cotangent + curvature - inverse * inverse
        stiffness = curvature * polynomial(_STIFFNESS, z) if is_short else stiffness
        cotangents[m] = inverse + excess if is_short else cotangent
        push[m], coupling[m] = strength[m] * excess, strength[m] * stiffness


@helper
def add_across(by_gap: Floats, below: float, above: float, out: Floats) -> None:
    """Give each particle these multiples of the values of its two gaps."""
    total, lower, upper = flat(out), flat(by_gap), flat(by_gap[1:])
    for m in range(total.size):
        total[m] += below * lower[m] + above * upper[m]


@helper
def add_gap_product(chain: Chain, curve: Curve, move: Floats, h: float, out: Floats) -> None:
    differences(chain, move, 0.0, curve.tension)
    tension, coupling = in_use(chain, curve.tension), in_use(chain, curve.coupling)
    for m in range(coupling.size):
        tension[m] *= coupling[m]
    if chain.ring:
        copy(curve.tension[0], curve.tension[-1])
    add_across(curve.tension, h, -h, out)


@helper
def set_diagonal(stiffness: Floats, h: float, diagonal: Floats) -> None:
    """The preconditioner's diagonal must be positive, which a far stiffness need not be."""
    for m in range(diagonal.size):
        diagonal[m] = 1.0 + max(h * stiffness[m], 0.0)
