"""The cost of a step, beside the peers'."""

from ncps_core import SCHEMES

from . import plots
from .measure import best_seconds, dyson, figure, keep_to_one_core, ours, table
from .peers import PEERS

STEPS = 1024
PATHS = {8: 1024, 64: 64, 512: 4}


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
