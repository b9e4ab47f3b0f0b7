"""γ as a formula in the number of particles d, and in the labels i and j of a pair."""

import numpy as np

from .._errors import InputError
from .._kernels.runtime.jit import Floats
from .parse import parse
from .tree import GAMMA_VARIABLES, value_of

_LARGEST_MATRIX = 10_000


def check_matrix_size(field: str, d: int) -> None:
    if d > _LARGEST_MATRIX:
        raise InputError(field, f"{field} as a matrix is limited to d = {_LARGEST_MATRIX:,}.")


def gamma_values(text: str, d: int) -> Floats:
    """One number if all pairs have the same, or else a matrix. It still has to be checked."""
    formula = parse(text, "gamma", GAMMA_VARIABLES)
    if formula.variables <= {"d"}:
        return np.array(value_of(formula, d=d), float)
    check_matrix_size("gamma", d)
    labels = np.arange(1.0, d + 1)
    gamma: Floats = np.zeros((d, d)) + value_of(formula, d=d, i=labels[:, None], j=labels)
    np.fill_diagonal(gamma, gamma[0, 1])
    return np.array(gamma[0, 1]) if np.all(gamma == gamma[0, 1]) else gamma
