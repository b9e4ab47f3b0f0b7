"""Errors, orders, and the time to a given error."""

import math
from collections.abc import Iterator

import numpy as np

from ncps_core import SCHEMES, ParticleSystem, SchemeResult, Study, convergence_study
from ncps_core.frontend import order_words

from . import plots
from .measure import best_seconds, figure, keep_to_one_core, ours, table
from .peers import PEERS

PATHS = {2: 400, 8: 200, 50: 12}
TARGETS = {8: 0.05, 50: 0.25}
TIMED_PATHS = {8: 1024, 50: 64}
LEVELS = range(4, 15)
RACED = (
    "semi-discrete",
    "tamed-euler",
    "tamed-euler-sorted",
    "semi-implicit",
    "neighbour-implicit",
)


def _system(d: int) -> ParticleSystem:
    return ParticleSystem(np.linspace(-1, 1, d))


def _order(result: SchemeResult) -> str:
    return "none" if result.order is None else order_words(result).removeprefix("order ")


def _errors() -> Iterator[list[object]]:
    for d, paths in PATHS.items():
        study = convergence_study(_system(d), 1, 2.0 ** -np.arange(4, 11, 2), list(SCHEMES), paths)
        for name, result in study.items():
            errors = [
                figure(error, 2) + ("†" if dominated else "") if np.isfinite(error) else "diverges"
                for error, dominated in zip(result.errors, result.dominated, strict=True)
            ]
            bias = math.nan if result.bias is None else result.bias[-1]
            yield [
                *(f"{d} ({paths})", name, *errors, _order(result)),
                f"{result.crossed_fraction[-1]:.0%}",
                f"{bias:+.1%}" if np.isfinite(bias) else "",
            ]


def _milstein_orders() -> Iterator[list[object]]:
    system = ParticleSystem([-2, 0, 2], gamma=4, sigma="0.7 + 0.5 sin(2x)")
    names = ["semi-discrete", "tamed-euler", "semi-implicit", "neighbour-implicit"]
    studies = [
        convergence_study(system, 1, 2.0 ** -np.arange(7, 12), names, 400, milstein=milstein)
        for milstein in (False, True)
    ]
    for name in names:
        yield [name, *(_order(study[name]) for study in studies)]


def _race(d: int, study: Study) -> tuple[list[list[object]], dict[str, plots.Curve]]:
    """The peers all take Euler's step, so their error is that of our `euler` on shared noise."""
    system, paths, steps = _system(d), TIMED_PATHS[d], np.rint(1 / study.dts).astype(int)
    needed = {}
    for name in RACED:
        too_large = steps[~(study[name].errors <= TARGETS[d])].max(initial=steps.min() // 2)
        needed[name] = min(2 * int(too_large), int(steps.max()))
    seconds = best_seconds({s: ours(system, s, n, paths) for s, n in needed.items()}, 3)
    trial = best_seconds({name: peer(system.x0, 64, paths) for name, peer in PEERS.items()}, 2)
    peer = min(trial, key=trial.__getitem__)
    errors = {name: study[name].errors for name in RACED} | {peer: study["euler"].errors}
    needed[peer] = int(steps[np.argmin(errors[peer])])
    seconds |= best_seconds({"": PEERS[peer](system.x0, int(steps.max()), paths)}, 2)
    seconds[peer] = seconds[""] * needed[peer] / steps.max()
    reached = {name: float(errors[name][steps == n][0]) for name, n in needed.items()}
    best = min(seconds[name] for name in RACED if reached[name] <= TARGETS[d])
    rows: list[list[object]] = [
        [
            *(f"{d}, {TARGETS[d]}", name, f"2^-{n.bit_length() - 1}"),
            figure(reached[name], 2) + (" (not reached)" if reached[name] > TARGETS[d] else ""),
            *(1e6 * seconds[name] / paths, f"{figure(seconds[name] / best, 2)}×"),
        ]
        for name, n in needed.items()
    ]
    curves = {name: (seconds[name] / paths * steps / n, errors[name]) for name, n in needed.items()}
    return rows, curves


def main() -> None:
    head = ["d (paths)", "Scheme", "2^-4", "2^-6", "2^-8", "2^-10", "Order", "Crossed", "Bias"]
    table(
        "Strong errors († rests on a few paths); the last two columns are at 2^-10", head, _errors()
    )
    table("Orders where σ depends on x", ["Scheme", "Frozen σ", "Milstein"], _milstein_orders())
    dts = [2.0**-level for level in LEVELS]
    studies = {
        d: convergence_study(_system(d), 1, dts, [*RACED, "euler"], PATHS[d]) for d in TARGETS
    }
    keep_to_one_core()
    races = {(d, TARGETS[d]): _race(d, study) for d, study in studies.items()}
    table(
        "Time to a given error. The peer is the fastest one, at its best step down to 2^-14",
        ["d, target", "Method", "Δ", "Error", "µs a path", "Against the best"],
        [row for rows, _ in races.values() for row in rows],
    )
    plots.error_against_time({key: curves for key, (_, curves) in races.items()})
