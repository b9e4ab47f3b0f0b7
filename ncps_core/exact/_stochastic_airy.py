"""Tracy–Widom's law for any β, from Bloemendal and Virág's equation, solved for its normal score.

F(s, w) solves F_s + D·F_ww + (s − w²)F_w = 0 with D = 2/β, and the law is F(s, ∞). We write
F = Φ(z), with Φ the normal distribution function:

    z_s + D(z_ww − z·z_w²) + (s − w²)z_w = 0.

z is smooth and of moderate size where F or 1 − F is 10⁻³⁰⁰, and where a large β makes F a step, so
one solve gives both tails to relative accuracy. It runs from a large s downwards, by Chebyshev
collocation in an angle. z bends sharply in the well at w = √s, so the nodes gather there and move
with it: w = L(s)·u, where L is √s for a large s. Information leaves through both ends of the range
of w, so neither takes a boundary condition.
"""

import functools
import math

import numpy as np
lazy from scipy.integrate import Radau
lazy from scipy.interpolate import CubicHermiteSpline

from .._kernels.runtime.jit import Floats

LEAST_BETA, MOST_BETA = 1e-3, 1e12
DEEPEST = 39.0  # Φ(−39) is below the least float64
_START = 41.0  # the score of the rough start, which is forgotten by a factor e⁻⁸⁰ at DEEPEST
_LOWEST_U, _MIDDLE_U = -1.6, 0.9  # u = middle + width·tan(angle)
_NODES = 99  # from 100 on, OpenBLAS takes threads: ten times slower on a busy machine


@functools.lru_cache(maxsize=64)
def normal_score(beta: float) -> CubicHermiteSpline:
    """z(s, ∞) as a function of s, at least from −DEEPEST to DEEPEST."""
    diffusion = 2 / beta
    width = 0.4 if beta >= 0.1 else 0.28
    tolerance = 1e-9 * max(1, 0.1 / beta)  # rounding grows with the stiffness
    angle, by_angle = _nodes(width)
    cos = np.cos(angle)
    u_cos = _MIDDLE_U * cos + width * np.sin(angle)  # finite where u is not
    by_u = (cos**2 / width)[:, None] * by_angle
    twice_by_u = by_u @ by_u
    twice_by_u[0] = 0

    def length(s: float) -> float:
        return float((s**2 + 16 * (1 + diffusion) ** (4 / 3)) ** 0.25)

    def speed(s: float) -> Floats:
        """w² − s, and the nodes' own motion, in the angle."""
        L = length(s)
        return np.asarray((L * u_cos**2 - s * cos**2 / L + s * u_cos * cos / (2 * L**4)) / width)

    def slope(s: float, z: Floats) -> Floats:
        rest = z - z[-1]  # keeps the digits where z is large and flat
        bend = z * (by_u @ rest) ** 2 - twice_by_u @ rest
        return np.asarray(diffusion / length(s) ** 2 * bend + speed(s) * (by_angle @ rest))

    def jacobian(s: float, z: Floats) -> Floats:
        z_u = by_u @ z
        bend = np.diag(z_u**2) + (2 * z * z_u)[:, None] * by_u - twice_by_u
        return np.asarray(diffusion / length(s) ** 2 * bend + speed(s)[:, None] * by_angle)

    # At a large s, z²/2 is the height that w must climb to leave the well, over D.
    top = (3 * diffusion * _START**2 / 8) ** (2 / 3) + 8
    well = math.sqrt(top)
    w = np.minimum(length(top) * u_cos / cos, well)
    start = (w + well) * np.sqrt(2 * (2 * well - w) / (3 * diffusion))
    solver = Radau(slope, top, start, -np.inf, rtol=tolerance, atol=tolerance, jac=jacobian)
    rows = [(top, start[-1], slope(top, start)[-1])]
    while solver.y[-1] > -DEEPEST:
        if failure := solver.step():
            raise ArithmeticError(failure)
        rows.append((solver.t, solver.y[-1], slope(solver.t, solver.y)[-1]))
    s, z, z_s = np.array(rows[::-1]).T
    last = np.argmax(z > DEEPEST) + 1
    return CubicHermiteSpline(s[:last], z[:last], z_s[:last])


def _nodes(width: float) -> tuple[Floats, Floats]:
    """The angles, up to π/2, and the matrix that differentiates by them."""
    x = -np.cos(np.linspace(0, np.pi, _NODES))
    weights = (-1.0) ** np.arange(_NODES) * np.r_[2, np.ones(_NODES - 2), 2]
    derivative = np.outer(weights, 1 / weights) / (np.subtract.outer(x, x) + np.eye(_NODES))
    derivative -= np.diag(derivative.sum(axis=1))
    half = (np.pi / 2 - math.atan((_LOWEST_U - _MIDDLE_U) / width)) / 2
    return np.pi / 2 - half * (1 - x), derivative / half
