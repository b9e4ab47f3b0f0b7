"""The paper's system, on the line."""

from dataclasses import dataclass
from types import MappingProxyType

from .._kernels.forces import direct
from ._family import Dynamics, Family


@dataclass(frozen=True)
class Dyson(Family):
    """dXⁱ = (Σ γᵢⱼ/(Xⁱ − Xʲ) + b) dt + (σ dW)ⁱ."""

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
