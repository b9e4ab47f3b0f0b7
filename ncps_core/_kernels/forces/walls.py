"""The kernel of the families with walls, where a particle also repels the others' mirror images.

With s = sin y and c = cos y between two walls, or s = y and c = 1 at one, the position is x = s².
A pair and its image push with γ·w/(xⁱ − xʲ), where w = 2sc is dx/dy. So beyond the neighbours,
every sum is that of the 1/r force, in x. The walls push with k·c/s and k·s/c.
"""

from ..gaps import Chain, in_use, stack_up
from ..runtime.arrays import copy, fill
from ..runtime.elementary import sine_and_cosine
from ..runtime.jit import Floats, flat, helper
from .cotangent_gaps import add_across, add_gap_product, correct_gaps, find_gaps, set_diagonal
from .field import (
    FAR_FORCE,
    FAR_PRODUCT,
    FAR_STIFFNESS,
    IMBALANCE,
    LINEARISE,
    WHOLE_FORCE,
    Curve,
    Field,
    ask_line_kernel,
)


@helper
def _sines(chain: Chain, angles: Floats, sines: Floats, cosines: Floats) -> None:
    if chain.high_wall:
        for m in range(angles.size):
            sines[m], cosines[m] = sine_and_cosine(angles[m])
    else:
        copy(sines, angles)
        fill(cosines, 1.0)


@helper
def _locate(request: int, chain: Chain, curve: Curve, given: Floats) -> None:
    """s, c, x and w. From gaps, c is the sine of the distance to the upper wall, for precision."""
    sine, cosine, distance = flat(curve.sine), flat(curve.cosine), curve.inner
    if request == LINEARISE:
        stack_up(chain, curve.gaps, distance)
    _sines(chain, flat(distance if request == LINEARISE else given), sine, cosine)
    if request == LINEARISE and chain.high_wall:
        copy(distance[-1], curve.gaps[-1])
        for i in range(distance.shape[0] - 1, 0, -1):
            for lane in range(distance.shape[1]):
                distance[i - 1, lane] = distance[i, lane] + curve.gaps[i, lane]
        _sines(chain, flat(distance), cosine, flat(curve.outer))
    x, stretch = flat(curve.x), flat(curve.stretch)
    for m in range(x.size):
        x[m], stretch[m] = sine[m] * sine[m], 2.0 * sine[m] * cosine[m]


@helper
def _add_wall(
    k: float, curvature: float, near: Floats, far: Floats, force: Floats, stiffness: Floats
) -> None:
    """`near` and `far` are the sine and cosine of the distance to it. k has the push's sign."""
    if k:
        for m in range(force.size):
            cotangent = far[m] / near[m]
            force[m] += k * cotangent
            stiffness[m] += abs(k) * (cotangent * cotangent + curvature)


@helper
def _add_walls(chain: Chain, curve: Curve, skipped: int, force: Floats) -> None:
    """Each wall's push on all but its `skipped` nearest particles; their stiffness is `own`."""
    sine, cosine, own, curvature = curve.sine, curve.cosine, curve.own, 1.0 * chain.high_wall
    up, down, stop = chain.strength[0, 0], -chain.strength[-1, 0], force.shape[0] - skipped
    fill(flat(own), 0.0)
    above = flat(sine[skipped:]), flat(cosine[skipped:]), flat(force[skipped:]), flat(own[skipped:])
    _add_wall(up, curvature, *above)
    _add_wall(down, curvature, flat(cosine), flat(sine), flat(force[:stop]), flat(own))


@helper
def _near_terms(field: Field, force: Floats) -> None:
    """The far force of the walls, the gaps and the neighbours' images; and the gaps in x."""
    chain, curve, curvature = field.chain, field.curve, 1.0 * field.chain.high_wall
    gaps, sines = in_use(chain, curve.gaps), in_use(chain, curve.x_gaps)
    cotangents = in_use(chain, curve.cotangent)
    _sines(chain, gaps, sines, cotangents)
    fill(flat(force), 0.0)
    if chain.high_wall:
        for m in range(gaps.size):
            cotangents[m] /= sines[m]
        correct_gaps(chain, curve, curvature)
        add_across(curve.push, 1.0, -1.0, force)
    _add_walls(chain, curve, 1, force)
    s, next_s = flat(curve.sine), flat(curve.sine[1:])
    c, next_c = flat(curve.cosine), flat(curve.cosine[1:])
    x_gaps, mirror, push = flat(curve.x_gaps[1:]), flat(curve.mirror[1:]), flat(curve.tension[1:])
    gamma = field.pairs.largest
    fill(flat(curve.tension), 0.0)
    for m in range(next_s.size):
        sine = s[m] * next_c[m] + c[m] * next_s[m]
        cotangent = (c[m] * next_c[m] - curvature * s[m] * next_s[m]) / sine
        x_gaps[m] *= sine
        push[m], mirror[m] = gamma * cotangent, gamma * (cotangent * cotangent + curvature)
    add_across(curve.tension, 1.0, 1.0, force)


@helper
def _stiffness(field: Field, line_sum: Floats, line_stiffness: Floats, out: Floats) -> None:
    """The diagonal. `own` gains the term that comes from the change of w."""
    curve, curvature = field.curve, 1.0 * field.chain.high_wall
    own, x, stretch, total = flat(curve.own), flat(curve.x), flat(curve.stretch), flat(out)
    for m in range(total.size):
        own[m] -= (2.0 - 4.0 * curvature * x[m]) * line_sum[m]
        total[m] = own[m] + stretch[m] * stretch[m] * line_stiffness[m]
    add_across(curve.coupling, 1.0, 1.0, out)
    add_across(curve.mirror, 1.0, 1.0, out)


@helper
def _add_product(field: Field, given: Floats, h: float, out: Floats) -> None:
    curve, move, total = field.curve, flat(given), flat(out)
    on_lower, own, stretch = flat(field.sums.on_lower), flat(curve.own), flat(curve.stretch)
    moved, pulled = flat(curve.inner), flat(curve.outer)
    for m in range(total.size):
        total[m] += h * own[m] * move[m] - on_lower[m]
        moved[m] = stretch[m] * move[m]
    fill(on_lower, 0.0)
    fill(pulled, 0.0)
    ask_line_kernel(field, FAR_PRODUCT, curve.inner, h, curve.outer)
    for m in range(total.size):
        total[m] += stretch[m] * pulled[m]
    add_gap_product(field.chain, curve, given, h, out)
    tension, mirror, next_move = flat(curve.tension[1:]), flat(curve.mirror[1:]), flat(given[1:])
    fill(flat(curve.tension), 0.0)
    for m in range(next_move.size):
        tension[m] = mirror[m] * (move[m] + next_move[m])
    add_across(curve.tension, h, h, out)


def kernel(request: int, field: Field, given: Floats, h: float, out: Floats) -> None:
    chain, curve, sums = field.chain, field.curve, field.sums
    if request == FAR_PRODUCT:
        _add_product(field, given, h, out)
        return
    if request == IMBALANCE:
        fill(flat(out), 0.0)
        return
    find_gaps(request, field, given)
    _locate(request, chain, curve, given)
    line_sum, near, diagonal = curve.inner, curve.outer, flat(sums.diagonal)
    if request == WHOLE_FORCE:
        fill(flat(near), 0.0)
        _add_walls(chain, curve, 0, near)
    else:
        _near_terms(field, near)
    if request == LINEARISE:
        fill(flat(line_sum), 0.0)
        fill(diagonal, 0.0)
        ask_line_kernel(field, LINEARISE, curve.x_gaps, 1.0, line_sum)
    else:
        ask_line_kernel(field, min(request, FAR_FORCE), curve.x, h, line_sum)
        fill(flat(out), 0.0)
    total, stretch, far, rest = flat(out), flat(curve.stretch), flat(line_sum), flat(near)
    scale = h if request == LINEARISE else 1.0
    for m in range(total.size):
        total[m] += scale * (stretch[m] * far[m] + rest[m])
    if request == LINEARISE:
        _stiffness(field, far, diagonal, near)
        set_diagonal(rest, h, diagonal)
    elif request == FAR_STIFFNESS:
        ask_line_kernel(field, FAR_STIFFNESS, curve.x, h, near)
        _stiffness(field, far, rest, out)
