"""Keeps what is slow to work out of a model, for as long as the model lives."""

import functools
from collections.abc import Callable, Hashable
from weakref import WeakKeyDictionary

from .coefficients import Coefficients

_MOST_RESULTS = 4  # of one model: `measure` asks about its grid and its reruns' grids in turn


def cached_by_model[*Arguments, Result](
    compute: Callable[[Coefficients, *Arguments], Result],
) -> Callable[[Coefficients, *Arguments], Result]:
    """Unlike `lru_cache`, it keeps no model alive. So a result must not refer to its model."""
    kept: WeakKeyDictionary[Coefficients, dict[Hashable, Result]] = WeakKeyDictionary()

    @functools.wraps(compute)
    def cached(model: Coefficients, /, *arguments: *Arguments) -> Result:
        results = kept.get(model, {})
        if arguments not in results:
            latest = [*results.items(), (arguments, compute(model, *arguments))]
            # A new dictionary, since other threads may be reading the old one.
            results = kept[model] = dict(latest[-_MOST_RESULTS:])
        return results[arguments]

    return cached
