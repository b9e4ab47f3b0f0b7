"""Fresh seeds, and increments of the user's own."""

import numpy as np
import pytest

from ncps_core import InputError, convergence_study, exact, increments, simulate

from ..models import dyson


def test_no_seed_means_a_fresh_one_that_is_kept():
    system = dyson(3)
    one, other = (simulate(system, dt=0.1, seed=None) for _ in range(2))
    assert one.seed != other.seed
    assert np.array_equal(simulate(system, dt=0.1, seed=one.seed).x, one.x)
    study = convergence_study(system, dts=[0.25], paths=2, seed=None)
    again = convergence_study(system, dts=[0.25], paths=2, seed=study.seed)
    assert study["semi-discrete"].errors == again["semi-discrete"].errors
    assert (
        exact.sample_positions(system, 1, 1, None) != exact.sample_positions(system, 1, 1, None)
    ).all()
    assert (increments(1, dt=1, seed=None) != increments(1, dt=1, seed=None)).all()


def warns_of_scale(dW):
    return "increments-unscaled" in [each.code for each in simulate(dyson(2), dW=dW).diagnostics]


@pytest.mark.parametrize("shape", [(1, 100, 2), (60, 1000, 2)])
@pytest.mark.parametrize("power", [0, 1])
def test_increments_of_another_scale_get_a_warning(shape, power):
    normals = np.random.default_rng(0).standard_normal(shape)
    assert warns_of_scale(normals / shape[1] ** power)
    assert warns_of_scale(np.sign(normals) * 1e200)


def test_true_increments_get_none():
    for seed in range(100):
        assert not warns_of_scale(increments(2, dt=1 / (1 + seed % 3), seed=seed))
    true = increments(2, dt=0.01, paths=50)
    half = np.concatenate([true, 0 * true])
    for dW in (true, 0 * true, half, np.sign(true) / 10, np.tile(true[:1, :1] * 10, (999, 1, 1))):
        assert not warns_of_scale(dW)


def test_the_shape_of_dw_gives_the_paths_and_the_steps():
    system, dW = dyson(3), increments(3, 2, 1.3 / 7, paths=4, t0=0.7)
    expected = simulate(system, 2, 1.3 / 7, paths=4, t0=0.7)
    assert simulate(system, 2, dW=dW, t0=0.7).x == pytest.approx(expected.x)
    for given in ({"dt": 0.001}, {"paths": 2}):
        with pytest.raises(InputError, match="dW has the shape"):
            simulate(system, 2, dW=dW, t0=0.7, **given)
