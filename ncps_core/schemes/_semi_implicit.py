"""All of the repulsion is implicit."""

from .._kernels.forces.field import Field
from .._kernels.solvers.newton import solve_all_pairs
from .._kernels.solvers.state import State
from ._scheme import Method, Scheme


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    solve_all_pairs(field, state, h)


SCHEME = Scheme(
    name="semi-implicit",
    title="Semi-implicit",
    formula=r"x' = x + \Delta\, F(x') + \Delta\, b(x) + n",
    source="Ngo and Taguchi's semi-implicit Euler-Maruyama scheme.",
    changes=(
        "None to the scheme. We find its one ordered solution by Newton's method with "
        "conjugate cg, which take many sums over the pairs."
    ),
    keeps_order=True,
    _method=Method(
        step, solves_all_pairs=True, resolves_gaps_to=0.06, is_implicit=True, least_order=0.5
    ),
)
