"""Histograms of an ensemble, with the laws that hold for its model."""

import functools
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
lazy from scipy.stats import chi

from ncps_core import InputError, Scenario, exact
from ncps_core._dashboard import (
    INDEPENDENT_RATIO,
    Levels,
    computed_density,
    is_computed,
    laws_of,
    limit_doubt,
    may_pause,
    noise_doubt,
    ratios,
    unfolded,
)

from . import spectra
from .histogram import COMPUTED, CONTRAST, EXACT, LIMIT, Histogram, Span, View
from .smoothing import MIN_DRAWS, Curve, count_peaks, smooth
from .state_space import wrapped
from .style import INK, Floats, colour, empty

Statistic = Callable[[Floats], Floats]

DENSITY_SECONDS = 7.0  # for a model: within the usual limit on one request
_COMPUTED = (
    "Dash-dotted: the limit for large d at T. It is computed, and not a formula: to about 2% of "
    "its peak, away from its edges."
)
_NO_ROOM = "To see your levels here, choose a model with more particles."
_POSITIVE = (0.0, math.inf)


@dataclass(frozen=True)
class Draws:
    """Rows drawn from the exact law at T, or else from the equilibrium."""

    rows: Floats
    in_equilibrium: bool = False

    @property
    def name(self) -> str:
        return "Equilibrium at this d" if self.in_equilibrium else "Exact at this d"


class _Ensemble:
    def __init__(
        self,
        scenario: Scenario,
        positions: Floats,
        draws: Draws | str,
        own: spectra.OwnLevels,
        is_final: bool,
    ) -> None:
        self.own = own
        self.is_final = is_final  # else more paths will come, and slow curves wait for them
        self.scenario, self.system, self.laws = scenario, scenario.system, laws_of(scenario.system)
        self.is_ring = self.system.family.is_ring
        self.rows, self.draws = self._ordered(positions), draws
        if isinstance(draws, Draws):
            rows = draws.rows
            if self.is_ring:  # the gap that holds the cut at ±π is larger than the others
                rows = np.take_along_axis(rows, np.indices(rows.shape).sum(0) % self.system.d, 1)
            self.draws = Draws(self._ordered(rows), draws.in_equilibrium)

    def _ordered(self, rows: Floats) -> Floats:
        if self.is_ring:
            return rows[:, :1] + np.sort((rows - rows[:, :1]) % (2 * np.pi))
        return np.sort(rows)

    def gaps(self, rows: Floats) -> Floats:
        return np.diff(rows, append=rows[:, :1] + 2 * np.pi) if self.is_ring else np.diff(rows)

    def levels(self, rows: Floats) -> Levels:
        if self.is_ring:
            return Levels.on_ring(rows)
        if getattr(self.system.sigma, "ndim", 0) == 2:  # shared noise shifts whole paths
            rows = rows - rows.mean(axis=1, keepdims=True)
        return Levels.on_line(rows)

    def chart(self, statistic: Statistic, domain: Span = (-math.inf, math.inf)) -> Histogram:
        return Histogram(_finite(statistic, self.rows), colour(self.scenario.scheme), domain)

    def add_draws(self, chart: Histogram, curve: Callable[[Floats], Curve | None]) -> None:
        if not isinstance(self.draws, Draws):
            return
        with np.errstate(all="ignore"):
            found = curve(self.draws.rows)
        if found:
            chart.add(self.draws.name, found, EXACT)
        else:
            chart.sentences.append(
                "No solid curve: the exact draws are too few, or their law is uneven."
            )


def views(
    scenario: Scenario,
    positions: Floats,
    draws: Draws | str,
    is_final: bool = True,
    own: spectra.OwnLevels | None = None,
) -> dict[str, View]:
    """By the panels' names. In place of `draws`, a text says what the model lacks for them."""
    ensemble = _Ensemble(scenario, positions, draws, own or spectra.OwnLevels("", []), is_final)
    built = {}
    for name, build in _BUILDERS.items():
        may_pause()
        figure, caption = build(ensemble)
        built[name] = figure, f"{caption} {ensemble.own.sentences.get(name, '')}".strip()
    return built


def _finite(statistic: Statistic, rows: Floats) -> Floats:
    with np.errstate(all="ignore"):
        values = statistic(rows).ravel()
    return values[np.isfinite(values)]


def _widened(span: Span) -> Floats:
    return np.asarray(np.add(span, np.ptp(span) * np.array([-1, 1])))


def _tabulated(density: Statistic, low: float, high: float) -> Curve:
    """Points that gather at both ends, and are enough to show the whole mass."""
    for points in (401, 4001):
        x = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, points)) ** 2
        y = density(x)
        if abs(np.diff(x) @ (y[1:] + y[:-1]) / 2 - 1) < 0.01:  # NumPy 1 has no `trapezoid`
            return x, y
    raise exact.NoExactLaw("T", "wider peaks, to be drawn")


def _positions(ensemble: _Ensemble) -> View:
    system, T, name = ensemble.system, ensemble.scenario.T, ensemble.laws.limit_name
    draws, domain = ensemble.draws, system.family.domain
    chart = ensemble.chart(wrapped) if ensemble.is_ring else ensemble.chart(np.asarray, domain)
    if isinstance(draws, str):
        chart.sentences.append(f"Exact at this d: needs {draws}.")
    else:
        when = ", for t = ∞: they fit once the start is forgotten" if draws.in_equilibrium else ""
        chart.sentences.append(
            f"In this tab, solid curves with no formula are smoothed from "
            f"{len(draws.rows):,} exact draws{when}."
        )
    if not ensemble.is_ring:
        ensemble.add_draws(chart, lambda rows: smooth(rows, *domain))
        if any(count_peaks(y) == system.d > 12 for _, (_, y), _ in chart.curves):
            chart.sentences.append("The ripples are real: one for each particle.")

    def limit(t: float) -> Curve:
        if ensemble.is_ring:
            ends = np.array([-np.pi, np.pi])
        elif system.beta == 0:
            ends = _widened(chart.span())
        else:
            ends = exact.limit_edges(system, t)
        return _tabulated(lambda x: exact.limit_density(system, t, x), *ends)

    computes = is_computed(system, T)
    if not computes:
        with chart.explaining_missing_law(name):
            words = "exact at every d" if system.beta == 0 else "the limit for large d"
            chart.add(name, limit(T), LIMIT, f"Dashed: {words}.")
    if not any(style == LIMIT for *_, style in chart.curves):
        with suppress(exact.NoExactLaw):
            words = "t, at any d" if ensemble.is_ring else "d and t"
            chart.add(name, limit(math.inf), LIMIT, f"Dashed: the limit for large {words}.")
    if computes and not ensemble.is_final:
        chart.sentences.append("The limit for large d is computed once all the paths are in.")
    elif computes:
        with chart.explaining_missing_law("Large-d limit"):
            curve = computed_density(system, T, DENSITY_SECONDS).curve()
            chart.add("Computed limit", curve, COMPUTED, _COMPUTED)
    styles = {style for *_, style in chart.curves}
    doubt = noise_doubt(system) if COMPUTED in styles else LIMIT in styles and limit_doubt(system)
    if doubt:
        chart.sentences.append(doubt)
    if ensemble.is_ring:
        return chart.view("angle", (-np.pi, np.pi))
    return chart.view("position")


def _surmise_beta(ensemble: _Ensemble) -> float:
    beta = ensemble.system.beta
    if not ensemble.laws.has_universal_gaps:
        raise exact.NoExactLaw("family", "a family whose gaps become those of random matrices")
    if not beta or beta > 1000:
        raise exact.NoExactLaw("gamma", "one β = 2γ/σ², above 0 and up to 1,000")
    return beta


def wigner_surmise(beta: float, s: Floats) -> Floats:
    """The law of the gap of a 2 × 2 matrix, over its mean."""
    mean = math.sqrt(2) * math.exp(math.lgamma(beta / 2 + 1) - math.lgamma((beta + 1) / 2))
    return np.asarray(chi.pdf(s, beta + 1, scale=1 / mean))


def _spacings(ensemble: _Ensemble) -> View:
    system, T = ensemble.system, ensemble.scenario.T
    if system.d == 2:
        domain = 0.0, 2 * np.pi if ensemble.is_ring else float(np.ptp(system.family.domain))
        chart = ensemble.chart(np.diff, domain)
        with suppress(exact.NoExactLaw):
            low, high = _widened(chart.span())
            curve = _tabulated(lambda gap: exact.gap_density(system, T, gap), max(low, 0), high)
            chart.add("Bessel law", curve, EXACT)
        if not chart.curves:
            ensemble.add_draws(chart, lambda rows: smooth(np.diff(rows), *domain))
        if ensemble.own.spacings:
            chart.sentences.append(_NO_ROOM)
        return chart.view("gap")

    def spacings(rows: Floats) -> Floats:
        try:
            return np.diff(unfolded(ensemble.levels(rows)).bulk)
        except InputError:
            return np.empty((0, 1))

    chart, s = ensemble.chart(spacings), np.linspace(*spectra.SPACINGS, 351)
    if not chart.values.size:
        own = " Your levels are drawn only beside them." if ensemble.own.spacings else ""
        return empty("No spacings"), spectra.CANNOT_UNFOLD + own
    spectra.add_own(chart, ensemble.own.spacings, ensemble.scenario.scheme)
    ensemble.add_draws(chart, lambda rows: smooth(spacings(rows).reshape(-1, 1), 0))
    with chart.explaining_missing_law("Wigner's surmise"):
        beta = _surmise_beta(ensemble)
        words = f"Wigner's surmise (β = {beta:.4g}) is close for large d, long after the start."
        chart.add("Wigner's surmise", (s, wigner_surmise(beta, s)), LIMIT, words)
    chart.add("Poisson", (s, np.exp(-s)), CONTRAST, "Poisson's law is that of independent points.")
    where = "" if ensemble.is_ring or system.d < 10 else ", away from the edges"
    return chart.view(f"gap over the local mean{where}", spectra.SPACINGS)


def _gap_ratios(ensemble: _Ensemble) -> View:
    def in_bulk(rows: Floats) -> Floats:
        return ratios(ensemble.levels(rows).bulk)

    def curve(rows: Floats) -> Curve | None:
        """A ratio and its inverse together have a law with no edge at 1."""
        values = _finite(in_bulk, rows)
        if not (both := smooth(np.r_[values, 1 / values][:, None], 0)):
            return None
        r = np.linspace(both[0][0], 1, 201)
        return r, 2 * np.interp(r, *both)

    chart, draws, r = ensemble.chart(in_bulk), ensemble.draws, np.linspace(0, 1, 101)
    if not chart.values.size:
        return empty("A ratio needs two gaps, so d ≥ 3"), _NO_ROOM if ensemble.own.ratios else ""
    spectra.add_own(chart, ensemble.own.ratios, ensemble.scenario.scheme)
    means = [f"Mean {chart.values.mean():.4f}"]
    if isinstance(draws, Draws) and (known := _finite(in_bulk, draws.rows)).size >= MIN_DRAWS:
        means.append(f"{'equilibrium' if draws.in_equilibrium else 'exact'} {known.mean():.3f}")
    with chart.explaining_missing_law("The value for large matrices"):
        means.append(f"large random matrices {exact.mean_gap_ratio(ensemble.system):.4f}")
    chart.sentences.insert(0, f"{'; '.join(means)}; independent points {INDEPENDENT_RATIO:.4f}.")
    ensemble.add_draws(chart, curve)
    chart.add("Poisson", (r, 2 / (1 + r) ** 2), CONTRAST)
    return chart.view("smaller over larger of two adjacent gaps", spectra.RATIOS)


def _number_variance(ensemble: _Ensemble) -> View:
    d, draws, known = ensemble.system.d, ensemble.draws, None
    measured = spectra.model_variance(ensemble.levels(ensemble.rows), d)
    if isinstance(draws, Draws) and (
        curve := spectra.model_variance(ensemble.levels(draws.rows), d)
    ):
        known = draws.name, curve
    beta = ensemble.system.beta if ensemble.laws.has_universal_gaps else None
    paths, scheme = len(ensemble.rows), ensemble.scenario.scheme
    return spectra.number_variance(measured, known, beta, ensemble.own.variance, d, paths, scheme)


@functools.lru_cache(maxsize=64)
def _tracy_widom(beta: float) -> Curve:
    try:
        low, high = exact.tracy_widom_ppf([1e-4, 1 - 1e-4], beta)
    except InputError:
        raise exact.NoExactLaw("gamma", "β from 0.001 to 10¹²") from None
    s = np.linspace(low, high, 161)
    return s, exact.tracy_widom_density(s, beta)


def _outermost(ensemble: _Ensemble, column: int, word: str) -> View:
    def statistic(rows: Floats) -> Floats:
        return (np.sort(ensemble.gaps(rows)) if ensemble.is_ring else rows)[:, [column]]

    domain, mean_gap = ensemble.system.family.domain, 2 * np.pi / ensemble.system.d
    if ensemble.is_ring:
        domain = (mean_gap, 2 * np.pi) if column else (0.0, mean_gap)
    chart = ensemble.chart(statistic, domain)
    ensemble.add_draws(chart, lambda rows: smooth(statistic(rows), *domain))
    if ensemble.is_ring:
        return chart.view(f"{word} gap")  # no particle on a ring is outermost
    if column == -1:
        with chart.explaining_missing_law("Tracy–Widom"):
            edge = ensemble.laws.soft_edge(ensemble.scenario.T)
            s, density = _tracy_widom(ensemble.system.beta or 0.0)
            words = (
                f"Dashed: the limit for large d, which comes slowly. Its 0 is at the upper edge, "
                f"{edge.position:.4g}, and its unit is {edge.unit:.3g}."
            )
            curve = edge.position + edge.unit * s, density / edge.unit
            chart.add("Tracy–Widom", curve, LIMIT, words)
    return chart.view(f"position of the {word} particle")


def _moment(ensemble: _Ensemble) -> View:
    T = ensemble.scenario.T
    try:
        moment = ensemble.laws.moments()[0]
        mean = float(moment.mean(np.array(T)))
    except exact.NoExactLaw as no_law:
        return empty("No exact mean for this model"), f"It needs {no_law.needs}."
    chart, name = ensemble.chart(moment.of, _POSITIVE), moment.name
    mark, label = mean, "Exact mean"
    if not (values := chart.values).any() or not mean:
        return empty(f"{name} is 0, or beyond the range of numbers"), ""
    words = f"{name} sums over the particles X. Its exact mean is {mean:.5g}."
    if moment.heavy_tailed:
        chart = ensemble.chart(lambda rows: np.log(moment.of(rows)))
        words += " Rare paths carry it, so a sample's mean is usually too low."
        name, mark, label = f"ln {name}", math.log(mean), "ln of the exact mean"
    elif values.size >= 30:
        with np.errstate(all="ignore"):
            error = 1.96 * values.std(ddof=1) / math.sqrt(values.size)
        words += f" Measured: {values.mean():.5g} ± {error:.2g} (95%)."
    chart.sentences.append(words)
    with suppress(exact.NoExactLaw):
        # A χ² law's peak is about 0.4 over its spread, and its upper tail is the longer.
        spread = 0.4 / float(moment.density(T, np.array(mean)))
        ends = max(mean - 5 * spread, 0), mean + 9 * spread
        chart.add("Non-central χ²", _tabulated(lambda x: moment.density(T, x), *ends), EXACT)
    low, high = chart.span()
    room = (high - low) / 20
    low, high = mark - room if mark < low else low, mark + room if mark > high else high
    figure, caption = chart.view(name, (low, high))
    line = {"type": "line", "x0": mark, "x1": mark, "yref": "paper", "y0": 0, "y1": 1}
    style = {"line": {"color": INK, "width": 1}, "name": label, "showlegend": True}
    figure["layout"]["shapes"] = [line | style]
    return figure, caption


_BUILDERS: dict[str, Callable[[_Ensemble], View]] = {
    "positions": _positions,
    "spacings": _spacings,
    "gap-ratio": _gap_ratios,
    "number-variance": _number_variance,
    "largest": lambda ensemble: _outermost(ensemble, -1, "largest"),
    "smallest": lambda ensemble: _outermost(ensemble, 0, "smallest"),
    "moment": _moment,
}
