"""Euler, with the whole drift vector tamed by its length."""

import math

from .._kernels.forces.field import WHOLE_FORCE, Field, ask
from .._kernels.runtime.arrays import lane_dots
from .._kernels.runtime.jit import flat
from .._kernels.solvers.state import State
from ._scheme import Method, Scheme


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    x, noise, f, damping = state.x, state.noise, state.scratch.force, state.scratch.worst
    d, lanes = x.shape
    ask(field, WHOLE_FORCE, x, h, f)
    total, drift = flat(f), flat(state.drift)
    for m in range(total.size):
        total[m] += drift[m]
    lane_dots(f, f, damping)
    for lane in range(lanes):
        length = math.sqrt(damping[lane])
        if length == math.inf:  # the squares overflowed, which would silently freeze the path
            length = 0.0
            for i in range(d):
                length = math.hypot(length, f[i, lane])
        state.flagged[lane] += h * length > 1.0
        damping[lane] = h / (1.0 + h * length)
    for i in range(d):
        for lane in range(lanes):
            x[i, lane] += damping[lane] * f[i, lane] + noise[i, lane]


SCHEME = Scheme(
    name="tamed-euler",
    title="Tamed Euler",
    formula=r"x' = x + \frac{\Delta\, f}{1 + \Delta \|f\|_2} + n, \qquad f = F(x) + b(x)",
    source=(
        "Hutzenthaler, Jentzen and Kloeden's taming. Li and Menon applied taming to Dyson's "
        "equation; we have not checked their exact variant."
    ),
    changes="None. Particles keep their labels after a crossing, and the run goes on.",
    keeps_order=False,
    _method=Method(
        step,
        flag="tamed",
    ),
)
