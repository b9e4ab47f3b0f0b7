"""What `measure` is asked for, as functions of a block's frames."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from .._errors import InputError, quoted
from .._formula.algebra import polynomial
from .._formula.quantity import HOW, Formula, Reduction, read_quantity
from .._formula.tree import Node, is_truth, value_of
from .._kernels.monitors.distance import WINDOW
from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from .._model.signature import can_take, name_of
from .snapshots import Snapshots

FIELD = "quantities"
Given = str | Callable[[Floats], Any]
_MOST_QUANTITIES = 1000
_REDUCE: dict[str, np.ufunc] = {"sum": np.add, "min": np.minimum, "max": np.maximum}
_FUNCTION_HOW = (
    "It gets positions of shape (paths, d), and must return one number for each path from that "
    "path's row alone, as x.max(axis=1) does."
)
# How many times the reference scheme's limit on γΔ/gap² a quantity can bear. Measured by
# `benchmarks.mean_coverage`.
OF_GAPS, _OF_PARTICLES, _OF_THE_BULK = 1.0, 16.0, math.inf
# Under a weak repulsion, the bias of a statistic of all the gaps changes sign as the step falls,
# and then has a broad hump, on which two steps agree.
_PAST_THE_HUMP, _WEAK_DIMENSION = 1 / 32, 2.5


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    given: Given
    formula: Formula | None  # None for a Python function

    @cached_property
    def variables(self) -> frozenset[str]:
        """Within its sums too."""
        if self.formula is None:
            return frozenset("x")
        terms = (part.term.variables for part in self.formula.reductions.values())
        return self.formula.tree.variables.union(*terms)

    @property
    def is_probability(self) -> bool:
        tree = self.formula and self.formula.tree
        return tree is not None and (is_truth(tree) or tree == Node("touched"))

    @property
    def may_compare(self) -> bool:
        """Whether it can jump, and so be flat wherever the paths are."""
        if self.formula is None:
            return True
        terms = (part.term for part in self.formula.reductions.values())
        return any(map(_has_sign, (self.formula.tree, *terms)))

    def gap_slack(self, model: Coefficients, dimension: float) -> float:
        """The rerun cannot see the error of gaps that neither step resolves, if this needs them.

        `dimension` is that of the weakest gap between two particles, as a Bessel process.
        """
        if self.formula is None or self.variables & {"min_gap", "gap_ratio"}:
            return _PAST_THE_HUMP if dimension < _WEAK_DIMENSION and model.d > 2 else OF_GAPS
        if "touched" in self.variables:
            return OF_GAPS
        parts, walls = self.formula.reductions.values(), len(model.wall_strengths)
        ends = {{"min": 0, "max": model.d - 1}[part.kind] for part in parts if part.kind != "sum"}
        places = sorted({*self.formula.particles.values(), *ends, *(-1, model.d)[:walls]})
        if model.family.is_ring:
            places += [place + model.d for place in places[:1] if len(places) > 1]
        is_single = bool(self.formula.particles or ends)
        if is_single and any(high - low <= WINDOW for low, high in pairwise(places)):
            return OF_GAPS
        if all(map(_is_smooth, parts)) and not is_single:
            return _OF_THE_BULK
        return OF_GAPS if walls and not is_single else _OF_PARTICLES

    def of(self, snapshots: Snapshots) -> Floats:
        """Shape (frames, lanes)."""
        frames, d, lanes = (x := snapshots.x).shape
        if self.formula is None:
            return np.array([self._called(each.T) for each in x]).reshape(frames, lanes)
        named = self.variables & {"t", "touched", "min_gap", "gap_ratio"}
        with np.errstate(all="ignore"):
            known = {name: getattr(snapshots, name) for name in named}
            known |= {name: x[:, k : k + 1] for name, k in self.formula.particles.items()}
            for name, (kind, term) in self.formula.reductions.items():
                labels = np.arange(1, d + 1)[:, None]
                terms = x if term.kind == "x" else value_of(term, x=x, i=labels, **known)
                known[name] = _REDUCE[kind].reduce(_filled(terms, x.shape), axis=1, keepdims=True)
        return _filled(value_of(self.formula.tree, **known), (frames, 1, lanes))[:, 0]

    def _called(self, x: Floats) -> Floats:
        """A user's function sees no diverged path. One path alone shows if it mixes them."""
        values, rows = np.full(len(x), np.nan), np.flatnonzero(np.isfinite(x).all(axis=1))
        if rows.size:
            values[rows], alone = self._result(x[rows]), self._result(x[rows[-1:]])[0]
            size = np.fmax.reduce(abs(values), initial=abs(x[rows]).max())
            if abs(alone - values[rows[-1]]) > 1e-6 * size:
                raise InputError(FIELD, f"{quoted(self.name)} mixes the paths. {_FUNCTION_HOW}")
        return values

    def _result(self, x: Floats) -> Floats:
        assert callable(self.given)
        values = np.asarray(self.given(x))
        if values.dtype.kind not in "biuf":
            raise InputError(
                FIELD,
                f"{quoted(self.name)} must return real numbers, not {values.dtype}. For a complex "
                "one, measure its real and imaginary parts.",
            )
        if values.shape not in ((len(x),), (len(x), 1)):
            raise InputError(
                FIELD,
                f"{quoted(self.name)} returned the shape {values.shape} for positions of shape "
                f"{x.shape}. {_FUNCTION_HOW}",
            )
        return values.ravel().astype(float)


def _filled(values: Floats, shape: tuple[int, ...]) -> Floats:
    """Broadcasting costs more than a short block's arithmetic, even when it changes nothing."""
    return values if np.shape(values) == shape else np.broadcast_to(values, shape)


def _has_sign(node: Node) -> bool:
    is_random = not node.variables <= {"t", "i"}
    return is_random and (node.kind == "sign" or any(map(_has_sign, node.children)))


def _is_smooth(part: Reduction) -> bool:
    """Whether the term has no kink, jump or pole, which would single out particles."""

    def is_entire(node: Node) -> bool:
        if "x" not in node.variables or polynomial(node) is not None:
            return True
        if node.kind in ("/", "^"):
            right = node.children[1]
            is_whole = not right.variables and right.constant >= 0 and right.constant.is_integer()
            is_plain = is_whole if node.kind == "^" else "x" not in right.variables
            return is_plain and is_entire(node.children[0])
        kinds = ("+", "-", "*", "neg", "exp", "sin", "cos", "sinh", "cosh")
        return node.kind in kinds and all(map(is_entire, node.children))

    return is_entire(part.term)


def read_quantities(given: Given | Sequence[Given] | Mapping[str, Given], d: int) -> list[Quantity]:
    listed: Any = [given] if isinstance(given, str) or not np.iterable(given) else given
    pairs = listed.items() if isinstance(listed, Mapping) else ((_name(g), g) for g in listed)
    found: dict[str, Quantity] = {}
    for name, each in pairs:
        if not (isinstance(each, str) or callable(each)):
            raise InputError(FIELD, f"{FIELD} holds {quoted(each)}, which is no formula. {HOW}")
        if callable(each) and not can_take(each, 1):
            raise InputError(FIELD, f"{quoted(name)} must take one argument. {_FUNCTION_HOW}")
        formula = read_quantity(each, d, FIELD) if isinstance(each, str) else None
        if found.setdefault(str(name), Quantity(str(name), each, formula)).given != each:
            raise InputError(
                FIELD,
                f"{FIELD} has two that are called {quoted(name)}. Name them in a dict, as "
                '{"first": f, "second": g}.',
            )
        if len(found) > _MOST_QUANTITIES:
            raise InputError(FIELD, f"{FIELD} is past the limit of {_MOST_QUANTITIES:,}.")
    if not found:
        raise InputError(FIELD, f"{FIELD} is empty. {HOW}")
    return list(found.values())


def _name(given: object) -> str:
    return given if isinstance(given, str) else name_of(given)
