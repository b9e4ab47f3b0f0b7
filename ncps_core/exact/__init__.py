"""Exact laws. Where one does not hold it raises `NoExactLaw`, naming what the model needs."""

from .._laws.conditions import NoExactLaw
from ._dyson import gap_density, hermite_paths, second_moment, semicircle_density, semicircle_edges
from ._limits import edge_scaled, limit_density, limit_edges, mean_gap_ratio
from ._moments import moment_density, moments
from ._samplers import matrix_paths, sample_equilibrium, sample_positions
from ._tracy_widom import tracy_widom_cdf, tracy_widom_density, tracy_widom_ppf, tracy_widom_sf

__all__ = [
    "NoExactLaw",
    "edge_scaled",
    "gap_density",
    "hermite_paths",
    "limit_density",
    "limit_edges",
    "matrix_paths",
    "mean_gap_ratio",
    "moment_density",
    "moments",
    "sample_equilibrium",
    "sample_positions",
    "second_moment",
    "semicircle_density",
    "semicircle_edges",
    "tracy_widom_cdf",
    "tracy_widom_density",
    "tracy_widom_ppf",
    "tracy_widom_sf",
]
