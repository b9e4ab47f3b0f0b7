"""Fresh seeds, and increments of the user's own."""

import numpy as np

from ncps_core import InputError, convergence_study, exact, increments, simulate  # noqa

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
