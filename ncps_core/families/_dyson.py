"""Dyson's Brownian motion, on the line."""

from dataclasses import dataclass
from types import MappingProxyType

from .._kernels.forces import direct
from ._family import Dynamics, Family


@dataclass(frozen=True)
class Dyson(Family):
    """Particles on a line that repel as 1/distance. The default family; it has no parameters.

        dXⁱ = (Σ_{j≠i} γᵢⱼ/(Xⁱ − Xʲ) + b) dt + (σ dW)ⁱ

    With b = 0 and β = 2γ/σ² equal to 1 or 2, they are the eigenvalues of a symmetric or Hermitian
    matrix whose entries are Brownian motions.

    Example:
        >>> from ncps_core import ParticleSystem, families
        >>> system = ParticleSystem([-1, 1], family=families.Dyson())
        >>> system.velocity(system.x0, 0).round(3).tolist()
        [-0.5, 0.5]
    """

    name = "dyson"
    title = "Dyson (on a line)"
    about = "The eigenvalues of a symmetric or Hermitian matrix whose entries move at random."
    defaults = MappingProxyType({"family": "dyson", "x0": "even(-1, 1)", "T": "1"})
    _dynamics = Dynamics(
        kernel=direct.kernel,
        pair=lambda x, other: 1 / (x - other),
        latex=lambda gamma: rf"\sum_{{j \ne i}} \frac{{{gamma}}}{{X^i - X^j}}",
        is_the_papers=True,
        sums_on_the_line=True,
    )
