"""Long work as short, deterministic batches of paths, each with a name for caches."""

import hashlib
import math
from functools import cache

from .._errors import whole_number
from .._folders import PACKAGE, source_digest
from .._model.system import ParticleSystem, coefficients

_BATCH_NANOSECONDS = 6e8
_FULL_VECTORS = 128  # with fewer values in a block, the kernels spend their time on overhead
_BATCHES_A_DOUBLING = 8
MOST_BATCHED_PATHS = 10**7


def cut(
    paths: int, d: int, nanoseconds_a_path: float, largest: int, first: int = MOST_BATCHED_PATHS
) -> list[range]:
    """The path numbers of each batch. More paths extend the same list.

    The batches grow from the size `first`, so that a small job is still shared among threads.
    """
    paths = whole_number("paths", paths, 1, MOST_BATCHED_PATHS)
    affordable = max(_BATCH_NANOSECONDS / nanoseconds_a_path, _FULL_VECTORS / d, 1)
    size = min(2 ** int(math.log2(affordable)), largest)
    batches, done = [], 0
    while done < paths:
        own = min(size, max(first, 2 ** done.bit_length() // _BATCHES_A_DOUBLING // 2))
        batches.append(range(done, done := min(done + own, paths)))
    return batches


@cache
def _code_version() -> str:
    return source_digest(PACKAGE.rglob("*.py"))


def batch_key(system: ParticleSystem, *identity: object) -> str:
    """A name for a result, which changes with the model and with our code."""
    named = (_code_version(), coefficients(system).fingerprint, identity)
    return hashlib.sha256(repr(named).encode()).hexdigest()
