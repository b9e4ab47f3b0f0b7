"""What is stepped, and how."""

from dataclasses import dataclass, replace
from functools import cached_property

from .._formula.tree import Node
from .._kernels.solvers.state import TOLERANCE
from .._model.coefficients import Coefficients
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients
from .._theory.touching import Touches, touches
from ..schemes._scheme import Scheme, method_of


@dataclass(frozen=True, eq=False)
class Setup:
    """With a seed and a start, it fixes every bit of a path."""

    system: ParticleSystem
    scheme: Scheme  # fitted to the system
    grid: Grid
    milstein: bool = False
    stop: Node | None = None  # positive where a path is to stop
    solver_tolerance: float = TOLERANCE
    wants_touches: bool = False  # the chance that the true particles touched

    @cached_property
    def model(self) -> Coefficients:
        """A user's scheme steps x, and so it can leave the domain."""
        model = coefficients(self.system)
        is_signed = model.chart and method_of(self.scheme).users_step
        return replace(model, is_signed=True) if is_signed else model

    @cached_property
    def touches(self) -> Touches:
        return touches(self.system, self.grid.T, self.grid.t0)

    @property
    def watches_touches(self) -> bool:
        """Only an implicit scheme lets a gap close as far as the true one does."""
        is_able = self.wants_touches and method_of(self.scheme).is_implicit
        return is_able and self.touches is Touches.BY_NOISE

    @property
    def has_python(self) -> bool:
        return self.model.has_python or method_of(self.scheme).users_step is not None
