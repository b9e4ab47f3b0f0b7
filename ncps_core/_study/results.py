"""What a study found."""

import csv
import io
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _html
from .._diagnostics.diagnostic import Diagnostic, labelled
from .._diagnostics.number_words import counted
from .._errors import MissingKey, nearest_name
from .._kernels.runtime.jit import Floats
from .._model.system import ParticleSystem
from .._model.words import system_words
from .._optional import optional_package
from .._run.result import Run
from .scheme_result import SchemeResult
from .words import COLUMNS, order_words, reference_error_words, table_rows

# The columns that are not floats.
_COLUMN_TYPES = {
    "scheme": "string",
    "paths": "int64",
    "diverged": "int64",
    "near_reference": "bool",
    "dominated": "bool",
    "no_order_reason": "string",
}


@dataclass(frozen=True, eq=False, repr=False)
class Study(Mapping[str, SchemeResult]):
    """What `convergence_study` found: a mapping from each scheme's name to its `SchemeResult`.

    Attributes:
        dts: the steps that were used, of shape (dts,).
        paths: how many paths; fewer than asked for, if the study was cancelled.
        seed: of the noise.
        reference_dt: the step of the reference, which stands in for the true paths.
        reference_error: an estimate of its own strong error; infinite if it diverged or met a pole.
        notes: the text of each diagnostic.
        system: the model.
        T: the final time.
        milstein: whether the schemes had the Milstein term.
        diagnostics: what to distrust, warnings first. See `Diagnostic`.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study
        >>> study = convergence_study(ParticleSystem([-1, 0, 1]), dts=[1 / 4, 1 / 8], paths=20)
        >>> list(study), study.reference_dt == 1 / 8 / 16
        (['semi-discrete', 'tamed-euler'], True)
    """

    dts: Floats
    paths: int
    seed: int
    reference_dt: float
    reference_error: float
    notes: tuple[str, ...]
    _results: Mapping[str, SchemeResult]
    system: ParticleSystem | None = None
    T: float = math.nan
    milstein: bool = False
    diagnostics: tuple[Diagnostic, ...] = ()

    def __getitem__(self, scheme: str) -> SchemeResult:
        if scheme not in self._results:
            raise MissingKey(
                "scheme",
                f"This study has no {scheme!r}.{nearest_name(str(scheme), self)} "
                f"It has {', '.join(self)}.",
            )
        return self._results[scheme]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        sizes = f"{counted(self.dts.size, 'step')}, {counted(self.paths, 'path')}"
        return f"<Study of {', '.join(self)}: {sizes}>"

    def _repr_html_(self) -> str:
        tables = [
            _html.table(table_rows(result), COLUMNS, f"{name}: {order_words(result)}")
            for name, result in self.items()
        ]
        title = (
            f"Study against a reference at Δ = {self.reference_dt:.4g}, whose own error is "
            f"{reference_error_words(self.reference_error)}"
        )
        return _html.page(title, study_words(self), tables, map(labelled, self.diagnostics))

    def to_csv(self) -> str:
        """The study as the text of a CSV file, at full precision.

        Returns:
            A header, and a row for each scheme and step. A missing value is an empty cell.

        Example:
            >>> from ncps_core import ParticleSystem, convergence_study
            >>> study = convergence_study(ParticleSystem([-1, 0, 1]), dts=[1 / 4, 1 / 8], paths=20)
            >>> study.to_csv().split(",")[:6]
            ['scheme', 'dt', 'paths', 'error', 'error_low', 'error_high']
        """
        rows = self._rows()
        text = io.StringIO()
        writer = csv.DictWriter(text, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()

    def to_pandas(self) -> Any:
        """The table of `to_csv`. It needs pandas, which is not installed with ncps.

        Returns:
            A `pandas.DataFrame`, with a row for each scheme and step. Counts are integers, flags
            are booleans, and a missing number is NaN.

        Example:
            >>> from ncps_core import ParticleSystem, convergence_study
            >>> study = convergence_study(ParticleSystem([-1, 0, 1]), dts=[1 / 4, 1 / 8], paths=20)
            >>> study.to_pandas().pivot(index="dt", columns="scheme", values="error").shape
            (2, 2)
        """
        table = optional_package("pandas", "Study.to_pandas").DataFrame(self._rows())
        return table.astype({name: _COLUMN_TYPES.get(name, "float64") for name in table})

    def _rows(self) -> list[dict[str, object]]:
        return [self._row(result, n) for result in self.values() for n in range(self.dts.size)]

    def _row(self, result: SchemeResult, n: int) -> dict[str, object]:
        row: dict[str, object] = {"scheme": result.scheme, "dt": self.dts[n], "paths": self.paths}
        order = None if result.order is None else np.full(n + 1, result.order)
        order_interval = result.order_interval and np.tile(result.order_interval, (n + 1, 1))
        for name, values, intervals in (
            ("error", result.errors, result.error_intervals),
            ("order", order, order_interval),
            ("crossed", result.crossed_fraction, result.crossed_intervals),
            ("bias", result.bias, result.bias_intervals),
        ):
            low, high = (None, None) if intervals is None else intervals[n]
            row[name] = None if values is None else values[n]
            row[f"{name}_low"], row[f"{name}_high"] = low, high
        return row | {
            "diverged": result.diverged[n],
            "seconds_per_path": result.seconds[n],
            "near_reference": int(result.near_reference[n]),
            "dominated": int(result.dominated[n]),
            "reference_dt": self.reference_dt,
            "reference_error": self.reference_error,
            "no_order_reason": result.no_order_reason,
        }


# The files that the dashboard's package can draw.
PICTURES = {Run: ("html", "gif", "png", "svg", "pdf"), Study: ("html", "png", "svg", "pdf")}


def study_words(study: Study) -> dict[str, str]:
    """The parameters of `study` and of its system, as text by symbol.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study, frontend
        >>> frontend.study_words(convergence_study(ParticleSystem([0, 1]), paths=20))["paths"]
        '20'
    """
    model = system_words(study.system) if study.system else {}
    asked = {"T": f"{study.T:.12g}", "seed": str(study.seed), "paths": f"{study.paths:,}"}
    return model | asked | ({"milstein": "1"} if study.milstein else {})
