"""The final positions of many paths, in batches."""

import math
import threading
from collections.abc import Sequence

import numpy as np

from .._diagnostics.accuracy import Accuracy, accuracy, checked_lanes
from .._diagnostics.findings import FINDINGS, Findings
from .._diagnostics.wording import scheme_notes
from .._kernels.runtime.jit import Floats
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients
from .._progress import Report
from .._scenario.scenario import Scenario
from .._stepping.stepper import Stepper, lanes_for, step_cost
from ..schemes._fitting import fitted
from ..schemes._lookup import find_scheme
from .batches import batch_key, cut

_SLICE_NANOSECONDS = 5e7
_LARGEST_BATCH = 512


class EnsemblePlan:
    """The same paths as `simulate` gives for these arguments, at the time T only."""

    def __init__(
        self, system: ParticleSystem, T: float, dt: float, scheme: str, seed: int, milstein: bool
    ) -> None:
        self.system, self._grid = system, Grid.covering(T, dt)
        self._scheme = fitted(find_scheme(scheme), coefficients(system))
        self._settings = {"T": T, "dt": dt, "scheme": scheme, "seed": seed, "milstein": milstein}
        self._seed, self._milstein = seed, milstein
        self._record = np.dtype([("x", "<f8", system.d), ("findings", FINDINGS)])

    @property
    def seconds_a_path(self) -> float:
        return step_cost(self.system, self._scheme) * self._grid.steps / 1e9

    def batches(self, paths: int) -> list[range]:
        return cut(paths, self.system.d, self.seconds_a_path * 1e9, _LARGEST_BATCH)

    def key(self, batch: range) -> str:
        return batch_key(
            self.system, self._grid, self._scheme.name, self._seed, self._milstein, batch
        )

    @property
    def bytes_a_path(self) -> int:
        return self._record.itemsize

    def run(
        self, batch: range, stop: threading.Event | None = None, progress: Report | None = None
    ) -> bytes | None:
        system, steps, lanes = self.system, self._grid.steps, lanes_for(self.system)
        at_once = math.ceil(_SLICE_NANOSECONDS / (step_cost(system, self._scheme) * lanes))
        records = np.zeros(len(batch), self._record)
        for first in range(0, len(batch), lanes):
            paths = batch[first : first + lanes]
            stepper = Stepper(
                system,
                self._scheme,
                self._grid,
                self._seed,
                paths,
                self._milstein,
                checked=checked_lanes(paths),
            )
            while stepper.step < steps:
                if stop is not None and stop.is_set():
                    return None
                stepper.advance(min(stepper.step + at_once, steps))
            own = records[first : first + lanes]
            own["x"], own["findings"] = stepper.positions.T, stepper.findings()
            if progress:
                progress(len(paths) / len(batch))
        return records.tobytes()

    def positions(self, results: Sequence[bytes]) -> Floats:
        """Finished batches as (paths, d). A path that diverged is NaN."""
        return np.array(np.frombuffer(b"".join(results), self._record)["x"])

    def accuracy(self, results: Sequence[bytes]) -> Accuracy:
        return accuracy(self._findings(results), self._scheme, self._grid, self._grid.steps)

    def notes(self, results: Sequence[bytes]) -> tuple[str, ...]:
        """What else `simulate` would say of these paths."""
        if not results:
            return ()
        found, grid = self._findings(results), self._grid
        return tuple(scheme_notes(self.system, self._scheme, grid, found, grid.steps))

    def _findings(self, results: Sequence[bytes]) -> Findings:
        return np.frombuffer(b"".join(results), self._record)["findings"]

    def _arguments(self) -> dict[str, object]:
        return dict(self._settings)


def ensemble_plan(scenario: Scenario) -> EnsemblePlan:
    return EnsemblePlan(
        scenario.system, scenario.T, scenario.dt, scenario.scheme, scenario.seed, scenario.milstein
    )
