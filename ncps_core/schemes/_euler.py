"""Euler-Maruyama."""

from .._kernels.forces.field import WHOLE_FORCE, Field, ask
from .._kernels.runtime.jit import flat
from .._kernels.solvers.state import State
from ._scheme import Method, Scheme


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    """Replace `state.x`. `state.noise` is σ·ΔW, and `elapsed` the time under this scheme."""
    ask(field, WHOLE_FORCE, state.x, h, state.scratch.force)
    x, force = flat(state.x), flat(state.scratch.force)
    drift, noise = flat(state.drift), flat(state.noise)
    for m in range(x.size):
        x[m] += h * (force[m] + drift[m]) + noise[m]


SCHEME = Scheme(
    name="euler",
    title="Euler",
    formula=r"x' = x + \Delta\, f + n, \qquad f = F(x) + b(x)",
    source="The Euler-Maruyama scheme.",
    changes="None. Particles keep their labels after a crossing, and the run goes on.",
    keeps_order=False,
    _method=Method(step),
)
