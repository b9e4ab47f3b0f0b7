"""The four views of a study."""

import math
from typing import Any

import numpy as np

from ncps_core import SchemeResult, Study, exact
from ncps_core._dashboard import order_words

from .style import (
    FAINT,
    Figure,
    Floats,
    axis,
    colour,
    empty,
    escaped,
    label,
    layout,
    log_axis,
    scheme_title,
    symbol,
    to_list,
)

_GUIDE_SLOPES = {"¼": 0.25, "½": 0.5, "1": 1.0}
_LEGEND_CHARACTERS = 54  # characters, which the small panel holds
_MAX_DECADES = 7  # on an axis: a scheme that all but overflows must not flatten the others


def _trace(
    study: Study,
    result: SchemeResult,
    x: Floats,
    y: Floats,
    intervals: Floats,
    doubtful: Any = False,
) -> dict[str, Any]:
    shape, css_colour = symbol(result.scheme, study), colour(result.scheme, study)
    with np.errstate(invalid="ignore"):
        bars = {
            "array": to_list(intervals[:, 1] - y),
            "arrayminus": to_list(y - intervals[:, 0]),
        }
    open_markers = np.broadcast_to(doubtful, y.shape)
    return {
        "name": escaped(scheme_title(result.scheme)),
        "mode": "lines+markers",
        "x": to_list(x),
        "y": to_list(y),
        "error_y": {
            "type": "data",
            "symmetric": False,
            "thickness": 1.2,
            "width": 3,
            "color": css_colour,
            **bars,
        },
        "line": {"color": css_colour, "width": 2},
        "marker": {
            "color": css_colour,
            "size": 8,
            "symbol": [f"{shape}-open" if is_open else shape for is_open in open_markers],
        },
        "hovertemplate": "%{x:.3g}, %{y:.3g}",
        "meta": {"doubtful": bool(open_markers.any())},  # for the caption
    }


def _bars(result: SchemeResult, intervals: Floats) -> Floats:
    """No bar where a few paths dominate: it would not hold, and can span many decades."""
    return np.where(result.dominated[:, None], np.nan, intervals)


def _error_traces(study: Study, against_time: bool) -> list[dict[str, Any]]:
    traces = []
    for result in study.values():
        shown = np.where(result.errors > 0, result.errors, np.nan)
        x = result.seconds if against_time else study.dts
        doubtful = result.near_reference | result.dominated
        trace = _trace(study, result, x, shown, _bars(result, result.error_intervals), doubtful)
        if not against_time:
            words = order_words(result)
            fits = len(trace["name"] + words) <= _LEGEND_CHARACTERS
            trace["name"] += f": {words if fits else words.replace(' (', '<br>(', 1)}"
        traces.append(trace)
    return traces


def _error_range(study: Study) -> list[float] | None:
    ends = np.concatenate(
        [np.append(_bars(r, r.error_intervals), r.errors) for r in study.values()]
    )
    powers = np.log10(ends[np.isfinite(ends) & (ends > 0)])
    if not powers.size:
        return None
    return [powers.min() - 0.15, min(powers.max(), powers.min() + _MAX_DECADES) + 0.1]


def decades(values: Any) -> dict[str, Any]:
    """Ticks at 1, 2 and 5 where there is room, and at powers of ten where there is not."""
    low, high = math.floor(min(values)), math.ceil(max(values))
    if max(values) - min(values) > 2.3:
        return {"dtick": 1}
    ticks = [digit * 10.0**power for power in range(low, high + 1) for digit in (1, 2, 5)]
    return {"tickvals": ticks, "ticktext": [f"{tick:g}" for tick in ticks]}


def _step_axis(study: Study) -> dict[str, Any]:
    low, high = math.log10(study.dts.min()), math.log10(study.dts.max())
    return log_axis("step Δ", range=[low - 0.1, high + 0.16], **decades([low, high]))


def _nothing_to_draw(study: Study) -> Figure:
    reasons = {result.no_order_reason for result in study.values()}
    return empty("No slope:<br>" + "<br>".join(sorted(map(str, reasons))))


def errors(study: Study, current_dt: float | None = None) -> Figure:
    if (span := _error_range(study)) is None:
        return _nothing_to_draw(study)
    low, high = math.log10(study.dts.min()), math.log10(study.dts.max())
    # The guides stand in the lower right corner, which falling errors leave empty.
    height, left = span[1] - span[0], high - 0.4 * (high - low)
    span[1] += 0.06 * height
    shapes: list[dict[str, Any]] = []
    notes = []
    dotted = {"type": "line", "layer": "below", "line": {"color": FAINT, "width": 1, "dash": "dot"}}
    for n, (name, slope) in enumerate(_GUIDE_SLOPES.items() if high > low else ()):
        start = span[0] + height * (0.04 + 0.05 * n)
        end = start + slope * (high - left)
        shapes.append(dotted | {"x0": 10**left, "y0": 10**start, "x1": 10**high, "y1": 10**end})
        notes.append(label(name, high, end, xanchor="left", xshift=2))
        span[1] = max(span[1], end + 0.1)
    if current_dt and low - 0.08 <= math.log10(current_dt) <= high + 0.1:
        line = {"x0": current_dt, "x1": current_dt, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(dotted | line | {"line": {"color": "var(--grid)", "width": 5}})
        place = {"yref": "paper", "xanchor": "left", "xshift": 3, "yanchor": "top"}
        notes.append(label("your Δ", math.log10(current_dt), 1, **place))
    return {
        "data": _error_traces(study, against_time=False),
        "layout": layout(
            xaxis=_step_axis(study),
            yaxis=log_axis("strong error", range=span, **decades(span)),
            shapes=shapes,
            annotations=notes,
            showlegend=True,
        ),
    }


def times(study: Study) -> Figure:
    if (span := _error_range(study)) is None:
        return _nothing_to_draw(study)
    seconds = np.concatenate([result.seconds for result in study.values()])
    # Within a decade or so, powers of ten alone could leave the axis without a number.
    dtick = 1 if seconds.max() > 30 * seconds.min() else "D2"
    ticks = {"dtick": dtick, "tickformat": "~s", "ticksuffix": "s"}
    return {
        "data": _error_traces(study, against_time=True),
        "layout": layout(
            xaxis=log_axis("processor time for one path", **ticks),
            yaxis=log_axis("strong error", range=span, **decades(span)),
            showlegend=True,
        ),
    }


def crossings(study: Study) -> Figure:
    share = axis("share of paths", tickformat=".0%", range=[-0.04, 1.04])
    return {
        "data": [
            _trace(study, r, study.dts, r.crossed_fraction, r.crossed_intervals)
            for r in study.values()
        ],
        "layout": layout(xaxis=_step_axis(study), yaxis=share, showlegend=True),
    }


def bias(study: Study) -> Figure:
    if study.system is None:
        return empty("This study has lost its system")
    try:
        moment = exact.second_moment(study.system, study.T)
    except exact.NoExactLaw as no_law:
        return empty(f"The exact value needs<br>{no_law.needs}")
    traces = [
        _trace(study, r, study.dts, r.bias, _bars(r, r.bias_intervals), r.dominated)
        for r in study.values()
        if r.bias is not None and r.bias_intervals is not None
    ]
    # Euler's bias can be thousands of times the value; the table has those figures.
    finite = [abs(y) for trace in traces for y in trace["y"] if y is not None]
    span = {"range": [-1.05, 3]} if finite and min(finite) < 3 < max(finite) else {}
    share = axis(
        f"share of the exact {moment:.5g}",
        tickformat=".3~%",
        zeroline=True,
        zerolinecolor=FAINT,
        **span,
    )
    return {"data": traces, "layout": layout(xaxis=_step_axis(study), yaxis=share, showlegend=True)}
