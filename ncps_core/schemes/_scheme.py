"""What a scheme declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._errors import InputError, quoted
from .._kernels.forces.field import Field
from .._kernels.solvers.state import State
from .._model.signature import can_take, name_of
from . import _users

# (the force, the state, the step h, the time since the scheme took over, at the end of this step)
Step = Callable[[Field, State, float, float], None]


@dataclass(frozen=True)
class Method:
    """What the engine needs of a scheme."""

    step: Step
    users_step: Callable[..., Any] | None = None  # the function that `Scheme.of` was given
    sorts: bool = False  # sort after each step has been checked
    steps_from_hidden: bool = False  # b and σ are evaluated at the hidden state
    least_start_gap: float = 0.0  # in units of 2√(γΔ); below it, the first step is implicit
    has_floor: bool = False  # no gap falls below 2√(γΔ)
    is_for_the_line: bool = False  # defined for the dyson family only
    elsewhere: tuple[str, str] | None = None  # `formula` and `changes` in the other families
    is_implicit: bool = False
    solves_all_pairs: bool = False  # so it can start from a tie, and takes many passes
    least_order: float = 0.0  # for advice on Δ; 0 where a smaller step promises nothing
    slows_where_weak: bool = False  # that order falls with the weakest gap's 2k/σ² below 1
    resolves_gaps_to: float = 0.02  # the γΔ/gap² up to which the gaps keep their statistics
    flag: str = ""  # the code of the diagnostic for the steps that it counts in `State.flagged`


@dataclass(frozen=True)
class Scheme:
    """A numerical scheme. Take one from `SCHEMES`, or make your own with `Scheme.of`.

    Attributes:
        name: the key in `SCHEMES`, which `simulate(scheme=…)` takes.
        title: the name in the page's menu.
        formula: LaTeX for one step of size Δ from x to x′, with the noise n = σ·ΔW.
        source: whose scheme it is.
        changes: how ours differs from the source.
        keeps_order: whether no step can make two particles cross.

    Example:
        >>> from ncps_core import SCHEMES
        >>> SCHEMES["semi-implicit"].keeps_order, SCHEMES["euler"].keeps_order
        (True, False)
    """

    name: str
    title: str
    formula: str
    source: str
    changes: str
    keeps_order: bool
    _method: Method = field(repr=False)

    @classmethod
    def of(cls, step: Callable[..., Any], name: str | None = None) -> Scheme:
        """Make a scheme of your own function, for `simulate` and `convergence_study`.

        Args:
            step: `step(system, x, t, dt, dW)` gets x and dW of shape (paths, d), for some of the
                paths at a time, and returns the next x.
            name: its key in a study. By default the function's name.

        Returns:
            A scheme that may stand wherever a scheme's name may. It runs on one thread.

        Raises:
            InputError: if `step` cannot be called with those five arguments.

        Example:
            >>> from ncps_core import ParticleSystem, Scheme, simulate
            >>> def my_euler(system, x, t, dt, dW):
            ...     return x + dt * system.velocity(x, t) + system.noise(x, t, dW)
            >>> system = ParticleSystem([-2, 0, 2], gamma=4)
            >>> simulate(system, T=0.1, scheme=Scheme.of(my_euler), frames=11).x.shape
            (1, 11, 3)
        """
        if not can_take(step, 5):
            raise InputError(
                "step", f"step = {quoted(step)} must be a function step(system, x, t, dt, dW)."
            )
        name = str(name or name_of(step))
        return cls(
            name=name,
            title=name,
            formula="",
            source="Your own function.",
            changes="",
            keeps_order=False,
            _method=Method(_users.step, users_step=step),
        )

    @property
    def has_floor(self) -> bool:
        """Whether no step leaves a gap below 2√(γΔ), an artefact that the page then draws.

        Example:
            >>> from ncps_core import SCHEMES
            >>> SCHEMES["semi-discrete"].has_floor, SCHEMES["semi-implicit"].has_floor
            (True, False)
        """
        return self._method.has_floor


def method_of(scheme: Scheme) -> Method:
    return scheme._method
