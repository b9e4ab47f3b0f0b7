"""Euler-Maruyama."""

from .._kernels.jit import flat
from .._kernels.pairs import repulsion
from .._kernels.state import Pairs, State
from ._scheme import Scheme


def step(pairs: Pairs, state: State, h: float, elapsed: float) -> None:
    repulsion(pairs, state.x, 1, state.work[0], state.work[1])
    x, force, drift, noise = (
        flat(state.x),
        flat(state.work[0]),
        flat(state.drift),
        flat(state.noise),
    )
    for m in range(x.size):
        x[m] += h * (force[m] + drift[m]) + noise[m]


SCHEME = Scheme(
    name="euler",
    title="Euler",
    formula=r"x' = x + \Delta\, f + n, \qquad f = F(x) + b(x)",
    source="The Euler-Maruyama scheme.",
    changes="None. Particles keep their labels after a crossing, and the run goes on.",
    keeps_order=False,
    _step=step,
)
