"""Histograms of an ensemble, with the laws that hold for its model."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ncps_core import Scenario, exact

from .style import FAINT, INK, Figure, axis, colour, empty, layout, numbers

Floats = NDArray[np.float64]
Statistic = Callable[[Floats], Floats]
View = tuple[Figure, str]

_FEWEST_EXACT_VALUES = 300
_INDEPENDENT_RATIO = 2 * math.log(2) - 1


@dataclass
class _Histogram:
    """One statistic of the ensemble, and the same statistic of the exact sample."""

    scenario: Scenario
    values: Floats
    exact_values: Floats | str  # or what the model lacks
    curves: list[tuple[str, Floats, Floats]] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)

    def add_law(self, name: str, curve: Callable[[], tuple[Floats, Floats]]) -> None:
        try:
            self.curves.append((name, *curve()))
        except exact.NoExactLaw as lack:
            self.sentences.append(f"{name}: needs {lack.needs}.")

    def view(self, title: str, span: tuple[float, float] | None = None) -> View:
        if not self.values.size:
            return empty("No finite values"), ""
        known = self.exact_values
        if isinstance(known, str):
            self.sentences.append(f"Exact law: needs {known}.")
        samples = (
            [self.values]
            if isinstance(known, str) or known.size < _FEWEST_EXACT_VALUES
            else [self.values, known]
        )
        low, high = span or _span([*samples, *(x for _, x, _ in self.curves)])
        edges = np.linspace(low, high, int(np.clip(2 * self.values.size ** (1 / 3), 12, 60)) + 1)
        centres, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
        counts = [np.histogram(sample, edges)[0] for sample in samples]
        if outside := self.values.size - counts[0].sum():
            self.sentences.append(f"{outside:,} of {self.values.size:,} values lie off the axis.")
        heights = [
            count / sample.size / width for count, sample in zip(counts, samples, strict=True)
        ]
        scheme = self.scenario.scheme
        marker = {"color": colour(scheme), "opacity": 0.6}
        data: list[dict[str, Any]] = [
            {
                "type": "bar",
                "name": "Measured",
                "x": numbers(centres),
                "y": numbers(heights[0]),
                "marker": marker,
            }
        ]
        for height in heights[1:]:
            self.sentences.append(f"The exact curve is a histogram of {samples[1].size:,} values.")
            data.append(_line("Exact at this d", centres, height, INK, "solid"))
        data += [
            _line(name, x, y, INK if len(data) == 1 else FAINT, "dash")
            for name, x, y in self.curves
        ]
        axes = {
            "xaxis": axis(title, range=[low, high]),
            "yaxis": axis("density", rangemode="tozero"),
        }
        return {"data": data, "layout": layout(bargap=0.04, showlegend=True, **axes)}, " ".join(
            self.sentences
        )


def _line(name: str, x: Floats, y: Floats, paint: str, dash: str) -> dict[str, Any]:
    line = {"color": paint, "width": 2, "dash": dash}
    return {"name": name, "mode": "lines", "x": numbers(x), "y": numbers(y), "line": line}


def _span(samples: list[Floats]) -> tuple[float, float]:
    """All of the values, but for the few that one of Euler's jumps has thrown far away."""
    inner = np.array([np.quantile(sample, [0.005, 0.995]) for sample in samples])
    low, high = inner[:, 0].min(), inner[:, 1].max()
    room = (high - low) / 4
    low = max(low - room, min(sample.min() for sample in samples))
    high = min(high + room, max(sample.max() for sample in samples))
    margin = max((high - low) / 50, 1e-9 * max(abs(low), abs(high))) or 1.0
    return float(low - margin), float(high + margin)


def _middle_gaps(positions: Floats) -> Floats:
    gaps = np.diff(positions, axis=1)
    edge = gaps.shape[1] // 4
    return gaps[:, edge : gaps.shape[1] - edge]


def _spacings(positions: Floats) -> Floats:
    """Each gap over its own mean in the ensemble, which unfolds any density."""
    gaps = _middle_gaps(positions)
    return np.asarray(gaps / (gaps.mean(axis=0) if len(gaps) >= 50 else gaps.mean()))


def _ratios(positions: Floats) -> Floats:
    gaps = _middle_gaps(positions)
    return np.asarray(np.minimum(gaps[:, 1:], gaps[:, :-1]) / np.maximum(gaps[:, 1:], gaps[:, :-1]))


@functools.cache
def _tracy_widom(beta: int) -> tuple[Floats, Floats]:
    s = np.linspace(-5.5, 3.5, 61)
    return s, exact.tracy_widom_density(s, beta)


def views(scenario: Scenario, positions: Floats, sample: Floats | str) -> list[View]:
    """Positions, spacings, gap ratios and the largest particle. Rows must be sorted."""

    def histogram(statistic: Statistic) -> _Histogram:
        def of(rows: Floats) -> Floats:
            with np.errstate(all="ignore"):
                values = statistic(rows).ravel()
            return values[np.isfinite(values)]

        return _Histogram(
            scenario, of(positions), sample if isinstance(sample, str) else of(sample)
        )

    return [build(scenario, histogram) for build in (_positions, _gaps, _gap_ratios, _largest)]


Make = Callable[[Statistic], _Histogram]


def _positions(scenario: Scenario, histogram: Make) -> View:
    def semicircle() -> tuple[Floats, Floats]:
        low, high = exact.semicircle_edges(scenario.system, scenario.T)
        x = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, 101)) ** 2
        return x, exact.semicircle_density(scenario.system, scenario.T, x)

    chart = histogram(np.asarray)
    chart.add_law("Semicircle", semicircle)
    return chart.view("position")


def _gaps(scenario: Scenario, histogram: Make) -> View:
    if scenario.system.d > 2:
        return histogram(_spacings).view("gap over its mean, in the middle half", (0, 3.5))
    chart = histogram(np.diff)
    chart.exact_values = np.empty(0)  # the Bessel law is the exact one
    gaps = np.linspace(0, _span([chart.values])[1], 200)
    chart.add_law(
        "Bessel law", lambda: (gaps, exact.gap_density(scenario.system, scenario.T, gaps))
    )
    return chart.view("gap")


def _gap_ratios(scenario: Scenario, histogram: Make) -> View:
    chart = histogram(_ratios)
    if not chart.values.size:
        return empty("A ratio needs two gaps, so d ≥ 3"), ""
    means = [f"Mean {chart.values.mean():.4f}"]
    if not isinstance(chart.exact_values, str) and chart.exact_values.size >= _FEWEST_EXACT_VALUES:
        means.append(f"exact draws {chart.exact_values.mean():.4f}")
    try:
        means.append(f"large random matrices {exact.mean_gap_ratio(scenario.system):.4f}")
    except exact.NoExactLaw as lack:
        chart.sentences.append(f"The value for large matrices needs {lack.needs}.")
    chart.sentences.insert(0, f"{'; '.join(means)}; independent points {_INDEPENDENT_RATIO:.4f}.")
    return chart.view("smaller over larger of two adjacent gaps", (0, 1))


def _largest(scenario: Scenario, histogram: Make) -> View:
    system = scenario.system
    try:
        chart = histogram(lambda rows: exact.edge_scaled(system, scenario.T, rows[:, -1]))
    except exact.NoExactLaw as lack:
        chart = histogram(lambda rows: rows[:, -1])
        chart.sentences.append(f"Tracy–Widom: needs {lack.needs}.")
        return chart.view("position of the largest particle")
    beta = round(system.beta or 0)
    chart.add_law("Tracy–Widom", lambda: _tracy_widom(beta))
    return chart.view("d<sup>1/6</sup>(X<sup>d</sup>/√(γτ) − 2√d)")
