"""Checks on the start, γ and σ. Messages count particles from 1, as the formulas do."""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from .._formula.gamma import gamma_values
from .._io.arrays import FLOAT32_TOLERANCE, SYMMETRY_TOLERANCE, real_array, shape_words, table_text
from .._kernels.runtime.jit import Floats


def _entry(field: str, array: Floats, index: tuple[int, ...]) -> str:
    place = f"({', '.join(str(n + 1) for n in index)})" if index else ""
    return f"{field}{place} = {array[index]:.15g}"


def _refuse_any(field: str, array: Floats, bad: ArrayLike, problem: str) -> None:
    if np.any(bad):
        index = tuple(map(int, np.unravel_index(np.argmax(bad), array.shape)))
        raise InputError(field, f"{_entry(field, array, index)} {problem}")


def refuse_non_finite(field: str, array: Floats) -> None:
    _refuse_any(field, array, ~np.isfinite(array), "is not a finite number. Replace it.")
    _refuse_any(field, array, abs(array) > 1e100, "is beyond the limit of 1e100. Rescale it.")


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array


def checked_start(value: ArrayLike) -> Floats:
    x0 = real_array("x0", value)
    if x0.ndim != 1 or x0.size < 2:
        raise InputError(
            "x0", f"x0 is {shape_words(x0.shape)}. Give a list of d positions, with d at least 2."
        )
    refuse_non_finite("x0", x0)
    if (falls := np.flatnonzero(np.diff(x0) < 0)).size:
        i, how = int(falls[0]), "put sort( ) around the list, or the name of its table or file"
        if len(x0) <= 8:
            how = f"write sort({table_text(x0)})"
        raise InputError(
            "x0",
            f"x0 is out of order: {_entry('x0', x0, (i + 1,))} is below {_entry('x0', x0, (i,))}. "
            f"List the positions from the lowest to the highest. To sort them, {how}.",
        )
    return _frozen(x0)


def checked_gamma(value: ArrayLike | str, d: int) -> float | Floats:
    gamma = gamma_values(value, d) if isinstance(value, str) else real_array("gamma", value)
    if gamma.shape not in ((), (d, d)):
        raise InputError(
            "gamma", f"gamma is {shape_words(gamma.shape)}. Give one number, or a {d}×{d} matrix."
        )
    if gamma.ndim:
        np.fill_diagonal(gamma, 0.0)
    refuse_non_finite("gamma", gamma)
    if not gamma.ndim:
        _refuse_any("gamma", gamma, gamma < 0, "must be above 0 to repel, or 0 for no repulsion.")
        return float(gamma) + 0.0
    _refuse_any("gamma", gamma, gamma < 0, "is negative. Every entry must be 0 or more.")
    single = getattr(value, "dtype", None) == np.float32
    uneven = abs(gamma - gamma.T) > (FLOAT32_TOLERANCE if single else SYMMETRY_TOLERANCE) * gamma
    if uneven.any():
        i, j = sorted(map(int, np.argwhere(uneven)[0]))
        raise InputError(
            "gamma",
            f"gamma is not symmetric: {_entry('gamma', gamma, (i, j))}, but "
            f"{_entry('gamma', gamma, (j, i))}. Make the two equal.",
        )
    loose = (gamma == 0) & np.eye(d, k=1, dtype=bool)
    problem = "must be above 0, because neighbours have to repel. For no repulsion, give 0 alone."
    _refuse_any("gamma", gamma, loose, problem)
    return _frozen((gamma + gamma.T) / 2)


def checked_sigma(value: ArrayLike, d: int) -> float | Floats:
    sigma = real_array("sigma", value)
    if sigma.shape not in ((), (d,), (d, d)):
        raise InputError(
            "sigma",
            f"sigma is {shape_words(sigma.shape)}. Give one number, {d} numbers, "
            f"a {d}×{d} matrix, or a formula.",
        )
    refuse_non_finite("sigma", sigma)
    return _frozen(sigma) if sigma.ndim else float(sigma)
