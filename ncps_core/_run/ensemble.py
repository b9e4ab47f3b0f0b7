"""The final positions of many paths, in batches."""

import threading
from collections.abc import Sequence

import numpy as np

from .._diagnostics.accuracy import Accuracy, accuracy_of, other_notes
from .._diagnostics.diagnostic import Diagnostic
from .._diagnostics.error_estimate import EVER_CHECKED, checked_paths, overall_error
from .._diagnostics.findings import FINDINGS, Findings
from .._diagnostics.of_run import diagnose
from .._kernels.runtime.jit import Floats
from .._model.grid import Grid
from .._model.start import check_start
from .._model.system import ParticleSystem, coefficients
from .._progress import Report
from .._scenario.scenario import Scenario
from .._stepping.cost import start_cost, step_cost
from .._stepping.setup import Setup
from ..schemes._fitting import fitted
from ..schemes._lookup import find_scheme
from .batches import batch_key, cut
from .request import Request, compute

_LARGEST_BATCH = 512


class EnsemblePlan:
    """The paths that `simulate` gives for `system`, `T`, `dt`, `scheme`, `seed` and `milstein`.

    They are computed in batches, and only their positions at T are kept.

    Example:
        >>> from ncps_core import ParticleSystem
        >>> from ncps_core.frontend import EnsemblePlan
        >>> plan = EnsemblePlan(ParticleSystem([0, 1]), 1.0, 0.01, "semi-implicit", 0, False)
        >>> results = [plan.run(batch) for batch in plan.batches(100)]
        >>> plan.positions(results).shape
        (100, 2)
    """

    def __init__(
        self, system: ParticleSystem, T: float, dt: float, scheme: str, seed: int, milstein: bool
    ) -> None:
        method = fitted(find_scheme(scheme), coefficients(system))
        self.system, self._dt, self._seed = system, dt, seed
        check_start(coefficients(system))
        self._setup = Setup(system, method, Grid.covering(T, dt), milstein)
        self._settings = {"T": T, "dt": dt, "scheme": scheme, "seed": seed, "milstein": milstein}
        self._record = np.dtype([("x", "<f8", system.d), ("findings", FINDINGS)])

    @property
    def seconds_a_path(self) -> float:
        """A rough forecast for one core."""
        steps = step_cost(self.system, self._setup.scheme) * self._setup.grid.steps
        return (start_cost(self.system) + steps) / 1e9

    @property
    def bytes_a_path(self) -> int:
        """The size of a batch's result, for each of its paths."""
        return self._record.itemsize

    def batches(self, paths: int) -> list[range]:
        """The path numbers of each batch. More `paths` extend the same list."""
        return cut(paths, self.system.d, self.seconds_a_path * 1e9, _LARGEST_BATCH)

    def key(self, batch: range) -> str:
        """A name for the result of `batch`, which changes with the model and with our code."""
        setup = self._setup
        return batch_key(
            self.system, setup.grid, setup.scheme.name, self._seed, setup.milstein, batch
        )

    def run(
        self, batch: range, stop: threading.Event | None = None, progress: Report | None = None
    ) -> bytes | None:
        """Compute `batch`, or return None once `stop` is set. `progress` gets each new share."""
        reported = 0.0

        def report(done: float) -> None:
            nonlocal reported
            if progress:
                progress(done - reported)
            reported = done

        request = Request(self._setup, self._seed, batch, EVER_CHECKED)
        _, ends, findings = compute(request, progress=report, cancel=stop)
        if stop is not None and stop.is_set():
            return None
        records = np.zeros(len(batch), self._record)
        records["x"], records["findings"] = ends, findings
        return records.tobytes()

    def positions(self, results: Sequence[bytes]) -> Floats:
        """The finished batches `results` as (paths, d). A path that diverged is NaN."""
        return np.array(np.frombuffer(b"".join(results), self._record)["x"])

    def diagnostics(self, results: Sequence[bytes]) -> tuple[Diagnostic, ...]:
        """What `simulate` says of the paths in `results`."""
        return diagnose(self._setup, self._findings(results), self._dt) if results else ()

    def accuracy(self, results: Sequence[bytes]) -> Accuracy:
        """The error estimate of the paths in `results`."""
        return accuracy_of(overall_error(self._findings(results)), self.diagnostics(results))

    def notes(self, results: Sequence[bytes]) -> tuple[str, ...]:
        """What else happened on the paths in `results`."""
        return other_notes(self.diagnostics(results))

    def _findings(self, results: Sequence[bytes]) -> Findings:
        found = np.frombuffer(b"".join(results), self._record)["findings"].copy()
        paths = found["path"].max(initial=-1) + 1
        found["checked"] = np.isin(found["path"], checked_paths(self._setup, paths))
        return found

    def _arguments(self) -> dict[str, object]:
        return dict(self._settings)


def ensemble_plan(scenario: Scenario) -> EnsemblePlan:
    """The `EnsemblePlan` for the first scheme of `scenario`.

    Example:
        >>> from ncps_core import Scenario
        >>> from ncps_core.frontend import ensemble_plan
        >>> ensemble_plan(Scenario.parse({"d": "3"})).batches(10)
        [range(0, 10)]
    """
    return EnsemblePlan(
        scenario.system, scenario.T, scenario.dt, scenario.scheme, scenario.seed, scenario.milstein
    )
