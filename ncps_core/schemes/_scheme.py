"""What a scheme declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .._kernels.state import Pairs, State

# (γ, the state, the step h, the time since the scheme took over, at the end of this step)
Step = Callable[[Pairs, State, float, float], None]


@dataclass(frozen=True)
class Scheme:
    """One row of `SCHEMES`. The fields without an underscore are public."""

    name: str
    title: str
    formula: str  # LaTeX, for one step of size Δ from x, with the noise n = σ·ΔW
    source: str
    changes: str  # how ours differs from the source
    keeps_order: bool
    _step: Step = field(repr=False)
    _sorts: bool = False  # sort after each step has been checked
    _steps_from_hidden: bool = False  # b and σ are evaluated at the hidden state
    _least_start_gap: float = 0.0  # in units of 2√(γΔ); below it, the first step is implicit
    _is_implicit: bool = False
    _least_order: float = 0.0  # for advice on Δ; 0 where a smaller step promises nothing
    _flag_note: str = ""  # about `State.flagged`; {share} is the share of steps
    _flag_share: float = 0.0  # the note appears when some path is flagged more often than this
