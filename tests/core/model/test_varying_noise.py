"""A σ that depends on t, a full σᵢⱼ(Xⁱ), and a σ that is a Python function."""

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, Scenario, convergence_study, simulate, verdict
from ncps_core.frontend import equation, write_link
from tests import by_the_book

X0, LABELS = np.array([-1.0, 0.2, 1.5]), np.arange(1, 4)


def full(x, t):
    return (1 + t) * np.cos(x)[..., None] / (1 + abs(LABELS[:, None] - 2 * LABELS))


def diagonal(x, t):
    return np.exp(-t) * (1 + np.sin(x) / LABELS)


@pytest.mark.parametrize("paths", [1, 3])  # with d = 3, a diagonal has the shape of a matrix
@pytest.mark.parametrize("scheme", ["semi-discrete", "tamed-euler", "neighbour-implicit"])
@pytest.mark.parametrize(
    ("sigma", "matrix"),
    [
        ("(1+t)*cos(x)/(1+abs(i-2j))", full),
        (full, full),
        (lambda t, x: np.diag(np.full(3, x.mean())), lambda x, t: x.mean() * np.eye(3)),
        ("exp(-t)*(1+sin(x)/i)", lambda x, t: np.diag(diagonal(x, t))),
        (diagonal, lambda x, t: np.diag(diagonal(x, t))),
        ("i/j/3", lambda x, t: LABELS[:, None] / LABELS / 3),
    ],
)
def test_the_noise_is_sigma_at_the_start_of_each_step(sigma, matrix, scheme, paths):
    dW = np.random.default_rng(0).normal(0, 0.1, (paths, 10, 3))
    run = simulate(ParticleSystem(X0, sigma=sigma), 0.1, 0.01, scheme, paths, dW=dW, check=False)
    for end, increments in zip(run.x[:, -1], dW, strict=True):
        x = X0
        for n, increment in enumerate(increments):
            noise = matrix(x, n / 100) @ increment
            x = by_the_book.step(scheme, x, 1 - np.eye(3), np.zeros(3), noise, 0.01)
        np.testing.assert_allclose(end, x, atol=1e-11)


def test_the_sum_of_the_positions_has_the_variance_of_its_integral():
    run = simulate(ParticleSystem(X0, sigma="t"), paths=4000, dt=0.005, frames=2, check=False)
    assert run.x[:, -1].sum(axis=1).var() == pytest.approx(3 * 1 / 3, rel=0.08)


@pytest.mark.parametrize("sigma", ["cos(x)/j", diagonal])
def test_milstein_is_refused_where_we_lack_its_term(sigma):
    system = ParticleSystem(X0, sigma=sigma)
    for call in (simulate, convergence_study):
        with pytest.raises(InputError, match="needs a diagonal σ") as refusal:
            call(system, milstein=True)
        assert refusal.value.field == "milstein"


def test_a_study_keeps_no_batches_of_a_python_sigma():
    cache = {}
    convergence_study(ParticleSystem(X0, sigma=diagonal), 0.1, [0.05], paths=2, cache=cache)
    assert cache == {}


def test_a_bad_sigma_is_refused_at_the_start():
    with pytest.raises(InputError, match="sigma is inf at the start, for particle 1"):
        ParticleSystem(X0, sigma="x^2/abs(i-j)")
    with pytest.raises(InputError, match="not that of particle j"):
        Scenario.parse({"sigma": "x(j)"})
    with pytest.raises(InputError, match=r"shape \(3, 2\)"):
        simulate(ParticleSystem(X0, sigma=lambda x, t: np.ones((3, 2))))


def test_the_equation_the_verdict_and_the_link_know_of_it():
    system = Scenario.parse({"sigma": "t/j"}).system
    assert r"\sum_j \frac{t}{j}\,dW^j" in equation(system)
    assert verdict(system).can_collide is None
    assert "holds t" in verdict(system).collisions
    assert verdict(system).assumptions_hold is False
    assert verdict(ParticleSystem(X0, sigma=diagonal)).assumptions_hold is None
    assert [write_link({"sigma": text})[-1] for text in ("t/j", "t", "sqrt(x)")] == ["2", "2", "1"]
