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
    """dXⁱ = (2γ(m + Σ (Xⁱ + Xʲ)/(Xⁱ − Xʲ)) + b) dt + 2σ√Xⁱ dWⁱ."""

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
