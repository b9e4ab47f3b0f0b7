"""All of the repulsion is implicit."""

from .._kernels.implicit import solve_all_pairs
from .._kernels.neighbours import WANTED
from .._kernels.program import fill
from .._kernels.state import Pairs, State
from ._scheme import Scheme


def step(pairs: Pairs, state: State, h: float, elapsed: float) -> None:
    fill(state.lane_work[WANTED], 1.0)
    solve_all_pairs(pairs, state, h)


SCHEME = Scheme(
    name="semi-implicit",
    title="Semi-implicit",
    formula=r"x' = x + \Delta\, F(x') + \Delta\, b(x) + n",
    source="Ngo and Taguchi's semi-implicit Euler-Maruyama scheme.",
    changes=(
        "None to the scheme. We find its one ordered solution by Newton's method with "
        "conjugate gradients, at a cost that grows as d²."
    ),
    keeps_order=True,
    _step=step,
    _is_implicit=True,
    _least_order=0.5,
)
