"""Stamatiou's split, restarted at every step."""

from .._kernels.forces.field import Field
from .._kernels.gaps import fit_span, place
from .._kernels.solvers.gap_flow import flow_gaps, reflect_at_walls, repel_gaps
from .._kernels.solvers.state import State
from ._scheme import Method, Scheme

PAPER = "I. S. Stamatiou, Numerical approximation for non-colliding particle systems"


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    scratch = state.scratch
    flow_gaps(field, state, state.x, h)
    reflect_at_walls(field.chain, scratch.gaps)
    repel_gaps(field.chain, scratch.gaps, h)
    fit_span(field.chain, scratch.gaps, scratch.carry)
    place(field.chain, scratch.gaps, scratch.mean, state.x, scratch.carry)


SCHEME = Scheme(
    name="semi-discrete",
    title="Semi-discrete",
    formula=r"""\begin{aligned}
g_i' &= \sqrt{y_i^2 + 4\gamma_{i,i+1}\Delta}, \qquad g_i = x^{i+1} - x^i \\
y_i &= e^{\alpha_i\Delta} g_i - \beta_i \frac{e^{\alpha_i\Delta} - 1}{\alpha_i} + n^{i+1} - n^i \\
\alpha_i &= \frac{b^{i+1} - b^i}{g_i}
  - \sum_{k \ne i, i+1} \frac{\gamma_{ik}}{(x^{i+1} - x^k)(x^i - x^k)} \\
\beta_i &= \sum_{k \ne i, i+1} \frac{\gamma_{ik} - \gamma_{i+1,k}}{x^{i+1} - x^k} \\
\bar x' &= \bar x + \Delta\, \bar b + \bar n
\end{aligned}""",
    source=f"{PAPER}, Section 2.",
    changes=(
        "This is not the scheme as printed. We restart the split at every step, because the "
        "printed one does not converge to the solution. We take α from Section 2 (the "
        "introduction's has a wrong sign and index), use the limit where α = 0, and advance the "
        "mean, since the paper gives the first particle no equation."
    ),
    keeps_order=True,
    _method=Method(
        step,
        least_order=0.45,
        slows_where_weak=True,
        # Closer than this, a gap's α wipes out the adjacent gap.
        least_start_gap=0.1,
        has_floor=True,
        elsewhere=(
            r"""\begin{aligned}
g' &= \sqrt{\left(e^{\alpha\Delta} g + n_g\right)^2 + 2\kappa\Delta} \\
\alpha &= \frac{v - \kappa/g}{g}
\end{aligned}""",
            "The paper suggests this extension, but does not carry it out. Each gap g has the "
            "whole drift v and the noise n; κ is 2γ for a pair, and the wall's strength at a wall. "
            "On a circle or between two walls, the new gaps are scaled to their fixed sum. They "
            "are laid out from the lower wall, or else about the new mean. A wall with no "
            "strength reflects only the nearest particle.",
        ),
    ),
)
