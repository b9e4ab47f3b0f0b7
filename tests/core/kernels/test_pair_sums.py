"""The pair sums for one γ and many particles, against each pair's term added up in NumPy."""

import threading

import numba
import numpy as np
import pytest

from ncps_core import SCHEMES, ParticleSystem, simulate
from ncps_core._kernels.forces import blocked, direct
from ncps_core._kernels.forces import field as requests
from ncps_core._kernels.forces.field import ask
from ncps_core._kernels.forces.multipole import adapter
from ncps_core._kernels.runtime.records import ByReference
from ncps_core._model.system import coefficients
from ncps_core._stepping import layout
from ncps_core.families import Hyperbolic, Jacobi, Wishart

GAMMA, H = 0.7, 0.3
# Each remainder of four partners; a last leaf of one particle, and a full one; several pieces.
SIZES = [32, 33, 34, 35, 512, 513, 529, 768, 1600]
ORDERED = {
    "random": lambda rng, d: np.sort(rng.normal(size=d)),
    "even": lambda rng, d: np.linspace(-1, 1, d),
    "clustered": lambda rng, d: np.sort(
        rng.choice(rng.normal(size=9), d) + rng.normal(size=d) * 10.0 ** rng.choice([-3, -9], d)
    ),
    "two tight halves": lambda rng, d: np.sort(np.arange(d) % 2 + 1e-9 * rng.random(d)),
    "geometric": lambda rng, d: np.geomspace(1e-12, 1, d),
    "steeply geometric": lambda rng, d: np.geomspace(1e-140, 1e140, d),
    "heavy tails": lambda rng, d: np.sort(rng.standard_cauchy(d) ** 3),
    "far from the origin": lambda rng, d: 1e12 + np.cumsum(rng.uniform(0.01, 1, d)),
    "tiny": lambda rng, d: 1e-140 * np.sort(rng.normal(size=d)),
    "huge": lambda rng, d: 1e140 * np.sort(rng.normal(size=d)),
}
DISORDERED = {
    "shuffled": lambda rng, d: rng.normal(size=d),
    "slightly crossed": lambda rng, d: np.arange(d) + rng.normal(size=d),
    "a tied pair": lambda rng, d: np.r_[np.arange(20.0), np.arange(19.0, d - 1)],
    "mostly tied": lambda rng, d: np.r_[-3.0, -2, np.zeros(d - 3), 1],
}


@numba.njit
def _ask(field, request, given, out):
    ask(field, request, given, H, out)


def field_for(d, lanes):
    return layout.new_field(coefficients(ParticleSystem(np.arange(d), GAMMA)), lanes)


def answer(field, request, columns):
    out = np.zeros(field.sums.diagonal.shape)
    _ask(ByReference(field), request, np.column_stack(columns), out)
    return out.T


def inverses(distances, nearest):
    index = np.arange(len(distances))
    with np.errstate(divide="ignore"):
        return np.where(abs(index[:, None] - index) < nearest, 0, 1 / distances)


def assert_adds_up(found, terms):
    is_finite = np.isfinite(terms).all(axis=1)
    assert np.array_equal(np.isfinite(found), is_finite)
    sizes = abs(terms[is_finite]).sum(axis=1)
    assert np.all(abs(found[is_finite] - terms[is_finite].sum(axis=1)) <= 1e-12 * sizes)


def test_the_sum_is_picked_by_the_size():
    def kernel(d, gamma=1.0):
        return layout.line_kernel(coefficients(ParticleSystem(np.arange(d), gamma)))

    assert [kernel(31), kernel(32), kernel(513)] == [direct.kernel, blocked.kernel, adapter.kernel]
    assert kernel(600, "1/(1 + abs(i - j))") is direct.kernel


@pytest.mark.parametrize("d", SIZES)
def test_forces_and_stiffness(d):
    """They share one block, so that a lane falls back on the direct sum while others do not."""
    rng = np.random.default_rng(d)
    layouts = [make(rng, d) for make in (ORDERED | DISORDERED).values()]
    field = field_for(d, len(layouts))
    cases = [
        (requests.WHOLE_FORCE, 1, 1),
        (requests.FAR_FORCE, 2, 1),
        (requests.FAR_STIFFNESS, 2, 2),
    ]
    alone = field_for(d, 1)
    for request, nearest, power in cases:
        for x, found in zip(layouts, answer(field, request, layouts), strict=True):
            assert_adds_up(found, GAMMA * inverses(x[:, None] - x, nearest) ** power)
            assert np.array_equal(answer(alone, request, [x])[0], found, equal_nan=True)


@pytest.mark.parametrize("d", [513, 1600])
def test_newtons_system(d):
    rng = np.random.default_rng(d)
    layouts = [np.diff(make(rng, d)) for make in ORDERED.values()]
    # No float64 positions have these gaps.
    layouts += [np.where(np.arange(d - 1) == 3, 1.0, rng.uniform(1, 2, d - 1) * 1e-15)]
    field, moves = field_for(d, len(layouts)), list(rng.normal(size=(len(layouts), d)))
    field.sums.diagonal[:] = 0
    forces = answer(field, requests.LINEARISE, [np.r_[0, gaps, 0] for gaps in layouts])
    field.sums.on_lower[:] = 0
    products = answer(field, requests.FAR_PRODUCT, moves)
    assert 0 < np.count_nonzero(field.boxes.scales == 0) <= 4
    for n, (gaps, move) in enumerate(zip(layouts, moves, strict=True)):
        above = np.triu(np.broadcast_to(np.r_[0, gaps], (d, d)), 1).cumsum(axis=1)
        inverse = inverses(above.T - above, 2)
        stiffness = H * GAMMA * inverse**2
        assert_adds_up(forces[n], H * GAMMA * inverse)
        assert_adds_up(field.sums.diagonal[:, n], stiffness)
        assert_adds_up(products[n], stiffness * (move[:, None] - move))


def test_the_tree_serves_particles_in_any_order_and_at_any_scale():
    """Else it would be right, but take d² steps."""
    rng = np.random.default_rng(0)
    layouts = [rng.normal(size=600) * scale for scale in (1e-290, 1, 1e290)]
    field = field_for(600, 3)
    for x, found in zip(layouts, answer(field, requests.WHOLE_FORCE, layouts), strict=True):
        assert_adds_up(found, GAMMA * inverses(x[:, None] - x, 1))
    assert field.boxes.scales.all()


@pytest.mark.parametrize("d", [40, 600])
@pytest.mark.parametrize("lost", [np.nan, np.inf])
def test_a_lost_lane_spoils_no_other(d, lost):
    x = np.arange(float(d))
    spoilt, whole = answer(field_for(d, 2), requests.WHOLE_FORCE, [np.full(d, lost), x])
    assert np.isnan(spoilt).all()
    assert_adds_up(whole, GAMMA * inverses(x[:, None] - x, 1))


@pytest.mark.parametrize("scale", [1e-12, 1e-3, 1, 30, 130, 1e4, 1e200])
@pytest.mark.parametrize("d", [40, 128, 400])
def test_the_hyperbolic_force_in_any_order(scale, d):
    layouts = list(np.random.default_rng(0).normal(size=(5, d)) * scale)
    model = coefficients(ParticleSystem(np.arange(d), GAMMA, family=Hyperbolic()))
    field = layout.new_field(model, 5)
    answer(field, requests.WHOLE_FORCE, layouts[::-1])  # what it keeps of these must not matter
    forces = answer(field, requests.WHOLE_FORCE, layouts)
    for x, found in zip(layouts, forces, strict=True):
        assert_adds_up(found, GAMMA * inverses(np.tanh(x[:, None] - x), 1))
        alone = answer(layout.new_field(model, 1), requests.WHOLE_FORCE, [x])
        assert np.array_equal(alone[0], found)


def test_many_particles_solve_the_implicit_equation_from_a_point():
    d, h = 2000, 0.01
    dW = np.random.default_rng(0).normal(size=(1, 1, d)) * h**0.5
    z = simulate(ParticleSystem(np.zeros(d)), h, h, "semi-implicit", dW=dW, check=False).x[0, 1]
    assert z - h * inverses(z[:, None] - z, 1).sum(axis=1) == pytest.approx(dW[0, 0], abs=1e-9)


def systems(d):
    inside = np.arange(1, d + 1) / (d + 1)
    return {
        "dyson": ParticleSystem(d * inside, drift="-x"),
        "from a point": ParticleSystem(np.zeros(d)),
        "wishart": ParticleSystem((d * inside) ** 2, family=Wishart(2 * d)),
        "jacobi": ParticleSystem(
            np.sin(inside * np.pi / 2) ** 2, 1 / d, 1 / d, family=Jacobi(d, d + 5)
        ),
    }


@pytest.mark.parametrize("d", [45, 600])
@pytest.mark.parametrize("name", systems(2))
@pytest.mark.parametrize("scheme", [s for s in SCHEMES if s != "semi-discrete-printed"])
def test_a_run_is_that_of_the_direct_sum(d, name, scheme, monkeypatch):
    def run():
        return simulate(systems(d)[name], 3e-4, 1e-4, scheme, paths=2, check=False).x

    quick = run()
    monkeypatch.setattr(layout, "LINE_KERNELS", {0: direct.kernel})
    plain = run()
    assert np.isfinite(plain).all()
    assert abs(quick - plain).max() <= 1e-9 * abs(plain).max()


@pytest.mark.parametrize(("d", "paths"), [(40, 21), (6500, 1)])
@pytest.mark.parametrize("scheme", ["tamed-euler", "neighbour-implicit"])
def test_the_same_bits_on_any_number_of_threads(d, paths, scheme):
    system, before, most = ParticleSystem(np.zeros(d)), threading.active_count(), []

    def run(threads):
        def count(_):
            most.append(threading.active_count())

        return simulate(system, 1, 0.5, scheme, paths, threads=threads, check=False, progress=count)

    one, *others = (run(threads).x for threads in (1, 2, 3))
    assert all(np.array_equal(one, other) for other in others)
    assert max(most) >= before + 2
    assert threading.active_count() == before


def test_an_error_dismisses_the_threads():
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        simulate(ParticleSystem(np.arange(4000)), 1e-3, threads=2, progress=lambda _: 1 / 0)
    assert threading.active_count() == before
