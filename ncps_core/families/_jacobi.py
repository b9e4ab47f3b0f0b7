"""Particles between walls at 0 and 1."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from .._formula.parse import parse
from .._kernels.forces import walls
from ._family import Chart, Dynamics, Family


@dataclass(frozen=True)
class Jacobi(Family):
    """Particles between walls at 0 and 1: the eigenvalues of a corner of a random projection.

        dXⁱ = (2γ(p − (p + q)Xⁱ + Σ_{j≠i} (Xⁱ + Xʲ − 2XⁱXʲ)/(Xⁱ − Xʲ)) + b) dt + 2σ√(Xⁱ(1 − Xⁱ)) dWⁱ

    γ and σ must be single numbers, and b must fall to 0 at each wall. The schemes step y, with
    X = sin²y (the Lamperti transform), in which the noise is additive. p and q need not be whole;
    `ParticleSystem` refuses one that is too small for its d.

    Args:
        p: the projection's rank. The larger it is, the harder the wall at 0 repels.
        q: the dimension of its kernel. The larger it is, the harder the wall at 1 repels.

    Example:
        >>> from ncps_core import ParticleSystem, families
        >>> system = ParticleSystem([0.25, 0.75], family=families.Jacobi(p=4, q=4))
        >>> system.velocity(system.x0, 0).round(3).tolist()
        [1.5, -1.5]
    """

    p: float
    q: float

    name = "jacobi"
    title = "Jacobi (walls at 0 and 1)"
    about = "The eigenvalues of a d × d corner of a projection of rank p in p + q dimensions."
    defaults = MappingProxyType({"family": "jacobi(2d, 2d)", "x0": "even(0.1, 0.9)", "T": "0.1"})
    domain = (0.0, 1.0)
    _dynamics = Dynamics(
        kernel=walls.kernel,
        sums_on_the_line=True,
        pair=lambda x, other: 2 * (x + other - 2 * x * other) / (x - other),
        own=lambda x, p, q: 2 * (p - (p + q) * x),
        latex=lambda gamma, p, q: (
            rf"2 \cdot {gamma} \Big({p} - ({p} + {q}) X^i"
            r" + \sum_{j \ne i} \frac{X^i + X^j - 2 X^i X^j}{X^i - X^j}\Big)"
        ),
        span=math.pi / 2,
        chart=Chart(
            position=parse("sin(x)^2", "family", "x"),
            stretch=parse("sin(2x)", "family", "x"),
            coordinate=lambda x: np.arctan2(np.sqrt(x), np.sqrt(1 - x)),
            volatility=lambda x: 2 * np.sqrt(x * (1 - x)),
            words="sin²y",
            volatility_latex=r"\sqrt{X^i (1 - X^i)}",
        ),
    )
