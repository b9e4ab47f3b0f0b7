"""What a scheme declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .._kernels.field import Field
from .._kernels.state import State

# (the force, the state, the step h, the time since the scheme took over, at the end of this step)
Step = Callable[[Field, State, float, float], None]


@dataclass(frozen=True)
class Method:
    """What the engine needs of a scheme."""

    step: Step
    sorts: bool = False  # sort after each step has been checked
    steps_from_hidden: bool = False  # b and σ are evaluated at the hidden state
    least_start_gap: float = 0.0  # in units of 2√(γΔ); below it, the first step is implicit
    has_floor: bool = False  # no gap falls below 2√(γΔ)
    is_for_the_line: bool = False  # and for no other family
    elsewhere: tuple[str, str] | None = None  # its formula and changes in the other families
    is_implicit: bool = False
    solves_all_pairs: bool = False  # so it can start from a tie, and takes many passes
    least_order: float = 0.0  # for advice on Δ; 0 where a smaller step promises nothing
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

    @property
    def has_floor(self) -> bool:
        """Whether the gaps rest on the floor 2√(γΔ), which the page then draws."""
        return self._method.has_floor


def method_of(scheme: Scheme) -> Method:
    return scheme._method
