"""Euler's scheme for Dyson's equation with σ = 1, as a researcher would write it elsewhere.

Each peer is `prepare(x0, steps, paths)`, which returns a function that runs the ensemble to T = 1.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Job = Callable[[], object]


def _repulsion(x: Any, eye: Any) -> Any:
    return ((1 - eye) / (x[..., :, None] - x[..., None, :] + eye)).sum(axis=-1)


def diffrax_euler(x0: Floats, steps: int, paths: int, gamma: float = 1.0) -> Job:
    import diffrax
    import jax
    import jax.numpy as jnp
    import lineax

    jax.config.update("jax_enable_x64", True)
    eye, noise = jnp.eye(x0.size), lineax.DiagonalLinearOperator(jnp.ones(x0.size))

    def one_path(key: Any) -> Any:
        motion = diffrax.UnsafeBrownianPath(shape=(x0.size,), key=key)
        terms = diffrax.MultiTerm(
            diffrax.ODETerm(lambda t, x, args: gamma * _repulsion(x, eye)),
            diffrax.ControlTerm(lambda t, x, args: noise, motion),
        )
        return diffrax.diffeqsolve(
            terms,
            diffrax.Euler(),
            t0=0.0,
            t1=1.0,
            dt0=1 / steps,
            y0=jnp.asarray(x0),
            max_steps=steps,
            adjoint=diffrax.ForwardMode(),
        ).ys

    keys = jax.random.split(jax.random.key(0), paths)
    compiled = jax.jit(jax.vmap(one_path)).lower(keys).compile()
    return lambda: np.asarray(compiled(keys))[:, -1]


def numpy_euler(x0: Floats, steps: int, paths: int) -> Job:
    # In place: fresh arrays of this size would cost more in page faults than in arithmetic.
    pairs = np.empty((paths, x0.size, x0.size))
    diagonal = np.einsum("pii->pi", pairs)

    def run() -> Floats:
        generator, x = np.random.default_rng(0), np.tile(x0, (paths, 1))
        for _ in range(steps):
            np.subtract(x[:, :, None], x[:, None, :], out=pairs)
            diagonal[:] = np.inf
            force = np.einsum("pij->pi", np.reciprocal(pairs, out=pairs))
            x += force / steps + generator.standard_normal(x.shape) / steps**0.5
        return x

    return run


def sdeint_euler(x0: Floats, steps: int, paths: int) -> Job:
    import sdeint

    eye, times = np.eye(x0.size), np.linspace(0, 1, steps + 1)
    return lambda: [
        sdeint.itoEuler(lambda x, t: _repulsion(x, eye), lambda x, t: eye, x0, times)[-1]
        for _ in range(paths)
    ]


def matrix_eigenvalues(x0: Floats, frames: int, paths: int, beta: int) -> Job:
    """No scheme: a matrix Brownian motion, with β = 1 or 2. Its eigenvalues are exact in law."""
    d, (rows, columns) = x0.size, np.tril_indices(x0.size, -1)

    def run() -> Floats:
        generator, spread = np.random.default_rng(0), frames**-0.5
        lower = np.zeros((paths, d, d), complex if beta == 2 else float)
        diagonal = np.einsum("pii->pi", lower)
        diagonal += x0
        for _ in range(frames):
            below = generator.standard_normal((paths, rows.size * beta)) * (spread * 0.5**0.5)
            lower[:, rows, columns] += below.view(lower.dtype)
            diagonal += generator.standard_normal((paths, d)) * spread
            x = np.linalg.eigvalsh(lower)
        return np.asarray(x)

    return run


PEERS = {"diffrax": diffrax_euler, "NumPy": numpy_euler, "sdeint": sdeint_euler}
