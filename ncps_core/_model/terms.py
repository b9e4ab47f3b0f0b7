"""The equation's two terms in NumPy, in x, for those who write a scheme of their own."""

import numpy as np

from .._kernels.jit import Floats


def times_noise(sigma: Floats, dW: Floats) -> Floats:
    """σ has the shape of dW where it is diagonal, and one more axis where it is not."""
    with np.errstate(all="ignore"):
        return np.asarray(
            (sigma * dW[..., None, :]).sum(-1) if sigma.ndim > dW.ndim else sigma * dW
        )
