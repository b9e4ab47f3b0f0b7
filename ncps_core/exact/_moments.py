"""Means that Itô's formula gives at every time and every d."""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import positive_number
from .._io.arrays import real_array
from .._kernels.runtime.jit import Floats
from .._model.system import ParticleSystem
from ._arguments import laws_of, times


def moments(system: ParticleSystem, t: ArrayLike) -> dict[str, Floats]:
    """The means that Itô's formula gives for the system's family, at every time and every d.

    With a and τ as in `help(exact)`:

    - dyson: "‖X‖²" has the mean a²‖x₀‖² + (Σ_{i≠j} γᵢⱼ + ‖σ‖²_F)·τ.
    - circle: with r = σ² + γ(d − 1), "|Σexp(iX)|²" tends to dσ²/r at the rate r, and the complex
      "Σexp(iX)" decays at the rate r/2.
    - hyperbolic: "Σexp(2X)" grows at the rate 2(σ² + γ(d − 1)).
    - wishart: "ΣX" has the mean a·Σx₀ + 2γmdτ.
    - jacobi: "ΣX" tends to dp/(p + q) at the rate 2γ(p + q).

    Args:
        system: with one γ and one σ; in Dyson's family, with any γ and any constant σ.
        t: a time or an array of times, 0 or more.

    Returns:
        The means by those names, each in the shape of `t`.

    Example:
        >>> from ncps_core import ParticleSystem, exact, families
        >>> system = ParticleSystem([1, 2], family=families.Wishart(3))
        >>> print(exact.moments(system, [0, 1])["ΣX"])  # 3 + 12t
        [ 3. 15.]
    """
    return {m.name: np.asarray(m.mean(times(t)))[()] for m in laws_of(system).moments()}


def moment_density(system: ParticleSystem, t: float, value: ArrayLike) -> Floats:
    """The density of ‖X(t)‖² in Dyson's family, or of ΣX(t) in Wishart's.

    Divided by σ²τ, either is non-central χ²: the first with d + Σ_{i≠j} γᵢⱼ/σ² degrees of freedom,
    and the second with βmd. Without a drift τ = t; `help(exact)` has it for the other drifts.

    Args:
        system: of one of these two families, with one σ.
        t: one time, above 0.
        value: a value of that sum, or an array of them.

    Returns:
        The density, in the shape of `value`.

    Example:
        Two particles from 0 give χ² with 4 degrees of freedom, whose density is v·exp(−v/2)/4.

        >>> from ncps_core import ParticleSystem, exact
        >>> print(exact.moment_density(ParticleSystem([0, 0]), 1.0, [2, 4]).round(4))
        [0.1839 0.1353]
    """
    first, *_ = laws_of(system).moments()
    return first.density(positive_number("t", t), real_array("value", value))
