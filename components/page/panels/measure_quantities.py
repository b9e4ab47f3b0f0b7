"""The list of quantities that the Measure tab offers for a model."""

import contextlib
import functools
import math
import warnings

import numpy as np

from ncps_core import AccuracyWarning, InputError, ParticleSystem, simulate
from ncps_core._dashboard import laws_of

from ...figures.state_space import gap_name

_PILOT_PATHS, _PILOT_STEPS = 8, 16
_LARGEST_PILOT = 200  # particles: it does not wait its turn in the queue

# The pilot only suggests a level, so its accuracy does not matter.
warnings.filterwarnings("ignore", category=AccuracyWarning, module=__name__)


def offered(system: ParticleSystem, T: float) -> dict[str, str]:
    """The words for each formula. The first is the default."""
    words: dict[str, str] = {}
    if not system.family.is_ring:
        words = {"max": "Largest particle", "min": "Smallest particle", "max - min": "Width"}
        words["mean"] = "Centre of mass"
    words["min_gap"] = f"Smallest {gap_name(system.family)}"
    if system.d > 2:
        words["gap_ratio"] = "Mean gap ratio"
    words["touched"] = "Chance of a collision"
    with contextlib.suppress(InputError):
        moment = laws_of(system).moments()[0]
        words[moment.quantities[0]] = f"The moment {moment.name}"
    if system.family.is_ring:
        level = f"{2 * math.pi / system.d**1.5:.1g}"
        words[f"min_gap < {level}"] = f"Chance of a gap under {level}"
    elif system.d <= _LARGEST_PILOT and (level := _high_level(system, T)):
        words[f"max > {level}"] = f"Chance that the largest is over {level}"
    return words


@functools.lru_cache(maxsize=32)
def _high_level(system: ParticleSystem, T: float) -> str:
    """A round number that the largest particle is sometimes over at T; or nothing."""
    try:
        run = simulate(
            system,
            T,
            T / _PILOT_STEPS,
            "neighbour-implicit",
            paths=_PILOT_PATHS,
            frames=2,
            threads=1,
            check=False,
        )
    except InputError:
        return ""
    largest = run.x[:, -1].max(axis=1)
    if not (abs(largest) < 1e100).all() or not (spread := np.ptp(largest)):
        return ""
    return f"{round(largest.max(), -math.floor(math.log10(spread / 2))):.12g}"
