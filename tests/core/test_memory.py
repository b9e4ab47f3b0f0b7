"""Requests that cannot fit are refused before anything is allocated."""

import numpy as np
import pytest

from ncps_core import (
    InputError,
    ParticleSystem,
    _memory,
    convergence_study,
    exact,
    families,
    increments,
    simulate,
)


def spread(d, **parts):
    return ParticleSystem(np.linspace(0.1, 0.9, d), **parts)


@pytest.mark.parametrize(
    ("request_", "size"),
    [
        (lambda: simulate(spread(1000), paths=5750), "46 GB"),
        (lambda: simulate(spread(1000), paths=5750, times=np.ones(1000)), "46 GB"),
        (lambda: simulate(spread(2), paths=10**7, frames=2), "GB"),
        (lambda: simulate(spread(100), paths=10**9, x0=np.arange(100)), "GB"),
        (lambda: increments(1000, paths=1000), "8 GB"),
        (lambda: convergence_study(spread(2), paths=10**7), "GB"),
        (lambda: exact.sample_equilibrium(spread(1000, drift="-x"), 10**8), "800 GB"),
        (lambda: exact.sample_equilibrium(spread(10**5, family=families.Circle()), 1), "GB"),
        (lambda: exact.sample_positions(spread(10**5), 1, 1), "GB"),
        (lambda: exact.sample_positions(spread(10**5, family=families.Wishart(2e5)), 1, 1), "GB"),
        (lambda: exact.matrix_paths(spread(10**5), [1]), "GB"),
        (lambda: exact.matrix_paths(spread(1000), np.arange(10**6)), "8 GB"),
    ],
)
def test_a_request_too_large_is_refused_with_its_size(request_, size, monkeypatch):
    monkeypatch.setattr(_memory, "memory_limit", lambda: 10**9)
    with pytest.raises(InputError, match=f"needs .*{size}.*the memory here is 1 GB"):
        request_()


def test_this_machine_tells_its_memory():
    assert any(10**8 < limit < 10**14 for limit in _memory._system_limits())
