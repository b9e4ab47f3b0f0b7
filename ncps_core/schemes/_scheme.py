"""What a scheme declares about itself."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._errors import InputError, quoted
from .._kernels.forces.field import Field
from .._kernels.solvers.state import State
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
    is_for_the_line: bool = False  # and for no other family
    elsewhere: tuple[str, str] | None = None  # its formula and changes in the other families
    is_implicit: bool = False
    solves_all_pairs: bool = False  # so it can start from a tie, and takes many passes
    least_order: float = 0.0  # for advice on Δ; 0 where a smaller step promises nothing
    slows_where_weak: bool = False  # that order falls with the weakest gap's 2k/σ² below 1
    flag_note: str = ""  # about `State.flagged`; {share} is the share of steps
    flag_share: float = 0.0  # the note appears when some path is flagged more often than this


@dataclass(frozen=True)
class Scheme:
    """One row of `SCHEMES`. The fields without an underscore are public."""

    name: str
    title: str
    formula: str  # LaTeX, for one step of size Δ from x, with the noise n = σ·ΔW
    source: str
    changes: str  # how ours differs from the source
    keeps_order: bool
    _method: Method = field(repr=False)

    @classmethod
    def of(cls, step: Callable[..., Any], name: str | None = None) -> "Scheme":
        """Your own scheme, for wherever a scheme's name may stand.

        `step(system, x, t, dt, dW)` gets x and dW of shape (paths, d), for some of the paths at a
        time, and returns the next x. A study files it under `name`, by default the function's.
        """
        try:
            inspect.signature(step).bind(*range(5))
        except TypeError:
            raise InputError(
                "step", f"step = {quoted(step)} must be a function step(system, x, t, dt, dW)."
            ) from None
        except ValueError:  # a compiled function need not show its arguments
            pass
        name = str(name or getattr(getattr(step, "func", step), "__name__", type(step).__name__))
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
        """Whether the gaps rest on the floor 2√(γΔ), which the page then draws."""
        return self._method.has_floor


def method_of(scheme: Scheme) -> Method:
    return scheme._method
