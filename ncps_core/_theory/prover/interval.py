"""Interval arithmetic, rounded outwards. An infinite end stands for finite values with no bound."""

import math
from collections.abc import Callable
from fractions import Fraction
from math import inf, nextafter

Interval = tuple[float, float]

_LARGEST = nextafter(inf, 0)
_LIBRARY_ERROR = 2.0**-48  # relative: 16 units in the last place, for exp, sin and the like


class Undecided(Exception):
    """The operation may have no value somewhere on its interval."""

    variables: frozenset[str] = frozenset()  # those of the subformula that raised it


class NoValue(Undecided):
    """The operation has no value anywhere on its interval."""


def around(value: Fraction) -> Interval:
    if abs(value) > _LARGEST:
        raise Undecided
    near = float(value)
    return (near, near) if near == value else _widened(near)


def _widened(value: float) -> Interval:
    return nextafter(value, -inf), nextafter(value, inf)


def _sum(a: float, b: float) -> Interval:
    total = a + b
    return (total, total) if total - a == b and total - b == a else _widened(total)


def _is_short(value: float) -> bool:
    """Whether it has at most 26 bits, so that a product of two such is exact."""
    return 1e-150 < abs(value) < 1e150 and (math.frexp(value)[0] * 2**26).is_integer()


def _product(a: float, b: float) -> Interval:
    if not (a and b):
        return 0.0, 0.0
    product = a * b
    if not product:
        return (0.0, 5e-324) if (a > 0) == (b > 0) else (-5e-324, 0.0)
    return (product, product) if _is_short(a) and _is_short(b) else _widened(product)


def add(a: Interval, b: Interval) -> Interval:
    return _sum(a[0], b[0])[0], _sum(a[1], b[1])[1]


def negative(a: Interval) -> Interval:
    return -a[1], -a[0]


def multiply(a: Interval, b: Interval) -> Interval:
    lows, highs = zip(*[_product(p, q) for p in {*a} for q in {*b}], strict=True)
    return min(lows), max(highs)


def holds_zero(a: Interval) -> bool:
    return a[0] <= 0 <= a[1]


def reciprocal(a: Interval) -> Interval:
    if holds_zero(a):
        raise Undecided
    if a[1] < 0:
        return negative(reciprocal(negative(a)))
    low, high = (
        (1 / end, 1 / end) if _is_short(end) and math.frexp(end)[0] == 0.5 else _widened(1 / end)
        for end in a[::-1]
    )
    return max(low[0], 0.0), high[1]


def absolute(a: Interval) -> Interval:
    return max(a[0], -a[1], 0.0), max(-a[0], a[1])


def _library(function: Callable[[float], float], x: float) -> Interval:
    try:
        value = function(x)
    except OverflowError:
        value = -inf if function is math.sinh and x < 0 else inf
    if x == 0:  # each function here is exactly 0 or 1 there
        return value, value
    value = max(-_LARGEST, min(value, _LARGEST))
    error = abs(value) * _LIBRARY_ERROR + 1e-320
    return value - error, value + error


def _increasing(
    function: Callable[[float], float], a: Interval, least: float = -inf, most: float = inf
) -> Interval:
    return max(_library(function, a[0])[0], least), min(_library(function, a[1])[1], most)


def _log(a: Interval) -> Interval:
    if a[0] <= 0:
        raise NoValue if a[1] < 0 else Undecided
    return _increasing(math.log, a)


def power(a: Interval, b: Interval) -> Interval:
    if b[0] == b[1] and b[0].is_integer():
        n = b[0]
        if n <= 0:
            return power(reciprocal(a), (-n, -n)) if n else (1.0, 1.0)
        if n % 2 == 0:
            a = absolute(a)
        return _whole_power(a[0], int(n))[0], _whole_power(a[1], int(n))[1]
    if a[0] < 0:
        never_whole = b[1] - b[0] < 1 and math.ceil(b[0]) > b[1]
        raise NoValue if a[1] < 0 and never_whole else Undecided
    if a[0] == 0 and b[0] > 0:
        return 0.0, power((a[1], a[1]) if a[1] < inf else (1.0, inf), b)[1] if a[1] else 0.0
    return _increasing(math.exp, multiply(b, _log(a)), 0.0)


def _whole_power(base: float, n: int) -> Interval:
    result = square = base, base
    for bit in bin(n)[3:]:
        result = multiply(result, result)
        result = multiply(result, square) if bit == "1" else result
    return result


def _reaches(a: Interval, phase: float, period: float) -> bool:
    """Whether the interval may hold phase + k·period for a whole k."""
    if absolute(a)[1] > 1e14:
        return True
    low, high = (a[0] - phase) / period, (a[1] - phase) / period
    slack = (1 + abs(low) + abs(high)) * _LIBRARY_ERROR
    return math.ceil(low - slack) <= high + slack


def _sinusoid(function: Callable[[float], float], peak: float, a: Interval) -> Interval:
    top, bottom = _reaches(a, peak, math.tau), _reaches(a, peak + math.pi, math.tau)
    if top and bottom:
        return -1.0, 1.0
    ends = *_library(function, a[0]), *_library(function, a[1])
    return -1.0 if bottom else max(min(ends), -1.0), 1.0 if top else min(max(ends), 1.0)


def _tan(a: Interval) -> Interval:
    if _reaches(a, math.pi / 2, math.pi):
        raise Undecided
    return _increasing(math.tan, a)


OPERATIONS: dict[str, Callable[..., Interval]] = {
    "+": add,
    "-": lambda a, b: add(a, negative(b)),
    "*": multiply,
    "/": lambda a, b: multiply(a, reciprocal(b)),
    "^": power,
    "neg": negative,
    "abs": absolute,
    "sqrt": lambda a: power(a, (0.5, 0.5)),
    "sign": lambda a: (float((a[0] > 0) - (a[0] < 0)), float((a[1] > 0) - (a[1] < 0))),
    "spike": lambda a: (0.0, inf if holds_zero(a) else 0.0),  # the slope of sign
    "exp": lambda a: _increasing(math.exp, a, 0.0),
    "log": _log,
    "sin": lambda a: _sinusoid(math.sin, math.pi / 2, a),
    "cos": lambda a: _sinusoid(math.cos, 0.0, a),
    "tan": _tan,
    "atan": lambda a: _increasing(math.atan, a),
    "sinh": lambda a: _increasing(math.sinh, a),
    "cosh": lambda a: _increasing(math.cosh, absolute(a), 1.0),
    "tanh": lambda a: _increasing(math.tanh, a, -1.0, 1.0),
    "min": lambda a, b: (min(a[0], b[0]), min(a[1], b[1])),
    "max": lambda a, b: (max(a[0], b[0]), max(a[1], b[1])),
}
