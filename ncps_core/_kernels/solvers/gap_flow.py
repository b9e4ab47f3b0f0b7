"""Stamatiou's split, shared by the restarted and the printed scheme.

A gap g moves at the speed κ/g + α·g − β. With α and β frozen, the linear part takes it to

    y = e^{αh}·g − β·h·φ(αh) + its noise,     φ(z) = (eᶻ − 1)/z,

and then its own repulsion takes it to √(y² + 2κh).
"""

import math

from ..forces.field import FAR_FORCE, IMBALANCE, Field, ask
from ..gaps import Chain, differences, in_use, is_reflecting_wall
from ..runtime.arrays import lane_means
from ..runtime.elementary import polynomial
from ..runtime.jit import Floats, flat, helper
from .state import State

# φ by its series, which vectorises. Above the scheme's floor and with equal γ, the repulsion's
# share of |αh| is at most ½.
_PHI = tuple(1 / math.factorial(k + 1) for k in reversed(range(15)))
_SERIES_RANGE = 0.6


@helper
def _linear_speed(chain: Chain, velocity: Floats, gaps: Floats, push: Floats, out: Floats) -> None:
    """α·g − β, by partial fractions: the far velocities' difference, less the adjacent pushes."""
    differences(chain, velocity, 0.0, out)
    pushes, strength, gap = in_use(chain, push), in_use(chain, chain.strength), in_use(chain, gaps)
    for m in range(gap.size):
        pushes[m] = strength[m] / gap[m]
    speed, lanes = in_use(chain, out), gaps.shape[1]
    next_push, next_speed = pushes[lanes:], speed[lanes:]
    for m in range(next_push.size):
        speed[m] -= next_push[m]
    for m in range(next_push.size):
        next_speed[m] -= pushes[m]
    if chain.ring:
        for lane in range(lanes):
            out[1, lane] -= push[-1, lane]
            out[-1, lane] -= push[1, lane]


@helper
def _phi(z: Floats, out: Floats) -> None:
    outliers = False
    for m in range(z.size):
        out[m] = polynomial(_PHI, z[m])
        outliers |= abs(z[m]) > _SERIES_RANGE
    if outliers:
        for m in range(z.size):
            if abs(z[m]) > _SERIES_RANGE:
                out[m] = math.expm1(z[m]) / z[m]


@helper
def flow_gaps(field: Field, state: State, x: Floats, h: float) -> None:
    """From x, put each y in `scratch.gaps` and the next mean in `scratch.mean`."""
    chain, scratch = field.chain, state.scratch
    velocity, drift, noise = flat(scratch.force), flat(state.drift), flat(state.noise)
    ask(field, FAR_FORCE, x, h, scratch.force)
    for m in range(velocity.size):
        velocity[m] += drift[m]
    differences(chain, x, chain.span, scratch.gaps)
    _linear_speed(chain, scratch.force, scratch.gaps, scratch.push, scratch.rate)

    gap, speed = in_use(chain, scratch.gaps), in_use(chain, scratch.rate)
    alpha_h, phi = in_use(chain, scratch.kick), in_use(chain, scratch.push)
    if field.pairs.uniform:
        for m in range(gap.size):
            alpha_h[m] = h * speed[m] / gap[m]
    else:
        ask(field, IMBALANCE, x, h, scratch.spare)
        beta = flat(scratch.spare)
        for m in range(gap.size):
            alpha_h[m] = h * (speed[m] + beta[m]) / gap[m]
    _phi(alpha_h, phi)
    differences(chain, state.noise, 0.0, scratch.kick)
    gap_noise = in_use(chain, scratch.kick)
    for m in range(gap.size):  # y, with e^{αh} = 1 + αh·φ(αh)
        gap[m] = gap[m] + h * phi[m] * speed[m] + gap_noise[m]

    position, moved = flat(x), flat(scratch.target)
    for m in range(moved.size):
        moved[m] = position[m] + h * drift[m] + noise[m]
    lane_means(scratch.target, scratch.mean)


@helper
def reflect_at_walls(chain: Chain, y: Floats) -> None:
    """What a reflection adds to a wall's gap, it takes from the next one.

    A wall that repels does that through the next gap's drift. Otherwise each reflection would
    carry all the particles along, and the scheme would not converge.
    """
    d = y.shape[0] - 1
    for row, adjacent in ((0, 1), (d, d - 1)):
        if is_reflecting_wall(chain, row):
            for lane in range(y.shape[1]):
                y[adjacent, lane] += 2.0 * min(y[row, lane], 0.0)


@helper
def repel_gaps(chain: Chain, y: Floats, duration: float) -> None:
    """The exact flow of g′ = κ/g, in place."""
    gaps, kappa = in_use(chain, y), in_use(chain, chain.kappa)
    for m in range(gaps.size):
        gaps[m] = math.sqrt(gaps[m] * gaps[m] + 2.0 * duration * kappa[m])
