"""A study's figures as text, for the terminal and the page alike."""

import math

from .._diagnostics.number_words import duration, figure, percent
from .scheme_result import SchemeResult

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


def reference_error_words(error: float) -> str:
    """A study's reference `error`, as text.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.reference_error_words(0.01234)
        'about 0.012'
    """
    return f"about {error:.2g}" if math.isfinite(error) else "unknown"


def order_words(result: SchemeResult) -> str:
    """The order of a `result` with its interval, as text; or why there is none.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study, frontend
        >>> study = convergence_study(ParticleSystem(range(4)), schemes=["semi-implicit"], paths=50)
        >>> frontend.order_words(study["semi-implicit"])  # doctest: +ELLIPSIS
        'order 0.73 (0... to 0...)'
    """
    if result.order is None:
        return f"no slope ({result.no_order_reason})"
    words = f"order {result.order:.2f}"
    if result.order_interval:
        words += " ({:.2f} to {:.2f})".format(*result.order_interval)
    if (left_out := result.dominated | result.unstable).any():
        words += f" from {(~left_out).sum()} of {result.dts.size} steps"
    return words


def table_rows(result: SchemeResult) -> list[tuple[str, ...]]:
    """A row of text for each step of a `result`, under the headings `COLUMNS`.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study, frontend
        >>> study = convergence_study(ParticleSystem(range(4)), schemes=["semi-implicit"], paths=50)
        >>> [row[0] for row in frontend.table_rows(study["semi-implicit"])]
        ['0.0625', '0.01562', '0.003906']
    """
    rows: list[tuple[str, ...]] = []
    for n, dt in enumerate(result.dts):
        bias = "–" if result.bias is None else percent(result.bias[n])
        if result.bias_intervals is not None and math.isfinite(result.bias_intervals[n, 1]):
            bias += " ({} to {})".format(*map(percent, result.bias_intervals[n]))
        marks = {"near the reference": result.near_reference, "few paths": result.dominated}
        marks["unstable"] = result.unstable
        rows.append(
            (
                f"{dt:.4g}",
                figure(result.errors[n]),
                " to ".join(map(figure, result.error_intervals[n])),
                percent(result.crossed_fraction[n]),
                str(result.diverged[n]),
                bias,
                duration(result.seconds[n]),
                ", ".join(mark for mark, flags in marks.items() if flags[n]),
            )
        )
    return rows


def advice_words(result: SchemeResult, error: float) -> str:
    """The step at which a `result` reaches `error`, as text, with any doubt about it.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study, frontend
        >>> study = convergence_study(ParticleSystem(range(4)), schemes=["semi-implicit"], paths=50)
        >>> frontend.advice_words(study["semi-implicit"], 10)  # doctest: +ELLIPSIS
        'Δ = 0.062, ... a path (the largest Δ measured)'
    """
    advice = result.step_for(error)
    if advice is None:
        return f"cannot say: {result.no_order_reason or 'its error does not clearly fall with Δ'}"
    words = f"Δ = {advice.dt:.2g}, {duration(advice.seconds)} a path"
    if advice.extrapolated:
        words += " (extrapolated)"
    elif result.errors.max() <= error:
        words += " (the largest Δ measured)"
    # The advice rests on the measured steps on either side of it, or past them on the finest.
    dts, dt = result.dts, max(advice.dt, result.dts.min())
    nearest = (dts >= dts[dts <= dt].max()) & (dts <= dts[dts >= dt].min(initial=math.inf))
    doubt = "; a few paths dominate, so this may be far too hopeful"
    return words + doubt if result.dominated[nearest].any() else words
