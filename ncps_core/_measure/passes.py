"""The runs that make a measurement: its own, and those that bound its step error.

    field       scheme        step         paths
    values      as asked      Δ            all
    reference   reference     Δ            a quarter, on the same noise
    rerun       reference     Δ/4          the same
    near        reference     about Δ      the same, on a grid that can be made coarser
    coarse      reference     4 times that

The reference scheme is `neighbour-implicit`, whose bias falls most steadily. Passes that would be
the same are run once.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._kernels.runtime.jit import Ints
from .._model.system import coefficients
from .._stepping.cost import step_cost
from .._stepping.setup import Setup
from ..schemes._fitting import fitted
from ..schemes._lookup import REFERENCE_SCHEME

FIELDS = ("values", "reference", "rerun", "near", "coarse")
REFINEMENT = 4
FIRST_PATHS = 32  # all are run again, and looked at for blind spots
RERUN_ONE_IN = 4


def is_rerun(paths: Ints) -> NDArray[np.bool_]:
    return np.asarray((paths < FIRST_PATHS) | (paths % RERUN_ONE_IN == 0))


@dataclass(frozen=True, eq=False)
class Pass:
    setup: Setup
    steps: Ints  # for each time
    fields: tuple[str, ...] = ()

    def paths_among(self, paths: Ints) -> Ints:
        return paths if "values" in self.fields else paths[is_rerun(paths)]

    @cached_property
    def saved(self) -> tuple[Ints, Ints]:
        """The distinct steps, rising, and each time's place among them."""
        return np.unique(self.steps, return_inverse=True)

    @property
    def length(self) -> int:
        """The steps that a path takes, or 1 for none."""
        return max(int(self.steps.max()), 1)

    @property
    def nanoseconds_a_path(self) -> float:
        """Roughly, and on average over all the measurement's paths."""
        share = 1 if "values" in self.fields else 1 / RERUN_ONE_IN
        return share * self.length * step_cost(self.setup.system, self.setup.scheme)


def passes_for(setup: Setup, steps: Ints) -> dict[str, Pass]:
    """By field."""
    grid, scheme = setup.grid, fitted(REFERENCE_SCHEME, coefficients(setup.system))

    def reference(grid_steps: int, own: Ints) -> Pass:
        return Pass(replace(setup, scheme=scheme, grid=replace(grid, steps=grid_steps)), own)

    count = max(round(grid.steps / REFINEMENT), 1)
    coarse = np.maximum(np.rint(steps * (count / grid.steps)).astype(np.int64), steps > 0)
    wanted = (
        Pass(setup, steps),
        reference(grid.steps, steps),
        reference(grid.steps * REFINEMENT, steps * REFINEMENT),
        reference(count * REFINEMENT, coarse * REFINEMENT),
        reference(count, coarse),
    )
    distinct: dict[object, Pass] = {}
    for field, each in zip(FIELDS, wanted, strict=True):
        key = each.setup.scheme, each.setup.grid, each.steps.tobytes()
        first = distinct.get(key, each)
        distinct[key] = replace(first, fields=(*first.fields, field))
    return {field: each for each in distinct.values() for field in each.fields}
