"""The cost of a step, beside the peers'."""

from ncps_core import SCHEMES, ParticleSystem

from . import plots
from .measure import best_seconds, dyson, figure, keep_to_one_core, ours, table
from .peers import PEERS, matrix_eigenvalues

STEPS = 1024
PATHS = {8: 1024, 64: 64, 512: 4}


def _against_matrices(beta: int) -> list[str]:
    cells = []
    for d, paths in PATHS.items():
        system, frames = ParticleSystem(dyson(d).x0, beta / 2), 16 if d < 512 else 2
        jobs = {"frame": matrix_eigenvalues(system.x0, frames, paths, beta)}
        seconds = best_seconds(jobs | {"step": ours(system, "neighbour-implicit", STEPS, paths)}, 3)
        frame, step = seconds["frame"] / frames, seconds["step"] / STEPS
        cells.append(f"{figure(1e6 * frame / paths)} ({figure(frame / step, 2)} steps)")
    return cells


def main() -> None:
    keep_to_one_core()
    costs = {}
    for d, paths in PATHS.items():
        system = dyson(d)
        # The printed scheme overflows, and a path that has stopped costs nothing.
        jobs = {s: ours(system, s, STEPS, paths) for s in SCHEMES if s != "semi-discrete-printed"}
        jobs |= {name: peer(system.x0, STEPS, paths) for name, peer in PEERS.items()}
        slow = {name: jobs.pop(name) for name in ("semi-implicit", "NumPy", "sdeint")}
        seconds = best_seconds(jobs) | best_seconds(slow, 2)
        costs[d] = {name: 1e6 * seconds[name] / (STEPS * paths) for name in seconds}
    names = [name for name in (*SCHEMES, *PEERS) if name in costs[8]]
    ratios = {
        d: {name: cost["diffrax"] / cost[name] for name in names} for d, cost in costs.items()
    }
    table(
        "µs for a step of one path on one core, and the speed as a multiple of diffrax's",
        ["", *(f"d = {d}, {paths:,} paths" for d, paths in PATHS.items())],
        [
            [name, *(f"{figure(costs[d][name])} ({figure(ratios[d][name], 2)}×)" for d in PATHS)]
            for name in names
        ],
    )
    plots.speeds(ratios)
    table(
        "µs for a frame of one path by `eigvalsh`, and the steps of neighbour-implicit in it",
        ["β", *(f"d = {d}" for d in PATHS)],
        ([beta, *_against_matrices(beta)] for beta in (1, 2)),
    )
