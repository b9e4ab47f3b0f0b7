"""Euler, tamed particle by particle, and sorted after each step."""

from .._kernels.forces.field import WHOLE_FORCE, Field, ask
from .._kernels.runtime.arrays import fill
from .._kernels.solvers.state import State
from ._scheme import Method, Scheme


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    x, force, longest = state.x, state.scratch.force, state.scratch.worst
    d, lanes = x.shape
    ask(field, WHOLE_FORCE, x, h, force)
    fill(longest, 0.0)
    for i in range(d):
        for lane in range(lanes):
            move = h * (force[i, lane] + state.drift[i, lane])
            x[i, lane] += move / (1.0 + abs(move)) + state.noise[i, lane]
            longest[lane] = max(longest[lane], abs(move))
    for lane in range(lanes):
        state.flagged[lane] += longest[lane] > 1.0


SCHEME = Scheme(
    name="tamed-euler-sorted",
    title="Tamed Euler, sorted",
    formula=(
        r"x' = \operatorname{sort}\left(x^i + \frac{\Delta\, f^i}{1 + \Delta |f^i|} + n^i\right),"
        r"\qquad f = F(x) + b(x)"
    ),
    source="Tamed Euler, in the form that is fairest to it.",
    changes=(
        "Each particle is tamed by its own drift, and the particles are sorted after each step. "
        "A step that needed sorting counts as a crossing."
    ),
    keeps_order=False,
    _method=Method(
        step,
        sorts=True,
        flag="tamed",
    ),
)
