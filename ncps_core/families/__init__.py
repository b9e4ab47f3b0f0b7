"""The families of equations. A new one is one file here and one line below."""

from collections.abc import Mapping
from types import MappingProxyType

from ._circle import Circle as Circle
from ._dyson import Dyson as Dyson
from ._family import Family as Family
from ._hyperbolic import Hyperbolic as Hyperbolic
from ._jacobi import Jacobi as Jacobi
from ._wishart import Wishart as Wishart

# The first is the default.
FAMILIES: Mapping[str, type[Family]] = MappingProxyType(
    {
        kind.name: kind
        for kind in sorted(Family.__subclasses__(), key=lambda kind: (kind is not Dyson, kind.name))
    }
)
__all__ = ["FAMILIES", "Family", *(kind.__name__ for kind in FAMILIES.values())]
