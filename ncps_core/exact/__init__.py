"""Exact laws. Where one does not hold it raises `NoExactLaw`, naming what the model needs."""

from ._conditions import NoExactLaw
from ._from_a_point import edge_scaled, hermite_paths, semicircle_density, semicircle_edges
from ._gaps import gap_density, mean_gap_ratio
from ._limits import limit_density
from ._matrices import matrix_paths, sample_positions
from ._moments import second_moment
from ._tracy_widom import tracy_widom_cdf, tracy_widom_density, tracy_widom_ppf, tracy_widom_sf

__all__ = [
    "NoExactLaw",
    "edge_scaled",
    "gap_density",
    "hermite_paths",
    "limit_density",
    "matrix_paths",
    "mean_gap_ratio",
    "sample_positions",
    "second_moment",
    "semicircle_density",
    "semicircle_edges",
    "tracy_widom_cdf",
    "tracy_widom_density",
    "tracy_widom_ppf",
    "tracy_widom_sf",
]
