"""The types of a piece's arguments, so that any process can compile it with no run at hand."""

import functools
import inspect
from typing import Any

import numba
import numpy as np

from .._kernels.driver import Frames, advance
from .._kernels.forces.field import NO_CURVE, Field, new_pairs, new_sums
from .._kernels.forces.multipole.boxes import NO_BOXES
from .._kernels.gaps import new_chain
from .._kernels.monitors.distance import new_distances
from .._kernels.reference import Reference
from .._kernels.runtime.jit import Floats
from .._kernels.runtime.records import ReferenceType
from .._model.grid import Grid
from .._model.system import ParticleSystem
from ..schemes._lookup import IMPLICIT
from .compiled import Piece
from .layout import new_block
from .setup import Setup
from .stepper import EMPTY, NONE, UNSHARED

_typeof: Any = numba.typeof


@functools.cache
def _record_types() -> dict[object, Any]:
    """A record has the same type for every model, so the smallest serves."""
    chain, table = new_chain(np.zeros(3), 0, False, 0.0, 1), np.zeros((1, 2))
    field = Field(0, 0, 0, False, chain, new_pairs(1.0, 2, 1), new_sums(2, 1), NO_CURVE, NO_BOXES)
    setup = Setup(ParticleSystem([0, 1]), IMPLICIT, Grid(1.0, 1))
    block = new_block(setup, field, 0, np.arange(1), table)
    frames = Frames(NONE, EMPTY, table, EMPTY.astype(np.int64), EMPTY, UNSHARED)
    reference = Reference(block, 0, 0, 0, NONE, new_distances(2, 0), EMPTY)
    records = NO_BOXES, field, block.state, block, frames, reference
    return {type(record): ReferenceType(_typeof(record)) for record in records}


def signature_of(piece: Piece) -> tuple[Any, ...]:
    """By its annotations. An array is (d, lanes), but the driver's has the steps too."""
    array = _typeof(EMPTY if piece is advance else np.zeros((2, 1)))
    types = {int: numba.int64, float: numba.float64, Floats: array, **_record_types()}
    return tuple(types[each.annotation] for each in inspect.signature(piece).parameters.values())
