"""A step of each family, against Dyson's."""

import numpy as np

from ncps_core import SCHEMES, ParticleSystem
from ncps_core.families import Circle, Hyperbolic, Jacobi, Wishart

from .measure import best_seconds, dyson, figure, keep_to_one_core, ours, table
from .speed import PATHS, STEPS


def systems(d: int) -> dict[str, ParticleSystem]:
    """Each starts evenly in the coordinate that is stepped, with β = 2 and Dyson's γ/gap²."""
    line = dyson(d).x0
    even, gap = np.arange(1, d + 1) / (d + 1), line[1] - line[0]
    round_the_ring, between_walls = 2 * np.pi / d / gap, np.pi / 2 / (d + 1) / gap
    return {
        "dyson": dyson(d),
        "circle": ParticleSystem(
            2 * np.pi * np.arange(d) / d, round_the_ring**2, round_the_ring, family=Circle()
        ),
        "hyperbolic": ParticleSystem(line, family=Hyperbolic()),
        "wishart": ParticleSystem((even * (d + 1) * gap) ** 2, family=Wishart(d + 1)),
        "jacobi": ParticleSystem(
            np.sin(np.pi / 2 * even) ** 2,
            between_walls**2,
            between_walls,
            family=Jacobi(d + 1, d + 1),
        ),
    }


def _costs(scheme: str, d: int) -> dict[str, float]:
    paths = PATHS[d] // (4 if scheme == "semi-implicit" else 1)
    seconds = best_seconds({n: ours(s, scheme, STEPS, paths) for n, s in systems(d).items()}, 3)
    return {name: time / seconds["dyson"] for name, time in seconds.items()}


def main() -> None:
    keep_to_one_core()
    names = list(systems(2))[1:]
    rows = []
    for scheme in (s for s in SCHEMES if s != "semi-discrete-printed"):
        costs = [_costs(scheme, d) for d in PATHS]
        rows.append([scheme, *(", ".join(figure(c[n], 2) for c in costs) for n in names)])
    sizes = ", ".join(map(str, PATHS))
    table(f"The time of a step, as a multiple of Dyson's, at d = {sizes}", ["", *names], rows)
