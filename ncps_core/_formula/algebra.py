"""Exact algebra on formulas. A number counts as the decimal that was typed, so 0.1 is 1/10."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise, zip_longest

from .tree import ZERO, Node, apply, number

Polynomial = list[Fraction]  # from the constant term up, with no zero at the end

_MOST_DEGREE = 12
_MOST_BITS = 1000


@lru_cache(maxsize=1024)
def decimal(value: float) -> Fraction:
    return Fraction(repr(float(value)))


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    if node.variables.isdisjoint(values):
        return node
    if not node.children:
        return values[node.kind]
    return apply(node.kind, *(substitute(child, values) for child in node.children))


def _trimmed(p: Polynomial) -> Polynomial:
    while p and not p[-1]:
        p.pop()
    return p


def _times(p: Polynomial, q: Polynomial) -> Polynomial:
    product = [Fraction(0)] * (len(p) + len(q))
    for m, a in enumerate(p):
        for n, b in enumerate(q):
            product[m + n] += a * b
    return _trimmed(product)


def polynomial(node: Node, variable: str = "x", centre: Fraction | int = 0) -> Polynomial | None:
    """The formula in powers of variable − centre, if it is a small polynomial in that alone."""
    if node.kind == "number":
        return _trimmed([decimal(node.value)])
    if node.kind == variable:
        return [Fraction(centre), Fraction(1)]
    if node.kind not in ("+", "-", "neg", "*", "/", "^") or node.variables - {variable}:
        return None
    p = [] if node.kind == "neg" else polynomial(node.children[0], variable, centre)
    if p is None or (q := polynomial(node.children[-1], variable, centre)) is None:
        return None
    if node.kind == "*":
        result = _times(p, q)
    elif node.kind in ("/", "^"):
        if len(q) != 1 or (node.kind == "^" and q[0] not in range(_MOST_DEGREE + 1)):
            return None
        result = [a / q[0] for a in p] if node.kind == "/" else reduce(_times, [p] * int(q[0]))
    else:
        sign = 1 if node.kind == "+" else -1
        result = _trimmed([a + sign * b for a, b in zip_longest(p, q, fillvalue=Fraction(0))])
    bits = max(((a.numerator * a.denominator).bit_length() for a in result), default=0)
    return result if len(result) <= _MOST_DEGREE + 1 and bits <= _MOST_BITS else None


def rational(node: Node) -> Fraction | None:
    """The formula's value, if it is plain arithmetic on numbers."""
    p = None if node.variables else polynomial(node)
    return None if p is None else sum(p, Fraction(0))


def _remainder(p: Polynomial, q: Polynomial) -> Polynomial:
    while len(p) >= len(q):
        shifted = [Fraction(0)] * (len(p) - len(q)) + q
        p = _trimmed([a - b * p[-1] / q[-1] for a, b in zip(p, shifted, strict=True)])
    return p


def _sign_changes(p: Polynomial) -> int:
    """Real roots of odd order: Sturm's count, less the same figure for gcd(p, p′)."""
    if len(p) < 2:
        return 0
    chain = [p, [n * a for n, a in enumerate(p)][1:]]
    while rest := _remainder(chain[-2], chain[-1]):
        chain.append([-a / abs(rest[-1]) for a in rest])
    left, right = (
        sum(a * b < 0 for a, b in pairwise(q[-1] * side ** (len(q) - 1) for q in chain))
        for side in (-1, 1)
    )
    return left - right - _sign_changes(chain[-1])


def is_never_positive(p: Polynomial) -> bool:
    return not p or (p[-1] < 0 and not _sign_changes(p))


def _terms(node: Node, weight: Fraction) -> Iterator[tuple[Node, Fraction]]:
    if node.kind in ("+", "-", "neg"):
        *left, right = node.children
        for child in left:
            yield from _terms(child, weight)
        yield from _terms(right, weight if node.kind == "+" else -weight)
    elif node.kind == "*" and (factor := rational(node.children[0])) is not None:
        yield from _terms(node.children[1], weight * factor)
    else:
        yield node, weight


def difference(a: Node, b: Node) -> Node:
    """a − b, without the terms that cancel."""
    weights: dict[Node, Fraction] = {}
    for term, weight in _terms(apply("-", a, b), Fraction(1)):
        weights[term] = weights.get(term, 0) + weight
    if len(weights) > 100 or any(abs(w.numerator) * w.denominator > 1e15 for w in weights.values()):
        return apply("-", a, b)
    total = ZERO
    for term, weight in weights.items():
        if weight:
            factor = apply("/", number(weight.numerator), number(weight.denominator))
            total = apply("+", total, apply("*", factor, term))
    return total
