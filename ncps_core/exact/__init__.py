"""Exact laws. Where one does not hold it raises `NoExactLaw`, naming what the model needs.

Time counts from a start at t = 0. Dyson's family may have a linear drift: X(t) then has the law of
the motion without drift that starts at a·x₀ and runs for the time τ.

    drift         a           τ
    0             1           t
    −θx           exp(−θt)    (1 − exp(−2θt))/(2θ)
    −x/(1 − t)    1 − t       t(1 − t)

Any bridge −θx/(t₁ − t) with θ > 0 is known too, up to t₁. Wishart's family may have the same
drifts; for −θx it has a = exp(−θt) and τ = (1 − exp(−θt))/θ. The other families need the drift 0.
A system that starts in equilibrium has at every time the law of t = ∞, with a = 0.
Only `limit_density` takes any drift, and is then computed.
docs/families.md lists every law with its conditions.
"""

from .._laws.conditions import NoExactLaw
from ._dyson import gap_density, hermite_paths, second_moment, semicircle_density, semicircle_edges
from ._limits import edge_scaled, limit_density, limit_edges, mean_gap_ratio
from ._moments import moment_density, moments
from ._number_variance import number_variance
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
    "number_variance",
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
