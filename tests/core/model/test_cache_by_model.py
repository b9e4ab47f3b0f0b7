"""What is kept of a model, and for how long."""

import gc
import weakref

from ncps_core import ParticleSystem
from ncps_core._model.cache import cached_by_model
from ncps_core._model.system import coefficients


def test_arguments_that_take_turns_are_computed_once_and_old_ones_are_dropped():
    computed = []
    times_d = cached_by_model(lambda model, n: computed.append(n) or n * model.d)
    two, three = (coefficients(ParticleSystem(range(d))) for d in (2, 3))
    assert [times_d(two, n) for n in (1, 2, 3, 1, 2, 3)] == [2, 4, 6, 2, 4, 6]
    assert times_d(three, 1) == 3
    assert computed == [1, 2, 3, 1]
    for n in (*range(4, 100), 2):
        times_d(two, n)
    assert computed[-1] == 2


def test_it_keeps_no_model_alive():
    size, model = cached_by_model(lambda model: model.d), coefficients(ParticleSystem([0, 1]))
    assert size(model) == 2
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None
