"""The linear half of Stamatiou's split, shared by the restarted and the printed scheme."""

import math

from .gaps import lane_means
from .jit import Floats, flat, helper
from .normals import polynomial
from .pairs import imbalance, repulsion
from .state import Pairs, State

# φ(z) = expm1(z)/z by its series, which vectorises. Above the scheme's floor and with equal γ, the
# repulsion's share of |αh| is at most ½.
_PHI = tuple(1 / math.factorial(k + 1) for k in reversed(range(15)))
_SERIES_RANGE = 0.6


@helper
def flow_gaps(pairs: Pairs, state: State, x: Floats, h: float, y: Floats, mean: Floats) -> None:
    """Put each yᵢ in `y` and the next mean in `mean`. Uses the first four work arrays.

    Partial fractions give αᵢgᵢ − βᵢ = vⁱ⁺¹ − vⁱ, where v is b plus the repulsion from everyone
    outside the pair. So yᵢ = gᵢ + h·φ(αᵢh)·(vⁱ⁺¹ − vⁱ) + nⁱ⁺¹ − nⁱ, at one division a pair.
    """
    work, lanes = state.work, x.shape[1]
    repulsion(pairs, x, 2, work[0], work[1])
    imbalance(pairs, x, work[1])
    lower, upper, velocity, beta = flat(x), flat(x[1:]), flat(work[0]), flat(work[1])
    drift, noise, out = flat(state.drift), flat(state.noise), flat(y)
    gamma, count = pairs.weights[pairs.starts[1] :], upper.size
    push, rate = flat(work[2]), flat(work[3])

    for m in range(velocity.size):
        velocity[m] += drift[m]
    above = velocity[lanes:]
    for m in range(count):
        push[m] = gamma[m] / (upper[m] - lower[m])
        rate[m] = above[m] - velocity[m]
    next_push, next_rate = push[lanes:], rate[lanes:]
    for m in range(count - lanes):
        rate[m] -= next_push[m]
    for m in range(count - lanes):
        next_rate[m] -= push[m]

    exponent, phi, outliers = push, velocity, False
    for m in range(count):
        z = h * (rate[m] + beta[m]) / (upper[m] - lower[m])
        exponent[m], phi[m] = z, polynomial(_PHI, z)
        outliers |= abs(z) > _SERIES_RANGE
    if outliers:
        for m in range(count):
            if abs(exponent[m]) > _SERIES_RANGE:
                phi[m] = math.expm1(exponent[m]) / exponent[m]
    above = noise[lanes:]
    for m in range(count):
        out[m] = upper[m] - lower[m] + h * phi[m] * rate[m] + (above[m] - noise[m])

    for m in range(velocity.size):
        velocity[m] = lower[m] + h * drift[m] + noise[m]
    lane_means(work[0], mean)


@helper
def repel_gaps(pairs: Pairs, y: Floats, duration: float) -> None:
    """The exact flow of g′ = 2γ/g, in place."""
    gaps, gamma = flat(y[:-1]), pairs.weights[pairs.starts[1] :]
    for m in range(gaps.size):
        gaps[m] = math.sqrt(gaps[m] * gaps[m] + 4.0 * duration * gamma[m])
