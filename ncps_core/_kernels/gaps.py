"""Between positions, and gaps with a mean."""

from .jit import Floats, helper
from .program import fill


@helper
def lane_means(values: Floats, out: Floats) -> None:
    d, lanes = values.shape
    fill(out, 0.0)
    for i in range(d):
        for lane in range(lanes):
            out[lane] += values[i, lane]
    for lane in range(lanes):
        out[lane] /= d


@helper
def place(gaps: Floats, mean: Floats, out: Floats, spare: Floats) -> None:
    """Positions with these gaps and this mean. Rounding can tie two, but cannot swap them."""
    d, lanes = out.shape
    fill(out[0], 0.0)
    for i in range(d - 1):
        for lane in range(lanes):
            out[i + 1, lane] = out[i, lane] + gaps[i, lane]
    lane_means(out, spare)
    for i in range(d):
        for lane in range(lanes):
            out[i, lane] += mean[lane] - spare[lane]
