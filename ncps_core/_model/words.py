"""A system's parameters as short text, for captions and notebooks."""

import numpy as np

from ..families import Dyson
from .system import ParticleSystem

_MOST_LISTED = 6
_LONGEST = 120  # characters


def system_words(system: ParticleSystem) -> dict[str, str]:
    """By symbol. What is too long to list is described."""
    words = {
        "family": "" if system.family == Dyson() else str(system.family),
        "d": f"{system.d:,}",
        "γ": value_words(system.gamma),
        "σ": value_words(system.sigma),
        "b": value_words(system.drift),
        "x₀": value_words(system.x0),
    }
    return {
        symbol: text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
        for symbol, text in words.items()
        if text
    }


def value_words(value: object) -> str:
    if callable(value):
        return f"the function {getattr(value, '__name__', type(value).__name__)}"
    if isinstance(value, str | tuple):
        formulas = [value] if isinstance(value, str) else value
        listed = "; ".join(" ".join(formula.split()) for formula in formulas)
        return listed if isinstance(value, str) else f"({listed})"
    values = np.asarray(value, float) + 0.0  # no −0
    if values.ndim == 2:
        return f"a matrix with entries from {values.min():.6g} to {values.max():.6g}"
    if np.ptp(values) == 0:
        return f"{values.flat[0]:.6g}"
    if values.size <= _MOST_LISTED:
        return f"({', '.join(f'{number:.6g}' for number in values)})"
    even = np.linspace(values[0], values[-1], values.size)
    if abs(values - even).max() <= 1e-9 * np.ptp(values):
        return f"even({values[0]:.6g}, {values[-1]:.6g})"
    return f"{values.size:,} numbers from {values.min():.6g} to {values.max():.6g}"
