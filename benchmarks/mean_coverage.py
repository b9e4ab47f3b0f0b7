"""How often `measure`'s intervals hold the truth: `make bench ARGS=mean_coverage`.

The truth is an exact law, or else the mean over many exact draws of random matrices.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from ncps_core import ParticleSystem, exact, measure
from ncps_core._measure.quantities import read_quantities
from ncps_core._measure.snapshots import Snapshots
from ncps_core._model.system import coefficients

from .measure import table

SEEDS, PATHS, DRAWS = 100, 400, 200_000
STEPS = (2, 8, 32)
SCHEMES = ("neighbour-implicit", "semi-discrete", "tamed-euler")
_GAPS = ("min_gap", "gap_ratio", "log(min_gap)", "x[2] - x[1]")
_LINE = ("max", "sum(x^2)", "x[2]^2", "sum(abs(x) < 1)^2", *_GAPS)


class Case(NamedTuple):
    name: str
    system: ParticleSystem
    quantities: tuple[str, ...]
    T: float = 1.0


def _tied(d: int, beta: float, *more: str) -> Case:
    return Case(f"dyson, d = {d}, β = {beta}", ParticleSystem([0] * d, beta=beta), (*_LINE, *more))


def _steady(family: str, d: int, beta: float, T: float, *quantities: str) -> Case:
    system = ParticleSystem("equilibrium", family=family, beta=beta, d=d)
    return Case(f"{family}, d = {d}, β = {beta}", system, quantities, T)


CASES = (
    _tied(4, 0.5, "max > 2", "max > 3.8", "min_gap < 0.02"),
    _tied(4, 2, "max > 2", "max > 4.4", "min_gap < 0.15"),
    _tied(6, 1, "max > 5", "min_gap < 0.05"),
    _tied(24, 3, "max > 11", "max > 12.2", "min_gap < 0.1"),
    Case("dyson, d = 64, β = 2", ParticleSystem([0] * 64),
         ("max", "max > 15.3", "sum(x^2) > 4096")),
    Case("dyson, d = 8, β = 2, even", ParticleSystem("even(-1, 1)", d=8), _LINE),
    Case("wishart(4), d = 4, β = 1", ParticleSystem([0] * 4, family="wishart(4)", beta=1),
         ("max", "min", "sum(x)", "sum(log(x))", "min < 1e-4", "gap_ratio")),
    Case("wishart(9), d = 5, β = 2", ParticleSystem([0] * 5, family="wishart(9)"),
         ("max", "min", "sum(x)", "sum(1/x)", "max > 85")),
    _steady("circle", 12, 2, 0.5, "sum(cos(x))^2 + sum(sin(x))^2", "min_gap", "gap_ratio"),
    _steady("circle", 12, 0.5, 0.5, "sum(cos(x))^2 + sum(sin(x))^2", "min_gap", "gap_ratio"),
    Case("dyson, d = 10, β = 0.2",
         ParticleSystem("equilibrium", drift="-x", beta=0.2, d=10), _LINE),
    _steady("jacobi(6, 8)", 4, 2, 0.25, "sum(x)", "max", "min", "min < 0.005", "sum(x^2)"),
    Case("hyperbolic, d = 3", ParticleSystem([-1, 0, 1], family="hyperbolic"),
         ("sum(exp(2x))",), 0.25),
    *(
        Case(f"dyson, d = 2, β = {beta}", ParticleSystem([0, 1], beta=beta),
             ("touched", "min_gap", "max"))
        for beta in (0.1, 0.5, 0.9)
    ),
)  # fmt: skip


def _truths(case: Case) -> dict[str, float]:
    known = measure(case.system, case.quantities, case.T, paths=2, dt=case.T)
    truths = {name: own.exact[0] for name, own in known.items() if own.exact is not None}
    if rest := [name for name in case.quantities if name not in truths]:
        if isinstance(case.system.x0, str):
            x = exact.sample_equilibrium(case.system, DRAWS)
        else:
            x = exact.sample_positions(case.system, case.T, DRAWS)
        drawn = Snapshots(coefficients(case.system), x.T[None], np.array(case.T), 0.0)
        truths |= {each.name: each.of(drawn).mean() for each in read_quantities(rest, x.shape[1])}
    return truths


def outcomes(case: Case, scheme: str, truths: dict[str, float]) -> NDArray[np.bool_]:
    """Shape (steps · quantities, seeds, 3): flagged; held; and held by Student's interval."""
    student, found = special.stdtrit(PATHS - 1, 0.975) / np.sqrt(PATHS), defaultdict(list)
    for steps, seed in product(STEPS, range(SEEDS)):
        arguments = (case.T, None, PATHS, seed, case.T / steps, scheme)
        for name, own in measure(case.system, case.quantities, *arguments).items():
            (low, high), truth = own.interval[0], truths[name]
            is_near = abs(own.mean[0] - truth) <= student * own.values.std(ddof=1)
            found[steps, name].append((own.flagged[0], low <= truth <= high, is_near))
    return np.array(list(found.values()))


def _row(name: str, scheme: str, found: NDArray[np.bool_]) -> list[object]:
    flagged, held, is_near = found.transpose(2, 0, 1)
    shares = (flagged.mean(), held[~flagged].mean(), is_near[~flagged].mean())
    worst = (flagged | held).mean(axis=1).min()
    return [name, scheme, len(found), *(f"{share:.1%}" for share in shares), f"{worst:.0%}"]


def _rows() -> Iterator[list[object]]:
    everything = []
    for case in CASES:
        truths = _truths(case)
        for scheme in SCHEMES[:1] if "touched" in case.quantities else SCHEMES:
            everything.append(outcomes(case, scheme, truths))
            yield _row(case.name, scheme, everything[-1])
    yield _row("All", "", np.concatenate(everything))


def _widths() -> Iterator[list[object]]:
    """Rare events and flagged intervals are left out."""
    for case in CASES:
        widths = {}
        for name, own in measure(case.system, case.quantities, case.T, dt=case.T / 4096).items():
            is_rare = np.isin(own.values, (0, 1)).all() and own.values.var() < 0.05
            if not (is_rare or own.flagged[0]):
                widths[name] = np.ptp(own.interval) / (2 * 1.962 * stats.sem(own.values[:, 0]))
        if widths:
            widest = max(widths, key=widths.__getitem__)
            yield [case.name, float(np.median([*widths.values()])), widths[widest], widest]


def main() -> None:
    warnings.simplefilter("ignore")
    title = f"{SEEDS} seeds of {PATHS} paths. A setting is a quantity at one of {STEPS} steps"
    head = ["Model", "Scheme", "Settings", "Flagged", "Of the rest, held", "By Student's alone"]
    table(title, [*head, "Held or flagged, in the worst setting"], _rows())
    title = "The width over Student's, on 1,000 paths of 4,096 steps"
    table(title, ["Model", "Median", "Most", "For"], _widths())


if __name__ == "__main__":
    main()
