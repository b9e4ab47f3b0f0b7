"""The model: a start, a repulsion, a noise and a drift."""

import hashlib
import numbers
import uuid
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, quoted
from .._formula.parse import parse
from .._formula.tree import Node, is_affine, value_of
from .._kernels.jit import Floats
from .arrays import checked_gamma, checked_sigma, checked_start, real_array

DriftFunction = Callable[[Floats, float], ArrayLike]
Drift = str | float | Sequence[str | float] | DriftFunction

DRIFT_VARIABLES = ("x", "i", "d", "t")
SIGMA_VARIABLES = ("x", "i", "d")


class ParticleSystem:
    """dXⁱ = (Σ_{j≠i} γᵢⱼ/(Xⁱ − Xʲ) + bⁱ(Xⁱ)) dt + Σⱼ σᵢⱼ dWʲ, started at `x0`.

    Args:
        x0: d ≥ 2 positions, from the lowest to the highest. Ties are allowed.
        gamma: a number, or a symmetric d×d matrix whose diagonal is ignored.
        sigma: a number, d numbers, a d×d matrix, or a formula in `x` and `i`.
        drift: a formula in `x`, `i` (from 1), `d` and `t`; a list of d of them; or a function
            `b(x, t)` on arrays of shape (…, d).
    """

    def __init__(
        self,
        x0: ArrayLike,
        gamma: ArrayLike = 1.0,
        sigma: ArrayLike | str = 1.0,
        drift: Drift = "0",
    ) -> None:
        self._x0 = checked_start(x0)
        self._gamma = checked_gamma(gamma, self.d)
        self._sigma = sigma if isinstance(sigma, str) else checked_sigma(sigma, self.d)
        self._drift: Drift = drift if callable(drift) else _drift_texts(drift, self.d)

        # The plainest equivalent forms, which the kernels and the exact laws work from.
        self._coupling = _plainest_gamma(self._gamma)
        self._noise = self._plainest_sigma()
        texts = () if callable(self._drift) else np.atleast_1d(np.array(self._drift, object))
        formulas = [_parse_drift(text, n, len(texts)) for n, text in enumerate(texts)]
        self._formulas = tuple(formulas[:1] if len(set(formulas)) == 1 else formulas)
        self._check_at_start("drift", self._drift_values(self._x0, 0.0))

    @property
    def d(self) -> int:
        return self._x0.size

    @property
    def x0(self) -> Floats:
        return self._x0

    @property
    def gamma(self) -> float | Floats:
        return self._gamma

    @property
    def sigma(self) -> float | Floats | str:
        return self._sigma

    @property
    def drift(self) -> Drift:
        return self._drift

    @property
    def beta(self) -> float | None:
        """Dyson's β = 2γ/σ², infinite without noise; None unless γ and σ amount to two numbers."""
        if isinstance(self._coupling, float) and isinstance(self._noise, float):
            return 2 * self._coupling / self._noise**2 if self._noise**2 else float("inf")
        return None

    def __repr__(self) -> str:
        with np.printoptions(threshold=20):
            return (
                f"ParticleSystem(x0={self.x0!r}, gamma={self.gamma!r}, "
                f"sigma={self.sigma!r}, drift={self.drift!r})"
            )

    def _plainest_sigma(self) -> float | Floats | Node:
        sigma = self._sigma
        if isinstance(sigma, str):
            formula = parse(sigma, "sigma", SIGMA_VARIABLES)
            sigma = np.zeros(self.d) + value_of(formula, x=self._x0, i=self._labels, d=self.d)
            self._check_at_start("sigma", sigma)
            if "x" in formula.variables:
                return formula
            sigma = checked_sigma(sigma, self.d)
        if isinstance(sigma, float):
            return sigma
        if sigma.ndim == 2 and np.count_nonzero(sigma) == np.count_nonzero(sigma.diagonal()):
            sigma = sigma.diagonal().copy()
        return float(sigma[0]) if sigma.ndim == 1 and np.ptp(sigma) == 0 else sigma

    def _check_at_start(self, field: str, values: Floats) -> None:
        if (bad := np.flatnonzero(~np.isfinite(values))).size:
            i = int(bad[0])
            raise InputError(
                field,
                f"{field} is {values[i]} at the start, for particle {i + 1} at x = "
                f"{self._x0[i]:g}. Change the formula or the start.",
            )

    @property
    def _labels(self) -> Floats:
        return np.arange(1.0, self.d + 1)

    @property
    def _neighbour_gamma(self) -> Floats:
        gamma = self._coupling
        return np.full(self.d - 1, gamma) if isinstance(gamma, float) else gamma.diagonal(1)

    @cached_property
    def _sigma_columns(self) -> Floats:
        return np.array(np.asarray(self._noise).T, order="C")

    @cached_property
    def _formula_size(self) -> float:
        """The operations in the formulas, for each particle."""
        drift = sum(formula.size for formula in self._formulas) / max(len(self._formulas), 1)
        return drift + (self._noise.size if isinstance(self._noise, Node) else 0)

    def _drift_values(self, x: Floats, t: float) -> Floats:
        """b at positions of shape (…, d), outside the compiled loop."""
        if callable(self._drift):
            with np.errstate(all="ignore"):
                values = real_array("drift", self._drift(x.copy(), t))
            if values.shape not in ((), (self.d,), x.shape):
                raise InputError(
                    "drift",
                    f"drift returned the shape {values.shape} for positions of shape {x.shape}. "
                    "Return one value for each position.",
                )
            return np.broadcast_to(values, x.shape)
        out = np.empty(x.shape)
        for n, formula in enumerate(self._formulas):
            own = slice(None) if len(self._formulas) == 1 else slice(n, n + 1)
            out[..., own] = value_of(formula, x=x[..., own], i=self._labels[own], d=self.d, t=t)
        return out

    @cached_property
    def _confinement(self) -> float | None:
        """θ, if the drift is −θx for every particle and at all times."""
        formulas = self._formulas
        if not formulas or any("t" in f.variables or not is_affine(f) for f in formulas):
            return None
        at_zero, at_one = self._drift_values(np.outer([0.0, 1.0], np.ones(self.d)), 0.0)
        return None if at_zero.any() or np.ptp(at_one) else 0.0 - float(at_one[0])

    @cached_property
    def _fingerprint(self) -> str:
        """Equal for equal models. A Python function cannot be compared, so it equals no other."""
        digest = hashlib.sha256()
        drift = self._formulas or uuid.uuid4()
        for part in (self._x0, self._coupling, self._noise, drift):
            if isinstance(part, np.ndarray):
                digest.update(repr(part.shape).encode() + part.tobytes())
            else:
                digest.update(f"<{part!r}>".encode())
        return digest.hexdigest()


def _plainest_gamma(gamma: float | Floats) -> float | Floats:
    if isinstance(gamma, float):
        return gamma
    pairs = len(gamma) * (len(gamma) - 1)
    return float(gamma[0, 1]) if np.count_nonzero(gamma == gamma[0, 1]) == pairs else gamma


def _drift_texts(drift: object, d: int) -> str | tuple[str, ...]:
    def text(entry: object) -> str:
        if isinstance(entry, str | numbers.Real) and not isinstance(entry, bool):
            return str(entry)
        raise InputError(
            "drift",
            f'drift = {quoted(entry)} must be a formula such as "-x", a list of {d} of them, '
            "or a function b(x, t).",
        )

    drift = drift.tolist() if isinstance(drift, np.ndarray) else drift
    if not isinstance(drift, list | tuple):
        return text(drift)
    if len(drift) != d:
        raise InputError(
            "drift", f"drift lists {len(drift)} formulas, but d = {d}. Give one, or exactly {d}."
        )
    return tuple(map(text, drift))


def _parse_drift(text: str, n: int, count: int) -> Node:
    try:
        return parse(text, "drift", DRIFT_VARIABLES)
    except InputError as error:
        if count == 1:
            raise
        raise InputError("drift", f"Particle {n + 1}'s {error}") from None
