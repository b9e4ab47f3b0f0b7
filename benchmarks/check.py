"""What a run's check of its own error finds, and what it costs."""

import warnings

from ncps_core import AccuracyWarning
from tests.core.diagnostics.sweep import outcomes

from .measure import best_seconds, dyson, keep_to_one_core, ours, table
from .speed import PATHS, STEPS

SEEDS = range(8400, 10_800)  # the check was designed on earlier ones, which flatter it


def _cost(d: int, scheme: str, paths: int) -> str:
    jobs = {str(c): ours(dyson(d), scheme, STEPS, paths, check=c) for c in (False, True)}
    seconds = best_seconds(jobs, 30 if d * d * paths < 10**5 else 3)
    return f"{seconds['True'] / seconds['False'] - 1:+.0%}"


def main() -> None:
    keep_to_one_core()
    warnings.simplefilter("ignore", AccuracyWarning)
    runs = [("semi-discrete", 1), ("semi-discrete", 64), ("neighbour-implicit", 64)]
    rows = [[scheme, n, *(_cost(d, scheme, n) for d in PATHS)] for scheme, n in runs]
    table("The time that the check adds", ["Scheme", "Paths", *(f"d = {d}" for d in PATHS)], rows)
    sweep = [(outcome.true_error, outcome.is_flagged) for outcome in outcomes(SEEDS)]
    groups = {
        "over 10%": [flagged for error, flagged in sweep if error > 0.1],
        "under 1%": [flagged for error, flagged in sweep if error < 0.01],
    }
    table(
        f"{len(SEEDS):,} random models, by every scheme",
        ["True error", "Runs", "Flagged"],
        [[name, f"{len(flags):,}", f"{sum(flags):,}"] for name, flags in groups.items()],
    )
