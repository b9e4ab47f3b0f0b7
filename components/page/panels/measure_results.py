"""A sweep's finished paths as figures, words and a CSV file."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ncps_core import Diagnostic, Estimate, Measurement
from ncps_core._dashboard import (
    WeakError,
    counted,
    csv_text,
    estimate_rows,
    measurement_of,
    remarks,
    remedy_of,
    rows_of,
    weak_error,
)

from ...figures import measure as figures
from ...figures.state_space import gap_name, walls
from ...figures.style import Floats, scheme_title
from ...pictures.caption import as_text
from .declaration import Answer
from .measure_settings import AXES, STEP, TIME, Point, Sweep
from .notices import for_page

MEAN, ERRORS = "measure-mean", "measure-errors"
_SYMBOLS = {"family": "family", "d": "d", "gamma": "γ", "sigma": "σ", "drift": "b", "x0": "x₀"}
_LONGEST_VALUE, _MOST_LISTED = 120, 4
_FLAGGED = "A red ring flags a point whose interval may not hold: a warning says why."
_OF_SAMPLING = ("heavy-tail", "few-paths")


def _joined(estimates: Sequence[Estimate]) -> Estimate:
    """One scheme's points, side by side as if they were times."""
    exact = np.concatenate([e.times * np.nan if e.exact is None else e.exact for e in estimates])
    names = ("times", "mean", "interval", "step_error", "flagged")
    return Estimate(
        **{name: np.concatenate([getattr(each, name) for each in estimates]) for name in names},
        exact=None if np.isnan(exact).all() else exact,
        values=np.concatenate([each.values for each in estimates], axis=1),
    )


class Results:
    def __init__(self, sweep: Sweep, batches: Sequence[bytes]) -> None:
        self.sweep, self.axis = sweep, AXES[sweep.against]
        self.found = [
            (point, measurement_of(point.plan, own))
            for point, own in zip(sweep.points, sweep.plan.split(batches), strict=True)
        ]
        self.shown = self.found[:-1] if sweep.has_reference else self.found
        self.reference = self.found[-1][1][sweep.quantity] if sweep.has_reference else None
        self.curves = {
            name: _joined([m[sweep.quantity] for point, m in self.shown if point.scheme == name])
            for name in sweep.schemes
        }
        first = self.shown[:: len(sweep.schemes)]
        self.x = np.concatenate([self._places(*each) for each in first])

    def _places(self, point: Point, measurement: Measurement) -> Floats:
        """The time or the step that was taken, which may differ from the one asked for."""
        if self.sweep.against == TIME:
            return measurement.times
        return np.array([measurement.dt if self.sweep.against == STEP else point.value], float)

    def answer(self, attempt: Callable[[dict[str, str]], object]) -> Answer:
        sweep, is_weak = self.sweep, self.sweep.against == STEP
        across = figures.x_axis(self.axis.words, self.x, is_log=is_weak)
        (quantity,) = sweep.points[0].plan.quantities
        views = {MEAN: figures.means(self.x, self.curves, self.reference, across, quantity)}
        if is_weak:
            errors = {name: self._weak_error(name) for name in self.curves}
            against = "reference" if self.reference else "exact"
            views[ERRORS] = figures.weak_errors(self.x, errors, across, against)
        else:
            views[ERRORS] = figures.error_parts(self.x, self.curves, across)
        captions = {MEAN: self._mean_caption(), ERRORS: self._errors_caption()}
        doubts = {MEAN: " ".join(self._mean_doubts()), ERRORS: " ".join(self._errors_doubts())}
        said = [*self._diagnostics(attempt), *self._remarks()]
        notes, warnings = (
            [d["text"] for d in said if d["level"] == n] for n in ("info", "warning")
        )
        for name, view in views.items():
            facts = [self._parameters(), captions[name], *notes]
            view["caption"] = {
                "facts": facts,
                "warnings": [*filter(None, [doubts[name]]), *warnings],
            }
        return {
            "figures": views,
            "captions": captions,
            "doubts": doubts,
            "diagnostics": said,
            "csv": self._csv(),
        }

    def _csv(self) -> str:
        """That of `measure`, after a column for the parameter that it would lack."""
        key = self.sweep.against
        return csv_text(
            [
                row if key in row else {key: point.value} | row
                for point, measurement in self.found
                for row in rows_of(measurement)
            ]
        )

    def _parameters(self) -> str:
        sweep, (_, first) = self.sweep, self.found[0]
        texts = {key: sweep.scenario.fields[key] for key in _SYMBOLS}
        words = {
            _SYMBOLS[key]: _shortened(text) if isinstance(text, str) else "a table from a file"
            for key, text in texts.items()
        }
        words |= {"T": f"{sweep.scenario.T:.6g}", "Δ": f"{first.dt:.6g}", "seed": str(first.seed)}
        words.pop("γ" if sweep.against == "beta" else self.axis.symbol, None)
        return f"The mean of {sweep.quantity}, on {counted(first.paths, 'path')}: {as_text(words)}."

    def _mean_caption(self) -> str:
        sweep, estimate = self.sweep, self.curves[self.sweep.schemes[0]]
        words = [] if sweep.against == TIME else [f"At T = {sweep.scenario.T:.6g}."]
        if sweep.against == TIME and len(self.curves) == 1 and np.isfinite(estimate.mean[-1]):
            t, mean, interval, *_ = estimate_rows(estimate)[-1]
            words.append(f"At t = {t}: {mean} ({interval}).")
        if sweep.against == "beta":
            words.append("Each β sets γ = βσ²/2 for all pairs.")
        elif sweep.against in ("gamma", "sigma"):
            words.append(f"Each value replaces the form's {self.axis.symbol}.")
        family, (quantity,) = sweep.scenario.system.family, sweep.points[0].plan.quantities
        if "min_gap" in quantity.variables and walls(family):
            words.append(f"min_gap is the smallest {gap_name(family)}, and that to a wall counts.")
        words.append("The band is a 95% interval, for sampling and the step together.")
        if estimate.exact is None:
            words.append("No exact mean is known.")
        hidden = figures.off_scale(self.curves)
        if any(
            (e.flagged & np.isfinite(e.mean) & ~hidden[name]).any()
            for name, e in self.curves.items()
        ):
            words.append(_FLAGGED)
        return " ".join(words)

    def _errors_caption(self) -> str:
        if self.sweep.against != STEP:
            return (
                "More paths shrink the sampling error, and a smaller Δ the step's, which is a "
                "bound from finer reruns. An error that is 0, or not finite, is not drawn."
            )
        start = "The distance from the exact mean."
        if self.reference:
            start = (
                f"No exact mean is known, so the reference is {self.found[-1][0].scheme} at "
                f"Δ = {self.found[-1][1].dt:.3g} on the same noise. Its own step error, up to "
                f"{self.reference.step_error[0]:.2g}, is in the bars."
                if np.isfinite(self.reference.step_error[0])
                else "We cannot tell: no exact mean is known, and the reference has no bound."
            )
        return f"{start} At a ▽ we cannot tell the error from 0, and it is at most that high."

    def _mean_doubts(self) -> Iterator[str]:
        hidden = figures.off_scale(self.curves)
        for name, curve in self.curves.items():
            is_missing, is_bounded = np.isnan(curve.mean), np.isfinite(curve.interval).all(axis=1)
            for where, words in (
                (is_missing, "has no finite mean at {} (dotted)."),
                (hidden[name], "is flagged and off the scale at {}: see the CSV."),
                (~(is_bounded | is_missing | hidden[name]), "has no finite interval at {}."),
            ):
                if where.any():
                    yield f"{scheme_title(name)} {words.format(self._at(self.x[where]))}"

    def _errors_doubts(self) -> Iterator[str]:
        if self.sweep.against != STEP:
            if any(each.flagged.any() for each in self.curves.values()):
                yield "At a flagged point, the errors may be larger than this."
            return
        if self.reference and self.reference.flagged.any():
            yield "The reference is flagged, so the true errors may differ from these."
        for name, curve in self.curves.items():
            if (is_rough := self._is_rough(name) & np.isfinite(curve.mean)).any():
                where = self._at(self.x[is_rough])
                yield f"{scheme_title(name)} rests on a few paths at {where}, so we cannot tell."
            if (missing := np.isnan(curve.mean)).any():
                yield f"{scheme_title(name)} has no mean at {self._at(self.x[missing])}."

    def _is_rough(self, scheme: str) -> NDArray[np.bool_]:
        """For each value, whether even the sampling error is in doubt."""
        own = [found.diagnostics for point, found in self.shown if point.scheme == scheme]
        return np.array([any(each.code in _OF_SAMPLING for each in said) for said in own])

    def _weak_error(self, scheme: str) -> WeakError:
        error = weak_error(self.curves[scheme], self.reference)
        return error._replace(size=np.where(self._is_rough(scheme), np.nan, error.size))

    def _at(self, x: Floats) -> str:
        symbol = self.axis.symbol
        if x.size == self.x.size > 1:
            return f"every {symbol}"
        if x.size > _MOST_LISTED:
            return f"{x.size} values of {symbol} from {x.min():.4g} to {x.max():.4g}"
        return f"{symbol} = {', '.join(f'{value:.4g}' for value in x)}"

    def _diagnostics(self, attempt: Callable[[dict[str, str]], object]) -> Iterator[Answer]:
        """One for each scheme and code, in the words of the point that needs the finest step."""
        every = [
            (self._name(n), each.code, float(self._places(point, measurement)[0]), each)
            for n, (point, measurement) in enumerate(self.found)
            for each in measurement.diagnostics
        ]
        every.sort(key=lambda entry: entry[:2])
        for (name, _), group in groupby(every, key=lambda entry: entry[:2]):
            own: dict[float, Diagnostic] = {place: each for *_, place, each in group}
            worst = max(own, key=lambda place: remedy_of(own[place]).halvings)
            said: Answer = for_page(
                own[worst], self.sweep.scenario, None if self.sweep.against == STEP else attempt
            )
            # The form's scheme is not this tab's, so a button that sets it would do nothing.
            said["ways"] = [way for way in said["ways"] if "dt" in way["fields"]]
            if self.sweep.against != TIME:
                name += f" at {self._at(np.array([*own]))}"
            if len({each.text for each in own.values()}) > 1:
                name += f". For example, at {self.axis.symbol} = {worst:.4g}"
            yield said | {"text": f"{name}: {said['text']}", "concern": "Flagged"}

    def _name(self, n: int) -> str:
        return scheme_title(self.found[n][0].scheme) if n < len(self.shown) else "The reference"

    def _remarks(self) -> Iterator[Answer]:
        sweep = self.sweep
        texts = [sweep.left_out]
        if clauses := remarks(sweep.quantity, True):
            texts.append(f"In the quantity: {'; '.join(clauses)}.")
        if sweep.scenario.milstein:
            texts.append("This tab leaves out the Milstein term.")
        plans = [point.plan for point in sweep.points]
        if all(plan.setup.wants_touches and plan.never_touches for plan in plans):
            texts.append(
                "These particles provably never touch, so the chance is exactly 0. "
                "Only below β = 1 can noise close a gap between two of them."
            )
        for text in filter(None, texts):
            yield {"code": "measure", "level": "info", "text": text, "concern": "", "ways": []}


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 1]}…"
