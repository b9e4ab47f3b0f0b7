"""A Brownian matrix whose eigenvalues follow the particles on a run's own noise."""

import math
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError, quoted, whole_number
from .._io.arrays import real_array
from .._kernels.noise.brownian import LARGEST_SEED
from .._kernels.runtime.jit import Floats
from .._laws.conditions import classical_beta
from .._memory import check_room_for_matrices
from .._model.system import ParticleSystem, coefficients
from .._stepping.draws import first_start
from ._arguments import laws_of, times


class MatrixMotion:
    """The matrix of β = 1 or 2, seen in its own eigenbasis, where ΔW is its diagonal's noise.

    The eigenvalues are exact in law at any step, and within O(√Δ) of the true path on ΔW. The
    entries off the diagonal depend on `seed` and the step's number alone, so the chunks that a run
    is cut into change nothing. To go on in another process, restore `step`, `x` and `basis`.

    Args:
        system: of Dyson's family, with β = 1 or 2 and a linear drift.
        seed: of the entries off the diagonal, and of a start in equilibrium.
        with_basis: whether to follow the eigenvectors too, which `matrix` needs.

    Example:
        >>> from ncps_core import ParticleSystem, frontend
        >>> motion = frontend.MatrixMotion(ParticleSystem([0, 1]))
        >>> print(motion.advance([0, 1], [[0.5, 0.25]]).sum().round(6))  # the trace gains ΣΔW
        1.75
    """

    def __init__(self, system: ParticleSystem, seed: int = 0, with_basis: bool = False) -> None:
        laws = laws_of(system).gaussian()
        self._kind = complex if classical_beta(laws.model, (1, 2)) == 2 else float
        check_room_for_matrices(system.d, 4 if self._kind is complex else 2)
        self._drift = laws.drift
        self._system, self._seed = system, whole_number("seed", seed, 0, LARGEST_SEED)
        self.step = 0
        self.x = first_start(system, self._seed)  # the eigenvalues, (…, d)
        self.basis: NDArray[Any] | None = np.eye(system.d, dtype=self._kind) if with_basis else None

    def advance(self, t: ArrayLike, dW: ArrayLike) -> Floats:
        """The eigenvalues (…, n, d) after each increment in `dW` (…, n, d), at n + 1 times `t`."""
        system, moments, increments = self._system, times(t), real_array("dW", dW)
        if moments.ndim != 1 or not moments.size or np.any(np.diff(moments) <= 0):
            raise InputError("t", f"t = {quoted(t)} must be a list of times that rises.")
        shape = (moments.size - 1, system.d)
        if increments.shape[-2:] != shape or not np.isfinite(increments).all():
            raise InputError(
                "dW",
                f"dW must hold finite numbers, in the shape {shape} or (paths, {shape[0]}, "
                f"{shape[1]}): a row for each step between the times. It has {increments.shape}.",
            )
        self._drift.time_change(moments)
        sigma, spans = cast(float, coefficients(system).sigma), np.diff(moments)
        shrinks, taus = self._drift.time_change(moments[1:], moments[:-1])
        path, diagonal = np.empty(increments.shape), np.arange(system.d)
        for n, (span, shrink, tau) in enumerate(zip(spans, shrinks, taus, strict=True)):
            own = increments[..., n, :]
            moved = self._noise(own.shape) * (sigma * math.sqrt(tau))
            moved[..., diagonal, diagonal] = shrink * self.x + sigma * math.sqrt(tau / span) * own
            if self.basis is None:
                self.x = np.linalg.eigvalsh(moved)
            else:
                self.x, turn = np.linalg.eigh(moved)
                self.basis = self.basis @ turn
            path[..., n, :] = self.x
            self.step += 1
        return path

    def matrix(self) -> NDArray[Any]:
        """U diag(x) U*, in the basis in which the start is diagonal."""
        if self.basis is None:
            raise InputError("with_basis", "The matrix needs with_basis=True from the start.")
        return np.asarray((self.basis * self.x[..., None, :]) @ self.basis.conj().swapaxes(-1, -2))

    def _noise(self, shape: tuple[int, ...]) -> NDArray[Any]:
        """Entries with E|entry|² = β/2. LAPACK reads only those below the diagonal."""
        generator = np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=[self.step]))
        columns = shape[-1] * (2 if self._kind is complex else 1)
        return (generator.standard_normal((*shape, columns)) * math.sqrt(0.5)).view(self._kind)
