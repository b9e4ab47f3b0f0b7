"""What a run's check of its own error finds, and what it costs."""

import warnings

from ncps_core import AccuracyWarning
from tests.core.diagnostics.sweep import against_exact_moments, against_finer_runs, against_matrices

from .measure import best_seconds, dyson, keep_to_one_core, ours, table
from .speed import PATHS, STEPS

SEEDS = range(10_800, 13_200)  # the estimate was designed on earlier ones, which flatter it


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
    rows = []
    for truth, judged, seeds in (
        ("A finer run", against_finer_runs, SEEDS),
        ("Exact second moments", against_exact_moments, SEEDS[:600]),
        ("Real matrices", against_matrices, SEEDS[:600]),
    ):
        sweep = [outcome[:3] for outcome in judged(seeds)]
        far = [is_flagged for error, is_flagged, _ in sweep if error > 0.1]
        close = [is_called_far_off for error, _, is_called_far_off in sweep if error < 0.01]
        # A mean can be right on paths that are not, so only a finer run can show a false alarm.
        alarms = f"{sum(close):,} of {len(close):,}" if judged is against_finer_runs else ""
        rows.append([truth, f"{len(seeds):,}", f"{sum(far):,} of {len(far):,}", alarms])
    head = ["Truth", "Models", "Over 10% off, and flagged", "Under 1% off, and called far off"]
    table("Random models", head, rows)
