"""The compiled end of a scheme that is a Python function."""

from .._kernels.forces.field import Field
from .._kernels.runtime.arrays import copy
from .._kernels.runtime.jit import flat
from .._kernels.solvers.state import State


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    """The hook has just called the function, and left its result in the hidden state."""
    copy(flat(state.x), flat(state.hidden))
