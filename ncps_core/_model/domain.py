"""Checks that the start, γ, σ and the drift suit the family."""

import numpy as np

from .._errors import InputError, quoted
from .._kernels.runtime.jit import Floats
from ..families import FAMILIES, Family
from ..families._family import dynamics_of, parameters
from .coefficients import Coefficients

_ROUNDING = 1e-12
_SOME_TIMES = (0.0, *3.7 * 10.0 ** np.arange(-4, 7))


def checked_family(family: object) -> Family:
    if isinstance(family, Family) and type(family) is not Family:
        return family
    kinds = ", ".join(kind.__name__ for kind in FAMILIES.values())
    raise InputError(
        "family",
        f"family = {quoted(family)} must be a family, such as 'circle' or families.Dyson(), "
        f"with its brackets. ncps_core.families has {kinds}.",
    )


def check_walls(family: Family, x0: Floats) -> None:
    low, high = family.domain
    if x0.min() < low or x0.max() > high:
        where = f"from {low:g} to {high:g}" if high < np.inf else f"at {low:g} or above"
        raise InputError(
            "x0",
            f"x0 has the position {x0.min() if x0.min() < low else x0.max():.15g}, but the "
            f"particles of {family.name} live {where}. Give a start there, such as "
            f"{family.defaults['x0']}.",
        )


def check_ring(family: Family, x0: Floats) -> None:
    width, span = np.max(x0[..., -1] - x0[..., 0]), dynamics_of(family).span
    if family.is_ring and width > span * (1 + _ROUNDING):
        raise InputError(
            "x0",
            f"x0 spans {width:.15g}, which is more than once round the circle. Give angles that "
            f"lie within 2π of each other, such as {family.defaults['x0']}.",
        )


def check_model(model: Coefficients) -> None:
    family, gamma = model.family, model.gamma
    check_walls(family, model.x0)
    check_ring(family, model.x0)
    if family.is_ring and isinstance(gamma, np.ndarray) and not gamma[0, -1]:
        raise InputError(
            "gamma",
            f"gamma(1, {model.d}) = 0 must be above 0, because on a circle those two are "
            "neighbours. neighbours(…) and decay(…) count round the circle.",
        )
    if parameters(family):
        _check_numbers(model)
        _check_strengths(model)


def _check_numbers(model: Coefficients) -> None:
    name = model.family.name
    for field, value in (("gamma", model.gamma), ("sigma", model.sigma)):
        if not isinstance(value, float):
            raise InputError(
                field,
                f"{name} takes one number for {field}, the same for all particles and at all "
                "times. Give a number, or choose a family without walls.",
            )
    if not model.gamma:
        raise InputError(
            "gamma",
            f"gamma = 0 leaves {name} nothing to keep the particles off its walls. Give a number "
            "above 0, or choose a family without walls.",
        )


def _check_strengths(model: Coefficients) -> None:
    walls = zip(parameters(model.family).items(), model.wall_strengths, strict=True)
    for (name, value), strength in walls:
        if strength < 0:
            least = value - strength / np.asarray(model.gamma).item()
            raise InputError(
                "family",
                f"{model.family.name} needs {name} ≥ d − 1 + σ²/(2γ), which is {least:.13g} here. "
                f"With {name} = {value:.15g}, the wall would draw the particles in. Raise {name}, "
                f"or use fewer particles or less noise.{_swap_advice(model, name)}",
            )


def _swap_advice(model: Coefficients, name: str) -> str:
    """A rank below d pins eigenvalues to the wall. The transposed matrix has the others."""
    d, others = model.d, parameters(model.family)
    rank = others.pop(name)
    if not (rank.is_integer() and 2 <= rank < d) or any(value < d for value in others.values()):
        return ""
    swapped = [f"d = {rank:g}", f"{name} = {d}"]
    swapped += [f"{other} = {value + rank - d:.15g}" for other, value in others.items()]
    return (
        f" Or swap d and {name}, for a wide matrix: {', '.join(swapped)} has the same eigenvalues, "
        "less those that stay on the wall."
    )


def check_drift_at_walls(model: Coefficients, t0: float) -> None:
    for wall, inwards in zip(model.family.domain, (1, -1), strict=True):
        if not np.isfinite(wall):
            continue
        for t in (t0,) if model.function else (t0 + later for later in _SOME_TIMES):
            at, nearest, near, inside = (
                model.drift_values(np.full(model.d, wall + inwards * distance), t)
                for distance in (0.0, 1e-14, 1e-8, 0.37)
            )
            rounding = _ROUNDING * (1 + np.nan_to_num(abs(inside)))
            name, example = model.family.name, "-x" if model.family.domain[1] > 1 else "x(1-x)"
            # Where it has no value on the wall, like x·log(x) at 0, the next test decides.
            if (bad := at[abs(at) > rounding]).size:
                when = f" when t = {t:g}" if t else ""
                raise InputError(
                    "drift",
                    f"drift is {bad[0]:.6g} at the wall x = {wall:g}{when}, but {name} needs a "
                    f"drift that is always 0 at each wall, such as {example}.",
                )
            if np.any(abs(nearest) > abs(near) / 100 + rounding):  # a root gives 1,000
                raise InputError(
                    "drift",
                    f"drift is too strong next to the wall x = {wall:g}. {name} needs one that "
                    f"falls to 0 there at least as the root of the distance, such as {example}.",
                )
