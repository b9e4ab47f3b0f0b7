"""What is drawn of some runs. The figure, the GIF and the player all draw from this."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ncps_core import Diagnostic, InputError, Run
from ncps_core._dashboard import error_words, run_words, whole_number
from ncps_core.families import Family

from ..figures import state_space
from ..figures.style import Floats, colour, scheme_title
from .caption import Caption, as_text, caption_of, in_common, system_of

_MAX_PARTICLES = 1000  # more than a picture has rows
_MAX_POSITION = 1e300  # the length of an axis must be a number too


@dataclass(frozen=True, eq=False)
class Track:
    """One path of one run, as far as it went."""

    title: str
    colour: str
    t: Floats  # (frames,)
    x: Floats  # (frames, particles), not wrapped
    particles: NDArray[np.int64]  # counted from 1
    crossing: tuple[float, float] | None  # the time and the place of the first
    stopped: bool

    @property
    def width(self) -> float:
        """Of its lines, in pixels."""
        return 1.6 if self.particles.size <= 12 else 1.1 if self.particles.size <= 60 else 0.8


@dataclass(frozen=True, eq=False)
class Scene:
    tracks: list[Track]
    walls: list[float]
    family: Family  # the first run's
    times: tuple[float, float]
    positions: tuple[float, float]
    caption: Caption


def scene_of(runs: Sequence[Run], path: int, max_points: int) -> Scene:
    path = whole_number("path", path, 0, min(len(run.x) for run in runs) - 1)
    family = system_of(runs[0]).family
    if any(system_of(run).family.is_ring != family.is_ring for run in runs):
        raise InputError(
            "result", "Angles and positions cannot share an axis. Plot each run alone."
        )
    every = [run_words(run) for run in runs]
    common = in_common(every)
    own = [as_text({key: text for key, text in one.items() if key not in common}) for one in every]
    (titles, titled_by_settings), colours = _titles(runs, own), _colours(runs)
    tracks = [
        _track(run, path, max_points // len(runs), *style)
        for run, *style in zip(runs, titles, colours, strict=True)
    ]
    walls = sorted({wall for run in runs for wall in state_space.walls(system_of(run).family)})
    low, high = (-math.pi, math.pi) if family.is_ring else _extent(tracks, walls)
    many = max(len(run.x) for run in runs)
    facts = [as_text(common) + (f", path {path} of {many:,}." if many > 1 else ".")]
    for run, track, differing in zip(runs, tracks, own, strict=True):
        words = _remarks(run, path, track)
        if differing and not titled_by_settings:
            words.insert(0, differing)
        if not family.is_ring and ((track.x < low) | (track.x > high)).any():
            words.append("leaves the picture")
        facts.append(f"{track.title}: {'; '.join(words)}.")
    times = min(float(run.t.min()) for run in runs), max(float(run.t.max()) for run in runs)
    if all(track.stopped for track in tracks):
        end = max(float(track.t[-1]) for track in tracks)
        times = times[0], end + (end - times[0]) / 50
    caption = caption_of(facts, _diagnostics(runs, titles))
    return Scene(tracks, walls, family, _nonempty(*times), (low, high), caption)


def _diagnostics(runs: Sequence[Run], titles: list[str]) -> list[tuple[Diagnostic, str]]:
    """A diagnostic names only its scheme. Where runs share one, it needs its run's title."""
    is_unclear = len({run.scheme for run in runs}) < len(runs)
    common = set.intersection(*(set(run.diagnostics) for run in runs))
    return [
        (each, f"{title}: {each.text}" if is_unclear and each not in common else each.text)
        for run, title in zip(runs, titles, strict=True)
        for each in run.diagnostics
    ]


def _in_order(run: Run, path: int) -> tuple[Floats, Floats]:
    """A run may have been asked for its times in any order, or for one twice."""
    t, frames = np.unique(run.t, return_index=True)
    return t, run.x[path] if np.array_equal(t, run.t) else run.x[path, frames]


def _titles(runs: Sequence[Run], own: list[str]) -> tuple[list[str], bool]:
    """By scheme, and if need be by settings or order; and whether they give the settings."""
    titles = [scheme_title(run.scheme) for run in runs]
    by_settings = len(set(titles)) < len(runs) and all(0 < len(words) < 30 for words in own)
    if by_settings:
        titles = [f"{title}, {words}" for title, words in zip(titles, own, strict=True)]
    if len(set(titles)) < len(runs):
        titles = [f"{title} ({n})" for n, title in enumerate(titles, 1)]
    return titles, by_settings


def _colours(runs: Sequence[Run]) -> list[str]:
    names = [run.scheme for run in runs]
    names = [f"{name} {n}" if name in names[:n] else name for n, name in enumerate(names)]
    return [colour(name, names) for name in names]


def _even_indices(count: int, most: int) -> NDArray[np.int64]:
    return np.linspace(0, count - 1, min(count, max(most, 2))).round().astype(np.int64)


def _track(run: Run, path: int, max_points: int, title: str, css_colour: str) -> Track:
    (t, x), stop = _in_order(run, path), _stop_time(run, path)
    is_stopped = stop is not None and t[0] <= stop <= t[-1]
    if stop is not None:
        # The first frame after the stop holds the positions at the stop.
        t = np.minimum(t[: np.searchsorted(t, stop) + 1], max(stop, t[0]))
    particles = _even_indices(x.shape[1], _MAX_PARTICLES)
    frames = _even_indices(t.size, max_points // particles.size)
    shown = x[np.ix_(frames, particles)]
    shown = np.where(np.isfinite(shown), shown.clip(-_MAX_POSITION, _MAX_POSITION), np.nan)
    crossing = _crossing(run, path, t[frames], x[frames])
    return Track(title, css_colour, t[frames], shown, particles + 1, crossing, bool(is_stopped))


def _stop_time(run: Run, path: int) -> float | None:
    stop = float(run.stop_time[path]) if run.stop_time.size else math.nan
    return None if math.isnan(stop) else stop


def _crossing(run: Run, path: int, t: Floats, x: Floats) -> tuple[float, float] | None:
    """Placed on the lines as they are drawn, for the step itself may not have been saved."""
    when, (lower, upper) = float(run.first_crossing_time[path]), run.first_crossing_pair[path]
    if not t[0] <= when <= t[-1]:
        return None
    family, d = system_of(run).family, run.x.shape[2]
    if lower == 0 or upper > d:
        return when, family.domain[1 if lower else 0]
    with np.errstate(all="ignore"):
        pair = x[:, lower - 1], x[:, upper - 1]
        turn = 2 * math.pi if upper < lower else 0  # the pair that closes the ring
        place = float(np.interp(when, t, (pair[0] + pair[1] + turn) / 2))
    return (when, place) if math.isfinite(place) else None


def _remarks(run: Run, path: int, track: Track) -> list[str]:
    error, crossings = run.error_estimate, int(run.crossings[path])
    remarks = [f"{'error' if error is None else 'estimated error'} {error_words(error)}"]
    if crossings:
        first = f"at t = {run.first_crossing_time[path]:.4g}"
        remarks.append(
            f"the order changed in {crossings:,} steps, first {first}"
            if crossings > 1
            else f"the order changed once, {first}"
        )
    if run.diverged[path]:
        remarks.append("diverged")
    if (stop := _stop_time(run, path)) is not None:
        remarks.append(f"stopped at t = {stop:.6g}")
    if track.particles.size < run.x.shape[2]:
        remarks.append(f"{track.particles.size:,} of the particles are drawn, evenly by rank")
    if track.t.size < np.count_nonzero(np.unique(run.t) <= track.t[-1]):
        remarks.append(f"{track.t.size:,} of the frames are drawn")
    return remarks


def _extent(tracks: list[Track], walls: list[float]) -> tuple[float, float]:
    """One wild jump of a later run must not flatten the first."""
    ends = [track.x[np.isfinite(track.x)] for track in tracks]
    spans = [(float(x.min()), float(x.max())) for x in ends if x.size] or [(0.0, 0.0)]
    low, high = spans[0]
    reach = 3 * (high - low) or math.inf
    low = min([max(min(span[0] for span in spans), low - reach), *walls])
    high = max([min(max(span[1] for span in spans), high + reach), *walls])
    low, high = _nonempty(low, high)
    return low - (high - low) / 20, high + (high - low) / 20


def _nonempty(low: float, high: float) -> tuple[float, float]:
    half = 0.0 if high > low else max(0.5, 1e-6 * abs(low))
    return low - half, high + half
