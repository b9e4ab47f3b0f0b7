"""A family's force, as a scheme sees it: its gaps, and one kernel that is called by address.

F is the whole force. F_near is the part in which each gap pushes its own ends apart, and the far
force F − F_near stays bounded as one gap closes. K is the far stiffness, −∂(F − F_near):
the Hessian of the far pairs' potential.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..gaps import Chain
from ..runtime.arrays import aligned, repeated, several
from ..runtime.jit import Floats, Ints, call, inline
from .multipole.boxes import Boxes

# What a kernel is asked for: kernel(request, field, given, h, out).
WHOLE_FORCE = 0  # out = F, at the positions given
FAR_FORCE = 1  # out = F − F_near
FAR_STIFFNESS = 2  # out = the diagonal of K
LINEARISE = 3  # at the gaps given: out += h·(F − F_near), and `sums.diagonal` += h·diag(K)
FAR_PRODUCT = 4  # where it was linearised: out += h·K·given, less what is in `sums.on_lower`
IMBALANCE = 5  # out = the semi-discrete βᵢ at the positions given, or 0 if the family has none


class Pairs(NamedTuple):
    """γ, stored by diagonals and repeated for each lane."""

    reach: int  # the largest |i − j| with γᵢⱼ > 0
    largest: float
    uniform: bool
    weights: Floats  # diagonal k, as (d − k, lanes) flattened, begins at starts[k]
    starts: Ints


class Sums(NamedTuple):
    """A kernel's arrays, of shape (d, lanes). All but the first two are its scratch."""

    gaps: Floats  # (d + 1, lanes): the unknowns of the implicit solvers
    diagonal: Floats  # of I + h·K, for the preconditioner
    on_lower: Floats  # a pair's two partners add into separate arrays, so no iteration waits
    distance: Floats
    first: Floats
    second: Floats
    third: Floats
    linearised: Floats  # (d + 1, lanes): the gaps at which `direct` last linearised
    twice: Floats  # (3·d·lanes + 16,), for `blocked`


class Curve(NamedTuple):
    """The arrays of the families with curvature or walls; see `cotangent_gaps` and `walls`."""

    gaps: Floats  # (d + 1, lanes), like the next six
    cotangent: Floats  # of each gap
    push: Floats  # what each gap pushes with beyond strength/g
    coupling: Floats  # the stiffness of that
    tension: Floats  # scratch
    x_gaps: Floats  # the gaps in the position x, where the schemes step y
    mirror: Floats  # the stiffness between a gap's one end and the image of the other
    sine: Floats  # (d, lanes), like the rest
    cosine: Floats
    x: Floats
    stretch: Floats  # dx/dy
    own: Floats  # the stiffness that involves no other particle's move
    inner: Floats  # scratch, like the next
    outer: Floats
    ranking: Ints  # (lanes, d): the order last found, from which the next sort is quick


class Field(NamedTuple):
    kernel: int  # the address of the family's force, like the next two
    line: int  # the fastest kernel of the 1/r force for this γ and d
    direct: int  # the direct sum of the 1/r force, which serves any positions
    has_far_force: bool
    chain: Chain
    pairs: Pairs
    sums: Sums
    curve: Curve
    boxes: Boxes


Kernel = Callable[[int, Field, Floats, float, Floats], None]


@inline
def ask(field: Field, request: int, given: Floats, h: float, out: Floats) -> None:
    call(field.kernel, (np.int64(request), field, given, h, out))


@inline
def ask_line_kernel(field: Field, request: int, given: Floats, h: float, out: Floats) -> None:
    call(field.line, (np.int64(request), field, given, h, out))


@inline
def ask_direct_sum(field: Field, request: int, given: Floats, h: float, out: Floats) -> None:
    call(field.direct, (np.int64(request), field, given, h, out))


def new_pairs(gamma: float | Floats, d: int, lanes: int) -> Pairs:
    if isinstance(gamma, float):
        weights = repeated(np.full(d, gamma), lanes).ravel()
        return Pairs(d - 1 if gamma else 0, gamma, True, weights, np.zeros(d, np.int64))
    diagonals = [np.diagonal(gamma, k) for k in range(d)]
    reach = max(k for k in range(1, d) if diagonals[k].any())
    # One diagonal of zeros past the reach: the semi-discrete βᵢ compares each with the next.
    kept = diagonals[: reach + 2]
    starts = np.cumsum([0] + [diagonal.size * lanes for diagonal in kept], dtype=np.int64)
    return Pairs(
        reach, float(gamma.max()), False, repeated(np.concatenate(kept), lanes).ravel(), starts
    )


def new_curve(d: int, lanes: int) -> Curve:
    ranking = np.arange(d, dtype=np.int64)[None].repeat(lanes, axis=0)
    return Curve._make([*several(7, d + 1, lanes), *several(7, d, lanes), ranking])


NO_CURVE = new_curve(0, 0)


def new_sums(d: int, lanes: int) -> Sums:
    gaps, linearised = several(2, d + 1, lanes)
    return Sums._make([gaps, *several(6, d, lanes), linearised, aligned(3 * d * lanes + 16)])
