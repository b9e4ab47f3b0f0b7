"""Makes the table in ncps_core/spectra/_beta.py: `python -m benchmarks.ratio_table`.

It takes a few minutes. The spectra are Killip and Nenciu's circular β-ensembles, which have no edge
and an even density. Their angles are found by bisection on the Prüfer phase, with no matrix.
"""

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

BETAS = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 512, 1024)
D, SPECTRA = 64, 62_500  # four million ratios for each β
_HALVINGS = 22


@numba.njit(error_model="numpy")
def _angles(shifts: Floats, scales: Floats, end: float) -> Floats:
    """The k-th angle is where the phase ψ makes its k-th turn. It is kept as x = cot(ψ/2)."""
    d = len(shifts) + 1
    angles, step = np.full(d, np.pi), np.pi / 2
    for _ in range(_HALVINGS):
        cos, sin = np.cos(angles / 2), np.sin(angles / 2)
        x, turns = cos / sin, np.zeros(d)
        for n in range(d - 1):
            shift, scale = shifts[n], scales[n]
            for k in range(d):
                moved = (x[k] - shift) * scale
                below = moved * sin[k] + cos[k]
                turns[k] += 1.0 if below < 0 else 0.0
                x[k] = (moved * cos[k] - sin[k]) / below
        angles += np.where(turns + (x < end) > np.arange(d), -step, step)
        step /= 2
    return angles


def circular_angles(beta: float, d: int, count: int, generator: np.random.Generator) -> Floats:
    """Shape (count, d), rising from 0 to 2π."""
    if not beta:
        return np.sort(generator.uniform(0, 2 * np.pi, (count, d)))
    shape = count, d - 1
    rest = np.exp(-2 * generator.exponential(size=shape) / (beta * np.arange(d - 1, 0, -1)))
    alpha = np.sqrt(1 - rest) * np.exp(2j * np.pi * generator.random(shape))  # rest = 1 − |α|²
    distance = abs(1 - alpha) ** 2
    ends = 1 / np.tan(np.pi * generator.random(count))
    rows = zip(2 * alpha.imag / distance, distance / rest, ends, strict=True)
    return np.array([_angles(*row) for row in rows])


def row(beta: float, count: int, generator: np.random.Generator) -> tuple[float, float]:
    """The mean ratio, and √n times the standard error of the mean of n ratios in a row."""
    angles = circular_angles(beta, D, count, generator)
    gaps = np.diff(angles, append=angles[:, :1] + 2 * np.pi)
    pairs = gaps, np.roll(gaps, 1, axis=1)
    means = (np.minimum(*pairs) / np.maximum(np.maximum(*pairs), 1e-300)).mean(axis=1)
    return float(means.mean()), float(means.std() * np.sqrt(D))


if __name__ == "__main__":
    for seed, beta in enumerate(BETAS):
        mean, spread = row(beta, SPECTRA, np.random.default_rng(seed))
        print(f"    ({beta}, {mean:.6f}, {spread:.4f}),", flush=True)
