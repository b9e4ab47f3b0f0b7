import hashlib

import numpy as np
import pytest
from scipy import stats

from ncps_core import SCHEMES, ParticleSystem, simulate

from ... import by_the_book
from ..models import dyson


def brownian_increments(d, steps, paths=1, seed=0, T=1.0):
    """Far apart and barely repelling, Euler's particles move by the noise alone."""
    system = ParticleSystem(np.arange(d) * 16.0, gamma=1e-100)
    run = simulate(system, T, T / steps, "euler", paths, seed, frames=steps + 1)
    return np.diff(run.x, axis=1)


def test_the_independent_philox_gives_the_published_answers():
    ones = 0xFFFFFFFF
    assert by_the_book.philox((0,) * 4, (0, 0)) == (0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8)
    assert by_the_book.philox((ones,) * 4, (ones, ones))[:2] == (0x408F276D, 0x41C83B0E)


@pytest.mark.parametrize(("d", "steps", "seed"), [(2, 1, 0), (5, 24, 7), (8, 64, 2**64 - 1)])
def test_the_noise_is_the_specified_one(d, steps, seed):
    measured = brownian_increments(d, steps, paths=3, seed=seed, T=0.7)
    for path in range(3):
        expected = by_the_book.increments(seed, path, d, 0.7, steps)
        assert measured[path] == pytest.approx(expected, abs=1e-13)


def test_the_bits_that_saved_links_depend_on():
    """The test above shows that the values are right. This one keeps their last bits."""
    digest = hashlib.sha256(brownian_increments(5, 1000, paths=3, seed=2).tobytes()).hexdigest()
    assert digest[:16] == "6c06dfb2a3c840ce"


def test_increments_are_independent_normals():
    z = brownian_increments(5, 48, paths=8000) * 48**0.5
    assert stats.kstest(z.ravel(), "norm").pvalue > 1e-3
    assert stats.kstest(z.ravel(), stats.norm(0, 1.01).cdf).pvalue < 1e-3
    assert np.mean(abs(z) > 3.5) == pytest.approx(2 * stats.norm.sf(3.5), rel=0.15)
    by_path = z.reshape(8000, -1)
    for values in (by_path, by_path**2):
        correlations = np.corrcoef(values.T) - np.eye(240)
        assert abs(correlations).max() < 5.5 / 8000**0.5
    assert abs(np.mean(z[1:] * z[:-1])) < 4 / z.size**0.5


def test_particles_and_paths_have_their_own_noise():
    run = simulate(dyson(4), dt=1 / 16, paths=20_000, frames=2)
    assert run.x[:, -1].sum(axis=1).var() == pytest.approx(4, rel=0.04)
    assert np.unique(run.x[:, -1, 0]).size == 20_000


@pytest.mark.parametrize("steps", [1, 3, 64, 1000])
def test_doubling_the_steps_refines_the_same_path(steps):
    coarse, fine = (brownian_increments(3, n, paths=2) for n in (steps, 4 * steps))
    assert fine.reshape(2, steps, 4, 3).sum(axis=2) == pytest.approx(coarse, abs=1e-13)


@pytest.mark.parametrize(
    "scheme", sorted(set(SCHEMES) - {"tamed-euler-sorted", "semi-discrete-printed"})
)
@pytest.mark.parametrize("dt", [1 / 64, 1 / 128])
def test_the_sum_is_the_summed_noise_for_every_scheme(scheme, dt):
    run = simulate(ParticleSystem([1, 2, 3, 4], gamma=2), dt=dt, scheme=scheme, seed=5)
    noise = by_the_book.increments(5, 0, 4, 1.0, 1).sum()
    assert run.x[0, -1].sum() == pytest.approx(10 + noise, abs=1e-10)


def test_numpy_global_generator_is_untouched():
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    assert np.array_equal(simulate(dyson(3)).x, simulate(dyson(3)).x)
    assert np.array_equal(np.random.get_state()[1], before)  # noqa: NPY002
