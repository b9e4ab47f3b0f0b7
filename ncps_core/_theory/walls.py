"""Whether the true particles reach a wall.

Near one, y is a Bessel process of the dimension 1 + 2k/σ². A drift cannot change that if it is 0 at
the wall and has a bounded slope there, for then b/(dx/dy) is bounded.
"""

import math

import numpy as np

from .._formula.algebra import substitute
from .._formula.tree import apply, number
from .._model.coefficients import Coefficients
from .collisions import SLACK, Answer, collisions, compared
from .drift_findings import DriftFindings
from .drift_groups import groups
from .prover import facts
from .prover.search import Search

_NEAR = 1e-3


def with_walls(
    model: Coefficients, beta: float | None, drift: DriftFindings | None, T: float
) -> Answer:
    """The answer on the pairs, joined with that on each wall."""
    pairs = collisions(model, beta, drift, T)
    walls = dict(zip(model.family.domain, model.wall_strengths, strict=False))
    if not walls:
        return pairs
    if not (drift and drift.has_values and all(_is_regular_at(model, wall, T) for wall in walls)):
        doubt = "We cannot tell whether they reach a wall: the drift may be too steep there."
        if pairs[0] is False:  # for all we know, two are pressed on to the wall together
            return None, doubt.replace("they", "the true particles collide or")
        return pairs[0], f"{pairs[1]} {doubt}"
    reached, sentences = zip(*(_wall(model, *wall) for wall in walls.items()), strict=True)
    if any(reached) and not pairs[0]:
        of_pairs = collisions(model, beta, drift, T, "meet each other")[1]
        return True, " ".join(["A true particle can collide with a wall.", *sentences, of_pairs])
    return pairs[0], " ".join([pairs[1], *sentences])


def _wall(model: Coefficients, wall: float, k: float) -> tuple[bool, str]:
    needed, starts_there = np.asarray(model.sigma).item() ** 2 / 2, wall in model.x0
    if not (k or needed) and (starts_there or model.starts_in_equilibrium):
        return True, f"A particle stays on the wall at {wall:g}, where nothing moves it."
    enough = k * SLACK >= needed
    strength, bound = compared(k, needed, 6)
    figures = f"its strength k = {strength} is {'at least' if enough else 'below'} σ²/2 = {bound}"
    if enough:
        verb = "returns to" if starts_there else "reaches"
        return False, f"No particle {verb} the wall at {wall:g}, because {figures}."
    return True, f"The wall at {wall:g} can be reached, and reflects, because {figures}."


def _is_regular_at(model: Coefficients, wall: float, T: float) -> bool:
    low, high = model.family.domain
    search = Search(12_000 + 30 * model.d)
    for group in groups(model, (max(wall - _NEAR, low), min(wall + _NEAR, high)), T):
        if not facts.is_bounded(facts.slope(group.formula), group.box, search).holds:
            return False
        if "t" in group.formula.variables:  # the model itself was tried at a few times only
            size = apply("abs", substitute(group.formula, {"x": number(wall)}))
            excess = apply("-", size, number(math.ulp(1e3)))
            if not facts.never_positive(excess, group.box, search).holds:
                return False
    return True
