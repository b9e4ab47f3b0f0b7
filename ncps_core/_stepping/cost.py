"""How wide a block should be, and roughly what a step costs."""

import math

import numpy as np

from .._kernels.forces import direct
from .._model.system import ParticleSystem, coefficients
from ..schemes._scheme import Scheme, method_of
from .layout import line_kernel

STEP_OVERHEAD = 500  # nanoseconds for a block, however few its paths


def lanes_for(system: ParticleSystem) -> int:
    """How many paths to step side by side: enough to fill vectors, few enough to stay in cache."""
    model = coefficients(system)
    if system.d > (512 if isinstance(model.gamma, float) else 128):
        return 1
    values = 2048 if system.d > 32 and isinstance(model.gamma, float) else 1024
    return min(128, 1 << (values // system.d).bit_length() - 1)


def step_cost(system: ParticleSystem, scheme: Scheme) -> float:
    """Roughly the nanoseconds of one step of one path. Only for cutting work into pieces."""
    d = system.d
    model = coefficients(system)
    passes, one_pass = 3 + math.sqrt(d), d * d / 4
    if line_kernel(model) is not direct.kernel:
        passes, one_pass = 3 + 5 * d**0.25, d * min(d / 8, 64)
    passes = passes if method_of(scheme).solves_all_pairs else 1
    matrix_noise = d * d / 4 if np.ndim(model.sigma) == 2 else 0  # type: ignore[arg-type]
    return passes * (one_pass + 8 * d) + matrix_noise + 2 * d * model.formula_size


def start_cost(system: ParticleSystem) -> float:
    """Likewise, of one path's start. A draw solves a tridiagonal matrix; on a ring, a full one."""
    if not coefficients(system).starts_in_equilibrium:
        return 0.0
    d = system.d
    return 200 * d**2 + d**3 if system.family.is_ring else 30 * d**2
