"""From Brownian increments to the noise vector σ·ΔW."""

from typing import NamedTuple

from ..program import Program, evaluate, set_column
from ..runtime.arrays import fill
from ..runtime.jit import Floats, flat, inline_by_numba


class Diffusion(NamedTuple):
    columns: Floats  # σ transposed, or empty where σ is diagonal
    diagonal: Floats  # (d, lanes)
    formula: Program  # refreshes `diagonal` where σ varies
    is_full: bool  # the formula holds j, and gives one column after another
    milstein: Program  # s·s′, or empty
    increments: Floats  # (d, lanes): ΔW
    work: Floats  # (d, lanes), scratch


@inline_by_numba
def scale_increments(diffusion: Diffusion, x: Floats, t: float, h: float, out: Floats) -> None:
    d, lanes = x.shape
    increments, noise, columns = flat(diffusion.increments), flat(out), diffusion.columns
    if diffusion.is_full:
        fill(noise, 0.0)
        for j in range(d):
            set_column(diffusion.formula, j + 1.0)
            evaluate(diffusion.formula, x, t, diffusion.work)
            for i in range(d):
                for lane in range(lanes):
                    out[i, lane] += diffusion.work[i, lane] * diffusion.increments[j, lane]
        return
    if columns.size == 0:
        if diffusion.formula.operands.size:
            evaluate(diffusion.formula, x, t, diffusion.diagonal)
        diagonal = flat(diffusion.diagonal)
        for m in range(noise.size):
            noise[m] = diagonal[m] * increments[m]
        if diffusion.milstein.operands.size:
            evaluate(diffusion.milstein, x, t, diffusion.work)
            slope = flat(diffusion.work)
            for m in range(noise.size):
                noise[m] += 0.5 * slope[m] * (increments[m] * increments[m] - h)
        return
    # Not BLAS: its order of summation changes with the number of lanes.
    fill(noise, 0.0)
    for j in range(d):
        if lanes == 1:
            increment = increments[j]
            for i in range(d):
                noise[i] += columns[j, i] * increment
        else:
            for i in range(d):
                weight = columns[j, i]
                for lane in range(lanes):
                    out[i, lane] += weight * diffusion.increments[j, lane]
