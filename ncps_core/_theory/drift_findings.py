"""What is proved about a model's drift, for x in a domain and t from 0 to T."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._formula.algebra import difference, substitute
from .._formula.tree import ONE, Node, apply, value_of
from .._model.coefficients import Coefficients
from .drift_groups import Group, groups, own_formula
from .prover import facts
from .prover.enclosure import Box
from .prover.interval import Interval
from .prover.search import Search, middle

Inversion = tuple[int, float, float]

_LARGEST_SLOPE = 1000  # operations


class Regularity(NamedTuple):
    holds: bool | None  # Lipschitz or non-increasing
    lipschitz: bool | None
    flaw: facts.Flaw | None = None  # why it is not Lipschitz


@dataclass(frozen=True)
class DriftFindings:
    """True means proved. False means disproved in a field that can be None, and else unproved."""

    timed: bool  # the formula holds t
    has_values: bool  # everywhere, and bounded on bounded ranges
    bounded_at_start: bool  # around all the particles, for a short time
    no_escape: bool  # x·b(x) ≤ C(1 + x²), so nothing reaches infinity
    regularity: Regularity
    ordered: bool | None  # bⁱ ≤ bⁱ⁺¹
    inversion: Inversion | None  # an i, an x and a t with bⁱ > bⁱ⁺¹

    def place(self, x: float, t: float) -> str:
        where = f"at x = {x:.10g}" if abs(x) < inf else f"as x → {'∞' if x > 0 else '−∞'}"
        return f"{where} when t = {t:.10g}" if self.timed else where


def drift_findings(
    model: Coefficients, T: float, domain: Interval = (-inf, inf)
) -> DriftFindings | None:
    """None for a Python function, which has no formula to reason from."""
    if not model.formulas:
        return None
    parts = groups(model, domain, T)

    def proved(check: Callable[[Node, Box, Search], object], **ranges: Interval) -> bool:
        search = Search(12_000 + 30 * model.d)

        def passes(group: Group) -> bool:
            return bool(check(group.formula, {**group.box, **ranges}, search))

        return all(
            passes(group) or (not group.is_one_formula and all(map(passes, group.members())))
            for group in parts
        )

    def defined(node: Node, box: Box, search: Search) -> bool | None:
        return facts.has_values(node, box, search).holds

    has_values = proved(defined)
    first, last = model.x0.item(0), model.x0.item(-1)
    margin = 1e-9 * (1 + abs(first) + abs(last))
    start = max(first - margin, domain[0]), min(last + margin, domain[1])
    return DriftFindings(
        any("t" in group.formula.variables for group in parts),
        has_values,
        has_values or proved(defined, x=start, t=(0.0, 1e-9 * min(T, 1))),
        has_values and proved(facts.pushes_out_at_most_linearly),
        _all_regular(parts),
        *_order(model, parts),
    )


def _all_regular(parts: list[Group]) -> Regularity:
    search, found = Search(), []
    for group in parts:
        whole = _regularity(group, search)
        if whole.holds or group.is_one_formula:
            found.append(whole)
            continue
        for member in group.members():
            found.append(_regularity(member, search))
            if found[-1].holds is False or search.left < 0:
                break
    rank = {False: 0, None: 1, True: 2}
    return min(found, key=lambda each: (rank[each.holds], rank[each.lipschitz]))


def _regularity(group: Group, search: Search) -> Regularity:
    formula, box = group.formula, group.box
    suspect = values = facts.has_values(formula, box, search)
    if search.left < 0 or (slope := facts.slope(formula)).size > _LARGEST_SLOPE:
        return Regularity(None, None)
    if values.holds and (suspect := facts.is_bounded(slope, box, search)).holds:
        return Regularity(True, True)
    can_inspect = group.is_one_formula and search.afford(8 * slope.size)
    flaw = facts.flaw_at(formula, suspect, box) if can_inspect else None
    lipschitz = False if flaw else None
    if flaw and flaw.kind in ("hole", "pole", "jump up"):
        return Regularity(False, False, flaw)
    falls = facts.never_positive(slope, box, search).holds if values.holds else None
    if falls:
        return Regularity(True, lipschitz, flaw)
    if flaw and (falls is None or flaw.box != box):  # the rise must be that particle's too
        falls = facts.never_positive(slope, flaw.box, search).holds
    return Regularity(False if flaw and falls is False else None, lipschitz, flaw)


def _order(model: Coefficients, parts: list[Group]) -> tuple[bool | None, Inversion | None]:
    search, ordered = Search(), True
    for excess, box in _drift_differences(model, parts, search):
        outcome = facts.never_positive(excess, box, search)
        if outcome.holds is False and outcome.box:
            i, (low, high) = int(outcome.box["i"][0]), outcome.box["x"]
            x = low if high - low < 1e-5 else middle((low, high))
            t = middle(outcome.box["t"])
            # The terms that cancelled must have values there too.
            if np.isfinite([value_of(own_formula(model, n), x=x, t=t) for n in (i, i + 1)]).all():
                return False, (i, x, t)
        ordered = ordered and bool(outcome.holds)
        if search.left < 0:
            break
    return ordered or None, None


def _drift_differences(
    model: Coefficients, parts: list[Group], search: Search
) -> Iterator[tuple[Node, Box]]:
    """bⁱ − bⁱ⁺¹, for the pairs whose order is not plain from the formula's slopes."""
    unproved = np.ones(model.d - 1, bool)
    for group in parts:
        unproved[group.columns["i"][:-1][_rises_along(group, search)].astype(int) - 1] = False
    formula, box = parts[0].formula, parts[0].box
    if len(model.formulas) == 1 and unproved.any() and model.d > 20:
        following = substitute(formula, {"i": apply("+", Node("i"), ONE)})
        yield difference(formula, following), {**box, "i": (1.0, model.d - 1.0)}
        return
    for i in (np.flatnonzero(unproved) + 1).tolist():
        excess = difference(own_formula(model, i), own_formula(model, i + 1))
        yield excess, {**box, "i": (float(i), float(i))}


def _rises_along(group: Group, search: Search) -> NDArray[np.bool_]:
    """For each step to the group's next particle, whether all that changes raises the drift."""
    # That step passes through values of i that are not whole.
    formula = substitute(group.formula, {"i": Node("real i")})
    box = {**group.box, "real i": group.box["i"]}
    rises: NDArray[np.bool_] = np.diff(group.columns["i"]) == 1
    for name, column in group.columns.items():
        if name not in group.formula.variables or not rises.any():
            continue
        slope, steps = facts.slope(formula, "real i" if name == "i" else name), np.diff(column)
        for moves, fall in ((steps > 0, apply("neg", slope)), (steps < 0, slope)):
            if moves.any() and not (
                search.afford(fall.size) and facts.never_positive(fall, box, Search(600)).holds
            ):
                rises &= ~moves
    return rises
