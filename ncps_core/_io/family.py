"""A family as text, such as `wishart(2d)`."""

import re

from .._errors import InputError, nearest_name, quoted
from ..families import FAMILIES, Family
from ..families._family import parameter_names
from .numbers import read_number_in_d
from .shapes import split_arguments


def family_kind(text: str) -> type[Family]:
    name = text.partition("(")[0].strip().lower()
    if name not in FAMILIES:
        examples = ", ".join(kind.defaults["family"] for kind in FAMILIES.values())
        raise InputError(
            "family",
            f"family = {quoted(text)} is not a family.{nearest_name(name, FAMILIES)} "
            f"The families are {examples}.",
        )
    return FAMILIES[name]


def read_family(text: str, d: int) -> Family:
    kind, rest = family_kind(text), text.partition("(")[2] or ")"
    names, inner = parameter_names(kind), rest.removesuffix(")").strip()
    arguments = split_arguments(inner, len(names)) if inner else []
    given = {}
    for name, argument in zip(names, arguments, strict=False):
        named = re.fullmatch(r"\s*(\w+)\s*=(.*)", argument, re.DOTALL)
        given[named[1] if named else name] = named[2] if named else argument
    if not rest.endswith(")") or len(arguments) != len(names) or set(given) != set(names):
        form = f"{kind.name}({', '.join(names)}), such as " if names else ""
        raise InputError(
            "family", f"family = {quoted(text)} must read {form}{kind.defaults['family']}."
        )
    return kind(**{name: read_number_in_d(given[name], "family", d) for name in names})
