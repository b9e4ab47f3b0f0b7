"""The compiled end of a scheme that is a Python function."""

from .._kernels.arrays import copy
from .._kernels.field import Field
from .._kernels.jit import flat
from .._kernels.state import State


def step(field: Field, state: State, h: float, elapsed: float) -> None:
    """The hook has just called the function, and left its result in the hidden state."""
    copy(flat(state.x), flat(state.hidden))
