"""A law that a family lacks names exactly the families that have it."""

import math
import re

import pytest

from ncps_core import ParticleSystem, exact
from ncps_core.families import Circle, Dyson, Hyperbolic, Jacobi, Wishart

FAMILIES = (Dyson(), Circle(), Hyperbolic(), Wishart(5), Jacobi(5, 5))
LAWS = {
    "moment_density": lambda system, t: exact.moment_density(system, 1, 1.0),
    "matrix_paths": lambda system, t: exact.matrix_paths(system, [1]),
    "sample_equilibrium": lambda system, t: exact.sample_equilibrium(system, 1),
    "limit_density": lambda system, t: exact.limit_density(system, t, 0.5),
    "limit_edges": exact.limit_edges,
    "edge_scaled": lambda system, t: exact.edge_scaled(system, t, 0.5),
}


@pytest.mark.parametrize("law", LAWS)
def test_a_refusal_lists_the_families_that_have_the_law(law):
    known, lists = set(), []
    for family in FAMILIES:
        drift = "-x" if family.name in ("dyson", "wishart") else "0"
        try:
            LAWS[law](ParticleSystem([0.2, 0.6], drift=drift, family=family), math.inf)
            known.add(family.name)
        except exact.NoExactLaw as error:
            lists += re.findall(r"for which it is known: (.*)", error.needs)
    assert lists
    assert all(set(re.split(", | or ", names)) == known for names in lists)
