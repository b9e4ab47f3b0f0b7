"""What a family declares about itself."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import ClassVar

import numpy as np

from .._errors import InputError, quoted
from .._formula.algebra import substitute
from .._formula.tree import ZERO, Node, apply, number
from .._kernels.forces.field import Kernel
from .._kernels.runtime.jit import Floats


@dataclass(frozen=True)
class Chart:
    """Lamperti's transform: the schemes step y, where the noise is additive."""

    position: Node  # x, as a formula in which `x` stands for y
    stretch: Node  # dx/dy, likewise
    coordinate: Callable[[Floats], Floats]  # y, from x
    volatility: Callable[[Floats], Floats]  # dx/dy, from x
    words: str  # x in terms of y
    volatility_latex: str  # of half of dx/dy

    def continued(self, domain: tuple[float, float], span: float) -> Chart:
        """Extended past the walls: x is outside by the square of the distance that y is."""

        def coordinate(x: Floats) -> Floats:
            inside = x.clip(*domain)
            return np.asarray(
                self.coordinate(inside) + np.sign(x - inside) * abs(x - inside) ** 0.5
            )

        inside = apply("min", apply("max", Node("x"), ZERO), number(span))
        out = apply("-", Node("x"), inside)
        beyond = apply("*", out, apply("abs", out))
        position = apply("+", substitute(self.position, {"x": inside}), beyond)
        return replace(self, position=position, coordinate=coordinate)


@dataclass(frozen=True)
class Dynamics:
    """What the engine needs of a family. The callables take its parameters last."""

    kernel: Kernel
    pair: Callable[[Floats, Floats], Floats]  # the second's force on the first, over γ
    latex: Callable[..., str]  # of the velocity without the drift, from γ's
    own: Callable[..., Floats] = np.zeros_like  # the rest of that velocity, over γ
    span: float = math.inf  # of y: round the ring, or from the lower wall to the upper
    chart: Chart | None = None
    is_the_papers: bool = False  # the dyson family, which Stamatiou's paper treats
    sums_on_the_line: bool = False  # its far pairs go through a kernel of the 1/r force


@dataclass(frozen=True)
class Family:
    """A kind of equation: the base class of what `ParticleSystem(family=…)` takes.

    A family sets the repulsion, the form of the noise and the range of the positions. Its
    parameters, if any, set the strength of its walls, lowest first. `FAMILIES` maps each name to
    its class, and `str(family)` is the text that links, files and `--family` take.

    Attributes:
        name: the key in `FAMILIES`.
        title: the name in the page's menu.
        about: one sentence on what the particles are.
        defaults: the settings `family`, `x0` and `T` of a run that suits it, as text.
        domain: the range of a position. A finite end is a wall.
        is_ring: whether the positions are angles, so that the last neighbours the first.

    Example:
        >>> from ncps_core import families
        >>> family = families.FAMILIES["wishart"](m=5)
        >>> str(family), family.domain
        ('wishart(5)', (0.0, inf))
    """

    name: ClassVar[str]
    title: ClassVar[str]
    about: ClassVar[str]
    defaults: ClassVar[Mapping[str, str]]
    domain: ClassVar[tuple[float, float]] = (-math.inf, math.inf)
    is_ring: ClassVar[bool] = False
    _dynamics: ClassVar[Dynamics]

    def __post_init__(self) -> None:
        for name, value in parameters(self).items():
            value = value[()] if isinstance(value, np.ndarray) else value
            is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
            if not (is_real and abs(value) <= 1e100):
                raise InputError(
                    "family", f"{self.name} needs a finite number for {name}, not {quoted(value)}."
                )
            object.__setattr__(self, name, float(value))

    def __str__(self) -> str:
        """As the key `family` takes it."""
        values = ", ".join(repr(value).removesuffix(".0") for value in parameters(self).values())
        return f"{self.name}({values})" if values else self.name


def dynamics_of(family: Family | type[Family]) -> Dynamics:
    """What the engine needs of `family`.

    Example:
        >>> from ncps_core import families
        >>> from ncps_core.frontend import dynamics_of
        >>> round(dynamics_of(families.Circle()).span, 3)
        6.283
    """
    return family._dynamics


def parameter_names(family: Family | type[Family]) -> list[str]:
    return [field.name for field in fields(family)]


def parameters(family: Family) -> dict[str, float]:
    return {name: getattr(family, name) for name in parameter_names(family)}
