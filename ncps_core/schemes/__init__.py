"""The table of schemes. A new scheme is one file here and one line below."""

from collections.abc import Mapping
from importlib import import_module
from types import MappingProxyType

from ._scheme import Scheme

_FILES = (
    "_semi_discrete",
    "_semi_discrete_printed",
    "_tamed_euler",
    "_tamed_euler_sorted",
    "_euler",
    "_semi_implicit",
    "_neighbour_implicit",
)

SCHEMES: Mapping[str, Scheme] = MappingProxyType(
    {s.name: s for s in (import_module(f".{file}", __name__).SCHEME for file in _FILES)}
)


__all__ = ["SCHEMES", "Scheme"]
