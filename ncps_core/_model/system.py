"""The model: a start, a repulsion, a noise and a drift."""

import copy
import numbers
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, quoted
from .._formula.gamma import check_matrix_size
from .._formula.latex import number_latex
from .._formula.parse import parse
from .._formula.tree import DRIFT_VARIABLES, SIGMA_VARIABLES, Node
from .._io.arrays import real_array
from .._io.family import read_family
from .._io.shapes import EQUILIBRIUM
from .._kernels.runtime.jit import Floats
from ..families import Dyson, Family
from . import terms
from .arguments import read_argument, size_of
from .arrays import checked_gamma, checked_sigma
from .beta import beside_gamma, checked_beta, gamma_for
from .coefficients import Coefficients, sigma_values
from .domain import check_model, checked_family
from .equation import equation_of
from .equilibrium import check_equilibrium, names_equilibrium, stand_in
from .fields import start_of_size
from .functions import Function
from .start import check_timeless_parts, check_values

Drift = str | float | Sequence[str | float] | Callable[..., ArrayLike]
Sigma = float | Floats | str | Callable[..., ArrayLike]


class _Default(float):
    """A default that can be told from the same number, given."""


_GAMMA = _Default(1.0)


class ParticleSystem:
    """dXⁱ = (Σ_{j≠i} γᵢⱼ/(Xⁱ − Xʲ) + bⁱ(Xⁱ)) dt + Σⱼ σᵢⱼ dWʲ, started at `x0`.

    Args:
        x0: d ≥ 2 positions, from the lowest to the highest. Ties are allowed. Or one number
            for all. Or "equilibrium": each path then starts from an exact draw of its own, which
            the run's seed fixes. That needs a model that `exact.sample_equilibrium` covers.
        gamma: a number, a symmetric d×d matrix whose diagonal is ignored, or a formula in `d`,
            `i` and `j`. With the number 0 nothing repels, and the particles do cross.
        sigma: a number, d numbers, a d×d matrix, or a formula in `x`, `i`, `d` and `t`. A formula
            that holds `j` is the whole matrix σᵢⱼ(Xⁱ). Or a function `s(x, t)` that gives the
            diagonal, of shape (…, d), or the matrix, of shape (…, d, d).
        drift: a formula in `x`, `i` (from 1), `d` and `t`; a list of d of them; or a function
            `b(x, t)` on arrays of shape (…, d).
        family: one of `ncps_core.families`, which puts its own repulsion and noise in place of
            those above. By default `Dyson()`.
        beta: in place of `gamma`, which becomes βσ²/2. σ must then be a number other than 0.
        d: the number of particles. By default, the length of a list among the other arguments.

    Each also takes the text of the page's form, such as `x0="even(-1, 1)"`,
    `gamma="neighbours(1)"`, `drift="-x; 2x"` or `family="wishart(2d)"`.

    The arguments can be read back as attributes. Bad ones raise
    `InputError`. docs/model.md explains the model, and docs/formats.md the formulas.

    Example:
        >>> from ncps_core import ParticleSystem
        >>> system = ParticleSystem(x0=[-1, 0, 1], gamma=0.5, drift="-x")
        >>> system.d, system.beta
        (3, 1.0)
        >>> system = ParticleSystem("even(-1, 1)", sigma=0.5, family="circle", beta=4, d=5)
        >>> system.x0.tolist(), system.gamma
        ([-1.0, -0.5, 0.0, 0.5, 1.0], 0.5)
    """

    def __init__(
        self,
        x0: ArrayLike | str,
        gamma: ArrayLike | str = _GAMMA,
        sigma: ArrayLike | str | Callable[..., ArrayLike] = 1.0,
        drift: Drift = "0",
        family: Family | str | None = None,
        beta: float | str | None = None,
        d: int | None = None,
    ) -> None:
        is_drawn = names_equilibrium(x0)
        d = size_of(d, {"x0": x0, "gamma": gamma, "sigma": sigma, "drift": drift})
        family = read_family(family.strip(), d) if isinstance(family, str) else family
        self._family = Dyson() if family is None else checked_family(family)
        x0 = stand_in(d) if is_drawn else x0
        self._x0 = start_of_size(real_array("x0", read_argument(x0, "x0", d, self._family)), d)
        gamma = read_argument(gamma, "gamma", d, self._family)
        sigma = read_argument(sigma, "sigma", d, self._family)
        drift = read_argument(drift, "drift", d, self._family)
        self._beta = None if beta is None else checked_beta(beta, self.d)
        if self._beta is not None:
            if gamma is not _GAMMA:
                raise beside_gamma()
            gamma = gamma_for(self._beta, sigma, self.d, self._family)
        self._gamma = checked_gamma(gamma, self.d)
        self._sigma: Sigma = (
            sigma if isinstance(sigma, str) or callable(sigma) else checked_sigma(sigma, self.d)
        )
        self._drift: Drift = drift if callable(drift) else _drift_texts(drift, self.d)

        noise = self._plainest_sigma()
        texts = () if callable(self._drift) else np.atleast_1d(np.array(self._drift, object))
        formulas = [_parse_drift(text, n, len(texts)) for n, text in enumerate(texts)]
        self._coefficients = Coefficients(
            x0=self._x0,
            gamma=_plainest_gamma(self._gamma),
            sigma=noise,
            formulas=tuple(formulas[:1] if len(set(formulas)) == 1 else formulas),
            function=Function("drift", drift) if callable(drift) else None,
            family=self._family,
            starts_in_equilibrium=is_drawn,
        )
        if is_drawn:
            check_equilibrium(self._coefficients)
        check_model(self._coefficients)
        check_timeless_parts(self._coefficients)

    @property
    def d(self) -> int:
        """The number of particles."""
        return self._x0.size

    @property
    def x0(self) -> Floats | Any:  # not `str`, so that programs for fixed starts need no cast
        """The start: positions of shape (d,), or "equilibrium"."""
        return EQUILIBRIUM if self._coefficients.starts_in_equilibrium else self._x0

    @property
    def gamma(self) -> float | Floats:
        """The repulsion: a number, or a matrix of shape (d, d). A formula has been evaluated."""
        return self._gamma

    @property
    def sigma(self) -> Sigma:
        """The noise: a number, an array of shape (d,) or (d, d), a formula or a function."""
        return self._sigma

    @property
    def drift(self) -> Drift:
        """The drift: a formula, a tuple of d formulas, or a function."""
        return self._drift

    @property
    def family(self) -> Family:
        """The family, which sets the form of the repulsion and of the noise."""
        return self._family

    @property
    def beta(self) -> float | None:
        """Dyson's β = 2γ/σ², infinite without noise; None unless γ and σ amount to two numbers."""
        if self._beta is not None:  # as it was given, without the rounding of γ
            return self._beta
        gamma, sigma = self._coefficients.gamma, self._coefficients.sigma
        if isinstance(gamma, float) and isinstance(sigma, float):
            return 2 * gamma / sigma**2 if sigma**2 else float("inf") if gamma else None
        return None

    def velocity(self, x: ArrayLike, t: float = 0.0) -> Floats:
        """The factor of dt in the equation: the repulsion plus the drift.

        Args:
            x: positions, of shape (…, d).
            t: the time, for a drift that depends on it.

        Returns:
            Each particle's velocity, in the shape of `x`.

        Example:
            >>> from ncps_core import ParticleSystem
            >>> print(ParticleSystem([0, 1], drift="-x").velocity([0, 2]))  # ∓1/2 − x
            [-0.5 -1.5]
        """
        return terms.velocity(self._coefficients, x, t)

    def noise(self, x: ArrayLike, t: float, dW: ArrayLike) -> Floats:
        """The equation's noise term Σⱼ σᵢⱼ ΔWʲ, or the family's own. Past a wall it is 0.

        Euler's step is `x + dt * system.velocity(x, t) + system.noise(x, t, dW)`.

        Args:
            x: positions, of shape (…, d).
            t: the time, for a σ that depends on it.
            dW: Brownian increments, in the shape of `x`. Either of the two may have the shape (d,).

        Returns:
            What the noise adds to each position, of shape (…, d).

        Example:
            >>> from ncps_core import ParticleSystem
            >>> print(ParticleSystem([0, 1], sigma=[1, 3]).noise([0, 1], 0.0, [0.5, -0.5]))
            [ 0.5 -1.5]
        """
        return terms.noise(self._coefficients, x, t, dW)

    def __repr__(self) -> str:
        family = "" if self.family == Dyson() else f", family={self.family!r}"
        size = f", d={self.d}" if isinstance(self.x0, str) else ""
        with np.printoptions(threshold=20):
            return (
                f"ParticleSystem(x0={self.x0!r}, gamma={self.gamma!r}, "
                f"sigma={self.sigma!r}, drift={self.drift!r}{family}{size})"
            )

    def _repr_latex_(self) -> str:
        x0 = list(map(number_latex, self._x0.tolist()))
        start = ", ".join(x0 if self.d <= 8 else [*x0[:3], r"\dots", x0[-1]])
        lines = [equation(self), f"X(0) = ({start})"]
        if isinstance(self.x0, str):
            lines[1] = r"X(0) \sim \text{equilibrium}"
        if self.beta is not None:
            beta = number_latex(self.beta) if np.isfinite(self.beta) else r"\infty"
            lines[1] += rf", \quad \beta = {beta}"
        return "$$\\begin{gathered}" + r" \\ ".join(lines) + "\\end{gathered}$$"

    def _plainest_sigma(self) -> float | Floats | Node | Function:
        sigma = self._sigma
        if callable(sigma):
            return Function("sigma", sigma, may_be_matrix=True)
        if isinstance(sigma, str):
            if re.search(r"(?<![A-Za-z])[xX](?:[(\[]j[)\]]|_\{?j)", sigma):
                raise InputError(
                    "sigma",
                    "sigma sees only the particle's own position x, and not that of particle j. "
                    "For the product, write x*j.",
                )
            formula = parse(sigma, "sigma", SIGMA_VARIABLES)
            if "j" in formula.variables:
                check_matrix_size("sigma", self.d)
            if formula.variables & {"x", "t"}:
                return formula
            sigma = sigma_values(formula, self._x0, 0.0)
            check_values("sigma", sigma, self._x0)
            sigma = checked_sigma(sigma, self.d)
        if isinstance(sigma, float):
            return sigma
        if sigma.ndim == 2 and np.count_nonzero(sigma) == np.count_nonzero(sigma.diagonal()):
            sigma = sigma.diagonal().copy()
        return float(sigma[0]) if sigma.ndim == 1 and np.ptp(sigma) == 0 else sigma


def coefficients(system: ParticleSystem) -> Coefficients:
    """The record that the rest of the core works from."""
    if not isinstance(system, ParticleSystem):
        raise InputError("system", f"system = {quoted(system)} must be a ParticleSystem.")
    return system._coefficients


def with_start(system: ParticleSystem, x0: str | None) -> ParticleSystem:
    """`system` as it is for None, or started in equilibrium for "equilibrium"."""
    model = coefficients(system)
    if x0 is not None and not names_equilibrium(x0):
        raise InputError(
            "x0", f'x0 = {quoted(x0)} must be "{EQUILIBRIUM}", or None for the system\'s own start.'
        )
    if x0 is None or model.starts_in_equilibrium:
        return system
    check_equilibrium(model)
    started = copy.copy(system)
    started._x0 = stand_in(model.d)
    started._coefficients = replace(model, x0=started._x0, starts_in_equilibrium=True)
    return started


def with_drift(system: ParticleSystem, formula: Node) -> ParticleSystem:
    """A copy to step, under a drift that is parsed already. Its `drift` keeps the old text."""
    changed = copy.copy(system)
    changed._coefficients = replace(coefficients(system), formulas=(formula,), function=None)
    return changed


def equation(system: ParticleSystem) -> str:
    r"""The equation of `system`, in LaTeX.

    Example:
        >>> from ncps_core import ParticleSystem, frontend
        >>> print(frontend.equation(ParticleSystem([0, 1])))
        dX^i = \sum_{j \ne i} \frac{1}{X^i - X^j}\,dt + dW^i, \quad i = 1, \dots, 2
    """
    return equation_of(coefficients(system))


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
