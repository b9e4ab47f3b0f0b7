"""A measured mean against time or a parameter, and its errors."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ncps_core import Estimate
from ncps_core._dashboard import Quantity, WeakError, sampling_error

from .study import decades
from .style import (
    INK,
    Figure,
    Floats,
    axis,
    colour,
    empty,
    escaped,
    layout,
    log_axis,
    scheme_title,
    symbol,
    to_list,
)

Curves = Mapping[str, Estimate]  # by scheme, each with an entry for each x
Trace = dict[str, Any]

_ALARM = "var(--alarm)"
_MOST_MARKERS = 24
_FAR = 3
_MAX_DECADES = 8
_WIDE_CHANCE = 0.25  # one that varies by so much gets the axis from 0 to 1, so that models compare


def x_axis(title: str, x: Floats, is_log: bool) -> dict[str, Any]:
    """Of a fixed range, so that a point without a value leaves its place empty."""
    ends = np.log10(x[[0, -1]]) if is_log else x[[0, -1]]
    pad = 0.04 * (np.ptp(ends) or max(abs(ends[0]), 1))
    span = [ends[0] - pad, ends[1] + pad]
    return log_axis(title, range=span, **decades(span)) if is_log else axis(title, range=span)


def _band(x: Floats, estimate: Estimate, scheme: str) -> Trace:
    """One closed shape for each stretch of finite intervals."""
    low, high = estimate.interval.T
    is_finite = np.isfinite(low) & np.isfinite(high)
    outline = []
    for keeps, group in groupby(range(x.size), is_finite.__getitem__):
        if keeps:
            own = list(group)
            outline += [(x[n], low[n]) for n in own] + [(x[n], high[n]) for n in reversed(own)]
            outline.append((math.nan, math.nan))
    xs, ys = np.reshape(outline, (-1, 2)).T
    return {
        "name": "95% interval",
        "x": to_list(xs),
        "y": to_list(ys),
        "mode": "lines",
        "fill": "toself",
        "fillcolor": colour(scheme),
        "line": {"width": 0},
        "opacity": 0.25,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _bars(scheme: str, below: Floats, above: Floats) -> dict[str, Any]:
    ends = {"array": to_list(above), "arrayminus": to_list(below), "symmetric": False}
    return {"type": "data", "thickness": 1.2, "width": 3, "color": colour(scheme), **ends}


def _line(scheme: str, x: Floats, y: Floats, **more: Any) -> Trace:
    size = 7 if x.size <= _MOST_MARKERS else 3
    return {
        "name": scheme_title(scheme),
        "mode": "lines+markers",
        "x": to_list(x),
        "y": to_list(y),
        "line": {"color": colour(scheme), "width": 2},
        "marker": {"color": colour(scheme), "symbol": symbol(scheme), "size": size},
        "hovertemplate": "%{x:.4g}: %{y:.3g}",
        **more,
    }


def _mean(x: Floats, estimate: Estimate, scheme: str) -> Trace:
    hover = "%{x:.4g}: %{y:.5g} (%{customdata[0]:.5g} to %{customdata[1]:.5g})"
    trace = _line(scheme, x, estimate.mean, customdata=to_list(estimate.interval))
    if x.size <= _MOST_MARKERS:
        trace["error_y"] = _bars(scheme, *abs(estimate.interval.T - estimate.mean))
    return trace | {"hovertemplate": hover}


def _rings(name: str, x: Floats, heights: list[Floats]) -> list[Trace]:
    """Round each point whose height is not NaN."""
    xs, ys = np.tile(x, len(heights)), np.concatenate(heights)
    if not (shown := np.isfinite(ys)).any():
        return []
    size = 15 if x.size <= _MOST_MARKERS else 8
    marker = {"symbol": "circle-open", "size": size, "color": _ALARM, "line": {"width": 1.5}}
    points = {"x": to_list(xs[shown]), "y": to_list(ys[shown])}
    return [{"name": name, "mode": "markers", "marker": marker, "hoverinfo": "skip", **points}]


def _dashed(name: str, x: Floats, y: Floats, has_markers: bool) -> Trace:
    return {
        "name": name,
        "mode": "lines+markers" if has_markers else "lines",
        "x": to_list(x),
        "y": to_list(y),
        "line": {"color": INK, "width": 1.5, "dash": "dash"},
        "marker": {"symbol": "x-thin", "size": 8, "line": {"color": INK, "width": 1.5}},
        "hovertemplate": "%{x:.4g}: %{y:.6g}",
    }


def off_scale(curves: Curves) -> dict[str, NDArray[np.bool_]]:
    """The flagged points that are not drawn, since they would flatten a scheme that is trusted."""
    sizes = {name: abs(each.interval).max(axis=1) for name, each in curves.items()}
    trusted = {name: sizes[name][~each.flagged].max(initial=0) for name, each in curves.items()}
    hidden = {}
    for name, each in curves.items():
        scale = (
            max(trusted.values()) if any(trusted[other] for other in {*curves} - {name}) else np.inf
        )
        hidden[name] = each.flagged & (sizes[name] > _FAR * scale)
    return hidden


def _without(estimate: Estimate, hidden: NDArray[np.bool_]) -> Estimate:
    factor = np.where(hidden, np.nan, 1)
    return replace(
        estimate, mean=estimate.mean * factor, interval=estimate.interval * factor[:, None]
    )


def _mean_axis(quantity: Quantity, estimates: list[Estimate]) -> dict[str, Any]:
    words = f"{'chance that' if quantity.is_probability else 'mean of'} {escaped(quantity.name)}"
    up = axis("chance of a collision" if quantity.name == "touched" else words)
    drawn = np.concatenate([each.mean[np.isfinite(each.mean)] for each in estimates])
    is_wide = quantity.is_probability and drawn.size and np.ptp(drawn) >= _WIDE_CHANCE
    if is_wide or not any(each.interval.any() for each in estimates):  # or 0 would get −1 to 1
        up["range"] = [-0.05, 1.05]
    return up


def means(
    x: Floats,
    curves: Curves,
    reference: Estimate | None,
    across: dict[str, Any],
    quantity: Quantity,
) -> Figure:
    missing = x[np.isnan([each.mean for each in curves.values()]).any(axis=0)]
    hidden = off_scale(curves)
    curves = {name: _without(each, hidden[name]) for name, each in curves.items()}
    estimates = list(curves.values())
    data = [draw(x, each, name) for draw in (_band, _mean) for name, each in curves.items()]
    if (exact := estimates[0].exact) is not None:
        is_sparse = x.size == 1 or (x.size <= _MOST_MARKERS and np.ptp(exact) != 0)
        data.append(_dashed("Exact", x, exact, is_sparse))
    if reference is not None and np.isfinite(reference.mean).all():
        data.append(_dashed("Reference", x, np.repeat(reference.mean, x.size), x.size == 1))
    data += _rings("Flagged", x, [np.where(each.flagged, each.mean, np.nan) for each in estimates])
    dotted = {"type": "line", "yref": "paper", "line": {"color": _ALARM, "width": 1, "dash": "dot"}}
    shapes = [dotted | {"x0": at, "x1": at, "y0": 0, "y1": 1} for at in missing.tolist()]
    up = _mean_axis(quantity, estimates)
    return {"data": data, "layout": layout(xaxis=across, yaxis=up, shapes=shapes, showlegend=True)}


def _on_log_axes(data: list[Trace], across: dict[str, Any], title: str, sizes: Floats) -> Figure:
    if not (powers := np.log10(sizes[np.isfinite(sizes) & (sizes > 0)])).size:
        return empty("Nothing to draw: each error<br>is 0, or we cannot tell it")
    span = [powers.min() - 0.2, min(powers.max(), powers.min() + _MAX_DECADES) + 0.2]
    up = log_axis(title, range=span, **decades(span))
    return {"data": data, "layout": layout(xaxis=across, yaxis=up, showlegend=True)}


def weak_errors(
    x: Floats, errors: Mapping[str, WeakError], across: dict[str, Any], against: str
) -> Figure:
    """A line joins only what stands clear of the noise. Any other point is drawn as its bound."""
    data, sizes = [], []
    for scheme, (size, margin, is_clear) in errors.items():
        clear, bound = np.where(is_clear, size, np.nan), np.where(is_clear, np.nan, size + margin)
        data.append(_line(scheme, x, clear, error_y=_bars(scheme, margin, margin)))
        data[-1]["showlegend"] = bool(np.isfinite(clear).any())
        sizes += [clear + margin, np.maximum(clear - margin, clear / 3), bound]
        if np.isfinite(bound).any():
            marker = {"symbol": "triangle-down-open", "size": 10, "color": colour(scheme)}
            name = f"{scheme_title(scheme)}: at most"
            data.append(_line(scheme, x, bound, name=name, mode="markers", marker=marker))
    return _on_log_axes(data, across, f"|mean − {against}|", np.concatenate(sizes))


def error_parts(x: Floats, curves: Curves, across: dict[str, Any]) -> Figure:
    data, sizes = [], []
    for scheme, estimate in curves.items():
        parts = {"step": estimate.step_error, "sampling": sampling_error(estimate)}
        for (part, size), dash in zip(parts.items(), ("solid", "dot"), strict=True):
            name = f"{scheme_title(scheme)}: {part}" if len(curves) > 1 else part.capitalize()
            data.append(_line(scheme, x, np.where(size > 0, size, np.nan), name=name))
            data[-1]["line"]["dash"] = dash
            data[-1]["marker"]["symbol"] += "" if dash == "solid" else "-open"
            sizes.append(size)
    return _on_log_axes(data, across, "error, at most", np.concatenate(sizes))
