"""The seed of the noise."""

import secrets

from .._errors import whole_number
from .._kernels.noise.brownian import LARGEST_SEED


def checked_seed(seed: object) -> int:
    """None asks for a fresh one. With 53 bits, it survives JSON and a table of floats."""
    return secrets.randbits(53) if seed is None else whole_number("seed", seed, 0, LARGEST_SEED)
