"""The interface between `exact` and each family's laws."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from .conditions import NoExactLaw

if TYPE_CHECKING:
    from .gaussian import GaussianLaws

Sampler = Callable[[int, np.random.Generator], Floats]  # so many draws, as (count, d)


def _known_for(families: str) -> NoExactLaw:
    return NoExactLaw("family", f"a family for which it is known: {families}")


def _no_density(*_: object) -> Floats:
    raise _known_for("dyson or wishart")


@dataclass(frozen=True)
class Moment:
    """A number that is made from all the positions, and whose mean is known at every time."""

    name: str
    of: Callable[[Floats], Floats]  # from positions (…, d)
    mean: Callable[[Floats], Floats]  # from times
    quantities: tuple[str, ...]  # in the language of `measure`: its real and its imaginary part
    density: Callable[[float, Floats], Floats] = _no_density  # from a time and values
    heavy_tailed: bool = False  # so that a sample's mean says little


@dataclass(frozen=True)
class SoftEdge:
    """(X^d − position)/unit tends to Tracy and Widom's law."""

    position: float
    unit: float


class Laws:
    """The laws of one model. A family overrides those that it has, and the rest refuse.

    Times are checked already. t = ∞ stands for equilibrium. A start in equilibrium counts as any
    start at the time −∞, so every law must weigh `model.x0` by the time since `start_time`.
    """

    limit_name = "Large-d limit"
    has_universal_gaps = False  # whether, for large d, the gaps are those of random matrices

    def __init__(self, model: Coefficients, *parameters: float) -> None:
        self.model = model

    def moments(self) -> list[Moment]:
        """The first is the one to show."""
        raise _known_for("dyson, circle, hyperbolic, wishart or jacobi")

    def mean_of(self, quantity: str, t: Floats) -> Floats:
        """`quantity` is one of `measure`'s, as `plain` writes it."""
        for moment in self.moments():
            if quantity in moment.quantities:
                mean = moment.mean(t)
                return np.asarray((mean.real, mean.imag)[moment.quantities.index(quantity)])
        raise NoExactLaw("quantities", "a quantity whose mean is known")

    def sampler(self, t: float) -> Sampler:
        raise _known_for("dyson, circle, wishart or jacobi")

    def matrix_path(self, t: Floats, generator: np.random.Generator) -> Floats:
        raise _known_for("dyson or wishart")

    def limit_density(self, t: float, x: Floats) -> Floats:
        raise _known_for("dyson, circle, wishart or jacobi")

    def limit_edges(self, t: Floats) -> Floats:
        """Shape (*t.shape, 2)."""
        raise _known_for("dyson, wishart or jacobi")

    def soft_edge(self, t: float) -> SoftEdge:
        raise _known_for("dyson or wishart")

    def gaussian(self) -> GaussianLaws:
        """These laws as Dyson's, for the functions that hold in no other family."""
        raise NoExactLaw("family", "Dyson's family")
