"""Schemes by name, and the ones that the engine itself relies on."""

from .._errors import InputError, nearest_name, quoted
from . import SCHEMES, Scheme

IMPLICIT = SCHEMES["semi-implicit"]  # takes the steps that no other can, and is the reference
REFERENCE_SCHEME = SCHEMES["neighbour-implicit"]  # measures a run's error


def find_scheme(name: object, field: str = "scheme") -> Scheme:
    if isinstance(name, Scheme):
        return name
    if callable(name):
        raise InputError(field, f"{field} is a function. Wrap it: Scheme.of(step).")
    if isinstance(name, str) and name in SCHEMES:
        return SCHEMES[name]
    raise InputError(
        field,
        f"{field} = {quoted(name)} is not a scheme.{nearest_name(str(name), SCHEMES)} "
        f"The schemes are {', '.join(SCHEMES)}.",
    )
