"""A study's figures as text, for the terminal and the page alike."""

import math

from .results import SchemeResult

COLUMNS = (
    "Δ",
    "error",
    "95% interval",
    "crossed",
    "diverged",
    "bias of E‖X(T)‖²",
    "time a path",
    "",
)


def duration(seconds: float) -> str:
    units = (
        ("years", 31_557_600),
        ("days", 86400),
        ("h", 3600),
        ("min", 60),
        ("s", 1),
        ("ms", 1e-3),
    )
    unit, size = next((pair for pair in units if seconds >= pair[1]), ("µs", 1e-6))
    value = seconds / size
    return f"{value:.0f} {unit}" if 10 <= value < 1e4 else f"{value:.2g} {unit}"


def _figure(value: float) -> str:
    return f"{value:.3g}" if math.isfinite(value) else "∞"


def order_words(result: SchemeResult) -> str:
    if result.order is None:
        return f"no slope: {result.no_order_reason}"
    if result.order_interval is None:
        return f"order {result.order:.2f}"
    return "order {:.2f} ({:.2f} to {:.2f})".format(result.order, *result.order_interval)


def table_rows(result: SchemeResult) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for n, dt in enumerate(result.dts):
        bias = "–" if result.bias is None else _figure(100 * result.bias[n]) + "%"
        if result.bias_intervals is not None and math.isfinite(result.bias_intervals[n, 1]):
            bias += " ({} to {})".format(*map(_figure, 100 * result.bias_intervals[n]))
        marks = {"near the reference": result.near_reference, "few paths": result.dominated}
        rows.append(
            (
                f"{dt:.4g}",
                _figure(result.errors[n]),
                " to ".join(map(_figure, result.error_intervals[n])),
                f"{100 * result.crossed_fraction[n]:.3g}%",
                str(result.diverged[n]),
                bias,
                duration(result.seconds[n]),
                ", ".join(mark for mark, flags in marks.items() if flags[n]),
            )
        )
    return rows


def advice_words(result: SchemeResult, error: float) -> str:
    advice = result.step_for(error)
    if advice is None:
        return f"cannot say: {result.no_order_reason or 'its error does not clearly fall with Δ'}"
    words = f"Δ = {advice.dt:.2g}, {duration(advice.seconds)} a path"
    if advice.extrapolated and result.dominated.any():
        return f"{words} (extrapolated); a few paths dominate, so this may be far too hopeful"
    if advice.extrapolated:
        return f"{words} (extrapolated)"
    return f"{words} (the largest Δ measured)" if result.errors.max() <= error else words
