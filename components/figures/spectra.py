"""The number variance, and what the panels of gaps show of a user's own levels."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ncps_core import InputError, exact
from ncps_core._dashboard import (
    LEAST_LEVELS,
    Levels,
    Unfolding,
    estimated,
    may_pause,
    ratios,
    unfolded,
)

from .histogram import CONTRAST, EXACT, LIMIT, Histogram, Span, View, bars_of, line
from .smoothing import Curve
from .style import Floats, axis, colour, empty, layout

SPACINGS, RATIOS = (0.0, 3.5), (0.0, 1.0)
OWN = "Your levels"
CANNOT_UNFOLD = (
    "The model's particles cannot be unfolded: they are too few, or tie, or share no smooth "
    "density. More paths may help."
)
# Steps under 1, or a crystal's variance, which is 0 at each whole L, would be missed.
_LENGTHS = np.r_[np.arange(1, 12) / 4, np.arange(6, 21) / 2]
_MOST_VALUES = 100_000  # of a model, since its figures are made again at each poll
_LARGE_D = 10
_ROUGH = "has a hole or a deep dip. Unfolding is rough beside it, which can add to the variance."
_AT_A_HOLE = {
    "spacings": _ROUGH,
    "gap-ratio": "has a hole or a deep dip. A gap across it gives small ratios, lowering the mean.",
    "number-variance": _ROUGH,
}


@dataclass
class OwnLevels:
    """A histogram is its bars' centres and heights. What cannot be trusted is None."""

    summary: str
    doubts: list[str]
    ratios: Curve | None = None
    spacings: Curve | None = None
    variance: Curve | None = None
    sentences: dict[str, str] = field(default_factory=dict)  # by panel


def levels_words(shape: tuple[int, ...]) -> str:
    many = f"{shape[0]:,} spectra" if shape[1:] and shape[0] > 1 else "one spectrum"
    return f"{many} of {shape[-1]:,} levels"


def _beta_words(value: float, low: float, high: float) -> str:
    digits = max(1 - math.floor(math.log10(min(high - low, high, 10) or 1)), 0)
    upper = f"{high:.{digits}f}" if high < math.inf else "over 1,024"
    return f"β = {value:.{digits}f} (95%: {low:.{digits}f} to {upper})"


def hole_doubts(levels: Levels, whose: str = "The density") -> dict[str, str]:
    """By panel, if the levels lie in several bands."""
    return {name: f"{whose} {words}" for name, words in _AT_A_HOLE.items() if levels.has_hole}


def own_levels(values: Floats) -> OwnLevels:
    levels = Levels.on_line(np.atleast_2d(values))
    own = OwnLevels(f"{levels_words(values.shape).capitalize()}.", [])
    if values.size < LEAST_LEVELS:
        own.doubts = [f"These are too few. Give at least {LEAST_LEVELS}, and better 100 or more."]
        return own
    found = ratios(levels.bulk)
    if (found := found[np.isfinite(found)]).size:
        own.ratios = bars_of(found, RATIOS)
    try:
        beta, own.doubts = estimated(levels)
        words = _beta_words(beta.value, *beta.interval)
        own.summary += f" From the gap ratios, {words}."
        said = [f"mean {beta.mean_ratio:.4f}, so {words}.", *own.doubts]
    except InputError as error:
        own.doubts.append(str(error))
        said = ["no β.", str(error)]
    own.sentences["gap-ratio"] = f"{OWN}: {' '.join(said)}"
    try:
        unfolding = unfolded(levels)
    except InputError as error:
        own.doubts = list(dict.fromkeys([*own.doubts, str(error)]))
        words = f"{OWN} are not shown. {error}"
        own.sentences |= {"spacings": words, "number-variance": words}
        return own
    own.spacings = bars_of(np.diff(unfolding.bulk).ravel(), SPACINGS)
    own.variance = _variance(unfolding)
    # A saved picture has only its own caption, and there the model's β could be taken for theirs.
    words = " ".join([f"{OWN}:", own.summary, *own.doubts])
    own.sentences |= {"spacings": words, "number-variance": words}
    if unfolding.longest < _LENGTHS[-1]:
        limit = f"Trust them only up to L = {unfolding.longest:g}."
        own.sentences["number-variance"] += f" {limit} {unfolding.why_no_longer}"
    for name, words in hole_doubts(levels, "The density of your levels").items():
        own.sentences[name] = f"{own.sentences[name]} {words}"
    return own


def own_colour(scheme: str) -> str:
    return next(css for n in (2, 0) if (css := f"var(--series-{n})") != colour(scheme))


def add_own(chart: Histogram, bars: Curve | None, scheme: str) -> None:
    if bars:
        chart.outlines.append((OWN, bars, own_colour(scheme)))


def _variance(unfolding: Unfolding, longest: float = math.inf) -> Curve:
    lengths, variances = _LENGTHS[min(unfolding.longest, longest) >= _LENGTHS], []
    for length in lengths:
        may_pause()
        variances.append(max(unfolding.number_variance(length), 0.0))
    return lengths, np.array(variances)


def model_variance(levels: Levels, d: int) -> Curve | None:
    """Up to L = d/4: a longer window feels that the number of particles is fixed."""
    try:
        first = Levels(levels.rows[: _MOST_VALUES // d or 1], levels.edge)
        return _variance(unfolded(first), d / 4)
    except InputError:
        return None


def _points(name: str, curve: Curve, css_colour: str, symbol: str) -> dict[str, Any]:
    marker = {"color": css_colour, "size": 7, "symbol": symbol}
    return line(name, curve, EXACT) | {"mode": "markers", "marker": marker}


def number_variance(
    measured: Curve | None,
    known: tuple[str, Curve] | None,
    beta: float | None,
    own: Curve | None,
    d: int,
    paths: int,
    scheme: str,
) -> View:
    """`known` is from exact draws. `beta` is that of the matrices which the model tends to."""
    points, sentences = [], []
    if measured:
        points.append(_points("Measured", measured, colour(scheme), "circle"))
        used = _MOST_VALUES // d or 1
        first = f", from the first {used:,} paths" if used < paths else ""
        sentences.append(f"Measured up to L = {measured[0][-1]:g}{first}.")
    else:
        sentences.append(CANNOT_UNFOLD)
    if own:
        points.append(_points(OWN, own, own_colour(scheme), "diamond-open"))
    if not (curves := [curve for curve in (measured, own) if curve]):
        return empty("No number variance"), " ".join(sentences)
    longest = max(float(lengths[-1]) for lengths, _ in curves)
    lines, L = [], np.linspace(0, longest, 201)
    if known:
        lines.append(line(*known, EXACT))
        curves.append(known[1])
    if d >= _LARGE_D and (beta := round(beta or 0, 9)) in (1, 2, 4):
        curves.append((L, exact.number_variance(L, beta)))
        lines.append(line(f"Large matrices, β = {beta:g}", curves[-1], LIMIT))
        sentences.append("Dashed: the limit for large d, long after the start. It grows as ln L.")
    elif beta:
        sentences.append(f"The curve of large matrices needs β = 1, 2 or 4, and d ≥ {_LARGE_D}.")
    lines.append(line("Poisson", (L[[0, -1]], L[[0, -1]]), CONTRAST))
    sentences.append("Independent points give L; exactly d of them give L(1 − L/d).")
    highest = max(float(variances.max()) for _, variances in curves)
    span: Span = 0, max(1.08 * highest, min(longest, 2.5 * highest))
    axes = {
        "xaxis": axis("window length L, in mean gaps", range=[0, 1.03 * longest]),
        "yaxis": axis("variance", range=list(span)),
    }
    return {"data": points + lines, "layout": layout(showlegend=True, **axes)}, " ".join(sentences)
