"""How far a scheme's mean is from the true one, where the paths can tell."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels.runtime.jit import Floats
from .._study.intervals import student_margin
from .results import Estimate

_ROUNDING = 1e-12
# Every step is run on the same noise, so one fluke would show as a bias at all of them.
_CLEAR_MARGINS = 2


class WeakError(NamedTuple):
    """Each has an entry for each column of the estimate."""

    size: Floats
    margin: Floats  # 95%
    is_clear: NDArray[np.bool_]  # otherwise only `size + margin` means something, as a bound


def _margin(samples: Floats, values: Floats) -> Floats:
    """Student's 95% half-width for each column's mean, and room for what no path has shown yet.

    That has a chance under 3/paths. Its size is the range, and 1 where the values may be chances.
    """
    count, may_be_chances = len(samples), ((values >= 0) & (values <= 1)).all(axis=0)
    unseen = 3 / count * np.maximum(np.ptp(samples, axis=0), may_be_chances)
    return np.asarray(np.hypot(student_margin(samples), unseen))


@np.errstate(all="ignore")
def sampling_error(estimate: Estimate) -> Floats:
    """The part of each interval's half-width that is there at any step."""
    half_width = abs(estimate.interval - estimate.mean[:, None]).max(axis=1)
    return np.asarray(np.minimum(_margin(estimate.values, estimate.values), half_width))


@np.errstate(all="ignore")
def weak_error(estimate: Estimate, reference: Estimate | None) -> WeakError:
    """Against the exact mean; or else path by path against `reference`, on the same noise."""
    values, floor = estimate.values, _ROUNDING * abs(estimate.values).max(axis=0)
    if reference is None:
        differences = values - np.asarray(estimate.exact)
    else:
        differences, floor = values - reference.values, floor + reference.step_error
    size, sampling = abs(differences.mean(axis=0)), _margin(differences, values)
    return WeakError(size, sampling + floor, size > _CLEAR_MARGINS * sampling + floor)
