"""Which of a Python function's parameters get the positions, and which the time."""

import inspect
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

_ROLES = {
    **dict.fromkeys(("t", "tt", "time", "tau"), "t"),
    **dict.fromkeys(("x", "xs", "y", "u", "z", "pos", "position", "positions", "state"), "x"),
}


class Signature(NamedTuple):
    arguments: str  # "xt", "tx", "x" or "t"
    is_guess: bool = False  # the names do not tell x from t
    overridden: str | None = None  # a second parameter that may have been meant to keep its default


def read_signature(function: Callable[..., Any]) -> Signature | None:
    """By the parameters' names. If they do not tell, it is (x, t). None if it takes neither way."""
    if isinstance(function, np.ufunc):
        return Signature("xt"[: function.nin])
    try:
        signature = inspect.signature(getattr(function, "pyfunc", function))  # of np.vectorize
    except TypeError, ValueError:
        return Signature("xt", is_guess=True)
    found = _by_names(list(signature.parameters.values()))
    try:
        signature.bind(*found.arguments)
    except TypeError:
        return None
    return found


def _by_names(parameters: list[inspect.Parameter]) -> Signature:
    if any(p.kind == p.VAR_POSITIONAL for p in parameters[:2]):
        return Signature("xt", is_guess=True)
    slots = [p for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD][:2]
    names = [p.name.strip("_").lower() for p in slots]
    has_default = len(slots) == 2 and slots[1].default is not slots[1].empty
    if len(slots) == 2 and not has_default:  # t_i is a time, but t_max=5 is a constant
        names = [re.split(r"[_\d]", name)[0] for name in names]
    roles = [_ROLES.get(name) for name in names]
    if len(slots) < 2 or (has_default and not roles[1] and _is_a_constant(slots[1].default)):
        return Signature("t" if roles[:1] == ["t"] else "x")
    arguments = "tx" if roles[0] == "t" or (roles[1] == "x" and roles[0] != "x") else "xt"
    is_plain = slots[1].name in ("t", "time") if arguments == "xt" else roles == ["t", "x"]
    overridden = slots[1].name if has_default and not is_plain else None
    return Signature(arguments, roles[0] == roles[1], overridden)


def _is_a_constant(default: object) -> bool:
    """As in `lambda x, k=2: -k * x`. None and 0 are also the usual defaults of a time."""
    return not (default is None or np.all(default == 0))


def can_take(function: Callable[..., Any], count: int) -> bool:
    """Whether it can be called with so many positional arguments."""
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # a compiled function need not show its arguments
        pass
    return True


def name_of(function: object) -> str:
    """That of the function within, for a partial."""
    return str(getattr(getattr(function, "func", function), "__name__", type(function).__name__))
