"""Stamatiou's split as printed: never restarted, and here only to be compared."""

from .._kernels.forces.field import Field
from .._kernels.gaps import place
from .._kernels.solvers.gap_flow import flow_gaps, repel_gaps
from .._kernels.solvers.state import State
from ._scheme import Method, Scheme
from ._semi_discrete import PAPER


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    scratch = state.scratch
    flow_gaps(field, state, state.hidden, h)
    place(field.chain, scratch.gaps, scratch.mean, state.hidden, scratch.carry)
    repel_gaps(field.chain, scratch.gaps, elapsed)
    place(field.chain, scratch.gaps, scratch.mean, state.x, scratch.carry)


SCHEME = Scheme(
    name="semi-discrete-printed",
    title="Semi-discrete, as printed",
    formula=r"""\begin{aligned}
g_i(t) &= \sqrt{y_i(t)^2 + 4\gamma_{i,i+1}\, t} \\
y_i' &= e^{\alpha_i(y)\Delta} y_i - \beta_i(y) \frac{e^{\alpha_i(y)\Delta} - 1}{\alpha_i(y)}
  + n^{i+1} - n^i
\end{aligned}""",
    source=f"{PAPER}, Section 2, with the introduction's noise increment.",
    changes=(
        "We add only an equation for the mean and the limit where α = 0. The hidden gaps y never "
        "see the output, so this scheme follows another process: its error does not fall with Δ, "
        "and with more than two particles it often overflows."
    ),
    keeps_order=True,
    _method=Method(step, steps_from_hidden=True, is_for_the_line=True),
)
