"""Drifts that are proved to bring particles together on the line, whatever their repulsion."""

from fractions import Fraction

import numpy as np

from .._formula.algebra import decimal, polynomial, rational, substitute
from .._formula.tree import ZERO, apply, is_affine, number
from .._model.coefficients import Coefficients
from .prover import facts
from .prover.enclosure import Approach
from .prover.interval import Undecided
from .prover.search import Search


def bridge_time(model: Coefficients, T: float) -> float | None:
    """The time, up to T, at which a drift p(t)·x + q(t) has drawn all the particles to one point.

    That happens where p ≤ −c/(time left), so that ∫p = −∞, and q is no larger than p.
    """
    if len(model.formulas) != 1 or not is_affine(model.formulas[0]):
        return None
    formula, search = substitute(model.formulas[0], {"d": number(model.d)}), Search()
    slope, offset = facts.slope(formula), substitute(formula, {"x": ZERO})
    box = {"x": (0.0, 1.0), "t": (0.0, T), "i": (1.0, float(model.d))}
    if "i" in slope.variables or rational(facts.slope(formula, "i")) is None:
        return None
    suspect = facts.has_values(slope, box, search).box
    if suspect is None:
        return None
    near = suspect["t"][0]
    end = min(facts.plain_number(near), Fraction(f"{near:.10g}"), key=lambda t: abs(t - near))
    if not 0 < end <= decimal(T):
        return None
    approach = Approach("t", end, -1, facts.NEAR, box)
    try:
        p, q = approach.growth(slope), approach.growth(offset)
    except Undecided:
        return None
    before = {**box, "t": (0.0, float(end) - 0.5 / facts.NEAR)}
    contracts = p.order >= 1 and p.factor[1] < 0
    offset_is_small = np.isfinite(q.factor).all() and (q.order <= p.order or not any(q.factor))
    sound = 1 / facts.NEAR < end < 1e6 and facts.has_values(formula, before, search).holds
    return float(end) if contracts and offset_is_small and sound else None


def sink_time(model: Coefficients) -> float | None:
    """When two particles without noise meet at a pole −k/(x − m) half way between them.

    Each is r from m, and (r²)′ = γ − 2k.
    """
    if model.d != 2 or len(model.formulas) != 1 or np.any(np.asarray(model.sigma)):
        return None
    formula, sign = substitute(model.formulas[0], {"d": number(2)}), 1
    if formula.kind == "neg":
        formula, sign = formula.children[0], -1
    if formula.kind != "/":
        return None
    low, high = map(decimal, model.x0.tolist())
    inverse = polynomial(apply("/", *formula.children[::-1]), "x", (low + high) / 2)
    if inverse is None or len(inverse) != 2 or inverse[0]:
        return None
    rate = decimal(model.neighbour_gamma.item()) + 2 * sign / inverse[1]
    time = (high - low) ** 2 / 4 / -rate if rate < 0 else 0
    return float(time) if 0 < time < 1e300 else None
