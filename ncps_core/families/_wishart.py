"""Positive particles, with a wall at 0."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from .._formula.parse import parse
from .._kernels.forces import walls
from ._family import Chart, Dynamics, Family


@dataclass(frozen=True)
class Wishart(Family):
    """Particles above a wall at 0: the eigenvalues of GG*, for a d × m Brownian matrix G.

        dXⁱ = (2γ(m + Σ_{j≠i} (Xⁱ + Xʲ)/(Xⁱ − Xʲ)) + b) dt + 2σ√Xⁱ dWⁱ

    γ and σ must be single numbers, and b must fall to 0 at the wall. The schemes step y = √X
    (the Lamperti transform), in which the noise is additive.

    Args:
        m: the number of G's columns, which need not be whole. The larger it is, the harder the
            wall repels. `ParticleSystem` refuses one that is too small for its d.

    Example:
        >>> from ncps_core import ParticleSystem, families
        >>> system = ParticleSystem([1, 3], family=families.Wishart(m=5))
        >>> system.velocity(system.x0, 0).round(3).tolist()
        [6.0, 14.0]
    """

    m: float

    name = "wishart"
    title = "Wishart (a wall at 0)"
    about = "The eigenvalues of GG*, where the entries of the d × m matrix G move at random."
    defaults = MappingProxyType({"family": "wishart(2d)", "x0": "even(1, 8)", "T": "1"})
    domain = (0.0, math.inf)
    _dynamics = Dynamics(
        kernel=walls.kernel,
        sums_on_the_line=True,
        pair=lambda x, other: 2 * (x + other) / (x - other),
        own=lambda x, m: np.full_like(x, 2 * m),
        latex=lambda gamma, m: (
            rf"2 \cdot {gamma} \Big({m} + \sum_{{j \ne i}} \frac{{X^i + X^j}}{{X^i - X^j}}\Big)"
        ),
        chart=Chart(
            position=parse("x^2", "family", "x"),
            stretch=parse("2x", "family", "x"),
            coordinate=np.sqrt,
            volatility=lambda x: 2 * np.sqrt(x),
            words="y²",
            volatility_latex=r"\sqrt{X^i}",
        ),
    )
