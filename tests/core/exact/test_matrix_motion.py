"""The matrix on a run's own noise."""

import numpy as np
import pytest
from scipy import stats

from ncps_core import InputError, ParticleSystem, exact
from ncps_core.frontend import MatrixMotion

from ..models import z_score


def noise(seed, paths, steps, d, T=1.0):
    return np.random.default_rng(seed).normal(0, np.sqrt(T / steps), (paths, steps, d))


@pytest.mark.parametrize("beta", [1, 2])
def test_the_matrix_is_a_brownian_matrix_even_in_three_steps(beta):
    system = ParticleSystem([-1, 0, 2], beta * 2, 2, "-x")
    motion = MatrixMotion(system, 1, with_basis=True)
    path = motion.advance([0, 1 / 3, 2 / 3, 1], noise(0, 6000, 3, 3))
    matrix, tau = motion.matrix(), (1 - np.exp(-2)) / 2
    assert np.linalg.eigvalsh(matrix) == pytest.approx(path[:, -1])
    assert stats.kstest(matrix[:, 2, 2].real, stats.norm(2 / np.e, 2 * tau**0.5).cdf).pvalue > 1e-3
    squares = abs(matrix[:, 0, 2]) ** 2 / (2 * tau)
    assert stats.kstest(squares, stats.chi2(beta).cdf).pvalue > 1e-3
    assert stats.kstest(squares, stats.chi2(3 - beta).cdf).pvalue < 1e-9
    assert abs(z_score((path[:, -1] ** 2).sum(axis=1), exact.second_moment(system, 1))) < 3.5


@pytest.mark.parametrize("sigma", [1, -1])
def test_the_trace_is_the_summed_noise(sigma):
    dW = noise(1, 1, 50, 4)[0]
    path = MatrixMotion(ParticleSystem([0, 0, 1, 2], 1, sigma)).advance(np.linspace(0, 1, 51), dW)
    assert path.sum(axis=1) == pytest.approx(3 + sigma * dW.sum(axis=1).cumsum())


def test_chunks_change_nothing():
    system, t, dW = ParticleSystem(np.zeros(5)), np.linspace(0, 1, 31), noise(2, 1, 30, 5)[0]
    whole, first, second = (MatrixMotion(system, 7, with_basis=True) for _ in range(3))
    head = first.advance(t[:12], dW[:11])
    second.step, second.x, second.basis = first.step, first.x, first.basis
    assert np.array_equal([*head, *second.advance(t[11:], dW[11:])], whole.advance(t, dW))
    assert np.array_equal(second.matrix(), whole.matrix())
    assert MatrixMotion(system, 7).advance(t, dW)[-1] == pytest.approx(whole.x)
    assert MatrixMotion(system, 8).advance(t, dW)[-1] != pytest.approx(whole.x)


@pytest.mark.parametrize(
    ("t", "dW", "field"),
    [([0, 1], [[0, 0, 0]], "dW"), ([0, 1], [[0, np.nan]], "dW"), ([1, 1], [[0, 0]], "t")],
)
def test_bad_steps_are_refused(t, dW, field):
    with pytest.raises(InputError) as refusal:
        MatrixMotion(ParticleSystem([0, 1])).advance(t, dW)
    assert refusal.value.field == field
