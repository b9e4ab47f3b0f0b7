"""What `measure` found."""

import csv
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _html
from .._diagnostics.diagnostic import Diagnostic, labelled, texts, warnings_first
from .._diagnostics.number_words import counted
from .._errors import MissingKey, nearest_name, quoted
from .._kernels.runtime.jit import Floats
from .._model.system import ParticleSystem
from .._model.words import system_words
from .._optional import optional_package
from .diagnose import diagnose
from .exact_means import exact_mean
from .plan import MeasurePlan
from .statistics import errors_of

_COLUMN_TYPES = {"quantity": "string", "scheme": "string", "paths": "int64", "flagged": "bool"}
_MOST_SHOWN_ROWS = 60


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """The mean of one quantity at each time, with its errors.

    Attributes:
        times: those of the steps that were measured, of shape (times,).
        mean: over the paths, of shape (times,). NaN where a path has no finite value.
        interval: 95% for the true mean, for sampling and the step together, of shape (times, 2).
        step_error: a bound on the step's bias, from reruns at a finer step, of shape (times,).
        exact: the true mean, of shape (times,), where a law gives it. Otherwise None.
        values: of each path, of shape (paths, times). NaN where it has diverged.
        flagged: of shape (times,): True where a warning says that the interval may not hold.

    Example:
        >>> from ncps_core import ParticleSystem, measure
        >>> squares = measure(ParticleSystem([-1, 0, 1]), "sum(x^2)", times=[0.5, 1])["sum(x^2)"]
        >>> print(squares.exact, squares.interval.round(1))
        [ 6.5 11. ] [[ 6.4  6.7]
         [10.6 11.2]]
    """

    times: Floats
    mean: Floats
    interval: Floats
    step_error: Floats
    exact: Floats | None
    values: Floats
    flagged: NDArray[np.bool_]

    def __repr__(self) -> str:
        others = f", and {counted(self.times.size - 1, 'other time')}" * (self.times.size > 1)
        t, mean, interval, *_ = table_rows(self)[-1]
        return f"<Estimate at t = {t}: {mean} ({interval}){others}>"


@dataclass(frozen=True, eq=False, repr=False)
class Measurement(Mapping[str, Estimate]):
    """What `measure` found: a mapping from each quantity's text or name to its `Estimate`.

    Attributes:
        times: those of the steps that were measured.
        paths: how many paths; fewer than asked for, if it was cancelled.
        dt: the step that was taken.
        scheme: the scheme's name.
        seed: of the noise.
        system: the model.
        diagnostics: what to distrust, warnings first. See `Diagnostic`.

    Example:
        >>> from ncps_core import ParticleSystem, measure
        >>> measure(ParticleSystem([-1, 0, 1]), ["max", "max > 2"], paths=100)
        <Measurement of max, max > 2: 1 time, 100 paths, Δ = 0.001>
    """

    times: Floats
    paths: int
    dt: float
    scheme: str
    seed: int
    system: ParticleSystem
    diagnostics: tuple[Diagnostic, ...]
    _estimates: Mapping[str, Estimate]

    @property
    def notes(self) -> tuple[str, ...]:
        """The text of each diagnostic."""
        return texts(self.diagnostics)

    def __getitem__(self, quantity: str) -> Estimate:
        if quantity not in self._estimates:
            raise MissingKey(
                "quantity",
                f"{quoted(quantity)} was not measured.{nearest_name(str(quantity), self)} "
                f"There are {', '.join(map(quoted, self))}.",
            )
        return self._estimates[quantity]

    def __iter__(self) -> Iterator[str]:
        return iter(self._estimates)

    def __len__(self) -> int:
        return len(self._estimates)

    def __repr__(self) -> str:
        sizes = f"{counted(self.times.size, 'time')}, {counted(self.paths, 'path')}"
        return f"<Measurement of {', '.join(self)}: {sizes}, Δ = {self.dt:.6g}>"

    def _repr_html_(self) -> str:
        every = math.ceil(self.times.size / _MOST_SHOWN_ROWS)
        shown = f" (one time in {every})" if every > 1 else ""
        tables = [
            _html.table(table_rows(each)[::-every][::-1], COLUMNS, name + shown)
            for name, each in self.items()
        ]
        notes = map(labelled, self.diagnostics)
        return _html.page(measurement_words(self), system_words(self.system), tables, notes)

    def to_csv(self) -> str:
        """The estimates as the text of a CSV file, at full precision.

        Returns:
            A header, and a row for each quantity and time. A missing value is an empty cell. A
            name that a spreadsheet would take for a formula, such as -min, gets an apostrophe.

        Example:
            >>> from ncps_core import ParticleSystem, measure
            >>> measure(ParticleSystem([0, 1]), "max", paths=100).to_csv().splitlines()[0]
            'quantity,t,mean,low,high,step_error,exact,flagged,paths,dt,scheme'
        """
        return csv_text(rows_of(self))

    def to_pandas(self) -> Any:
        """The table of `to_csv`. It needs pandas, which is not installed with ncps.

        Returns:
            A `pandas.DataFrame`, with a row for each quantity and time. A missing number is NaN.

        Example:
            >>> from ncps_core import ParticleSystem, measure
            >>> answer = measure(ParticleSystem([0, 1]), ["min", "max"], times=[0.5, 1], paths=100)
            >>> answer.to_pandas().pivot(index="t", columns="quantity", values="mean").shape
            (2, 2)
        """
        table = optional_package("pandas", "Measurement.to_pandas").DataFrame(rows_of(self))
        return table.astype({name: _COLUMN_TYPES.get(name, "float64") for name in table})


def measurement_of(plan: MeasurePlan, batches: Sequence[bytes]) -> Measurement:
    records, times = plan.records(batches), plan.setup.grid.times(plan.steps)
    errors = [errors_of(plan, records, n) for n in range(len(plan.quantities))]
    doubts = diagnose(plan, records, errors)
    flagged = np.zeros((len(errors), times.size), bool)
    for doubt in doubts:
        flagged |= doubt.where & (doubt.diagnostic.level == "warning")
    estimates = {
        quantity.name: Estimate(
            times=times,
            mean=own.mean,
            interval=own.interval,
            step_error=own.step_error,
            exact=exact_mean(plan, quantity.formula, times),
            values=records["values"][:, n].copy(),
            flagged=flagged[n],
        )
        for n, (quantity, own) in enumerate(zip(plan.quantities, errors, strict=True))
    }
    return Measurement(
        times=times,
        paths=len(records),
        dt=plan.setup.grid.dt,
        scheme=plan.setup.scheme.name,
        seed=plan.seed,
        system=plan.system,
        diagnostics=warnings_first(doubt.diagnostic for doubt in doubts),
        _estimates=estimates,
    )


def rows_of(measurement: Measurement) -> list[dict[str, object]]:
    run = {"paths": measurement.paths, "dt": measurement.dt, "scheme": measurement.scheme}
    return [
        {
            "quantity": name,
            "t": t,
            "mean": own.mean[n],
            "low": own.interval[n, 0],
            "high": own.interval[n, 1],
            "step_error": own.step_error[n],
            "exact": math.nan if own.exact is None else own.exact[n],
            "flagged": int(own.flagged[n]),
            **run,
        }
        for name, own in measurement.items()
        for n, t in enumerate(own.times)
    ]


def csv_text(rows: Sequence[Mapping[str, object]]) -> str:
    def cell(value: object) -> object:
        if isinstance(value, str):
            return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
        return None if value != value else value

    text = io.StringIO()
    cells = (map(cell, row.values()) for row in rows)
    csv.writer(text, lineterminator="\n").writerows([rows[0], *cells])
    return text.getvalue()


COLUMNS = ("t", "mean", "95% interval", "step error", "exact")


def table_rows(estimate: Estimate) -> list[list[str]]:
    """For each time, with the digits that its interval bears out."""
    rows = []
    for n, (t, mean, (low, high)) in enumerate(
        zip(estimate.times, estimate.mean, estimate.interval, strict=True)
    ):
        exact = "" if estimate.exact is None else _to_within(estimate.exact[n], high - low)
        if math.isnan(mean):
            rows.append([f"{t:.6g}", "none", "none", "", exact])
            continue
        interval = f"{_to_within(low, high - low)} to {_to_within(high, high - low)}"
        interval += ", flagged" if estimate.flagged[n] else ""
        step_error = f"{estimate.step_error[n]:.2g}"
        rows.append([f"{t:.6g}", _to_within(mean, high - low), interval, step_error, exact])
    return rows


def _to_within(value: float, width: float) -> str:
    """Rounded at the second digit of the half-width."""
    if not (0 < width < math.inf and 1e-4 < max(abs(value), width) < 1e9 and width > 1e-9):
        return f"{value:.6g}"
    return f"{value:z.{max(1 - math.floor(math.log10(width / 2)), 0)}f}"


def measurement_words(measurement: Measurement) -> str:
    return (
        f"{counted(measurement.paths, 'path')} of {measurement.scheme}, "
        f"Δ = {measurement.dt:.6g}, seed {measurement.seed}"
    )
