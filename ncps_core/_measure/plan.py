"""A measurement cut into short, deterministic batches of paths."""

import math
import threading
import uuid
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._diagnostics.findings import FINDINGS
from .._diagnostics.of_run import FAILURE_FIELDS, of_touches
from .._diagnostics.stop_level import gap_noise
from .._errors import InputError, positive_number, whole_number
from .._kernels.runtime.jit import Floats, Ints
from .._memory import check_room
from .._model.grid import MOST_STEPS, Grid
from .._model.seed import checked_seed
from .._model.start import check_start
from .._model.system import ParticleSystem, coefficients
from .._progress import Report
from .._run.batches import MOST_BATCHED_PATHS, batch_key, cut
from .._run.loop import PathBlock
from .._run.pool import BlockPool, is_worth_keeping
from .._stepping.cost import lanes_for, start_cost
from .._stepping.setup import Setup
from .._theory.touching import Touches
from ..schemes._fitting import fitted
from ..schemes._lookup import find_scheme
from ..schemes._scheme import Scheme, method_of
from .blind_spots import gap_time, outline, with_smallest_gap_redrawn
from .passes import FIELDS, FIRST_PATHS, REFINEMENT, RERUN_ONE_IN, Pass, passes_for
from .quantities import FIELD, OF_GAPS, Given, Quantity, read_quantities
from .snapshots import Snapshots, snapshots_of

_LARGEST_BATCH = 2**14
Records = NDArray[Any]


class MeasurePlan:
    """Everything about a measurement but its number of paths. The arguments are `measure`'s."""

    def __init__(
        self,
        system: ParticleSystem,
        quantities: Given | Sequence[Given] | Mapping[str, Given],
        T: float,
        times: ArrayLike | None,
        dt: float,
        scheme: str | Scheme,
        seed: int | None,
    ) -> None:
        model, grid = coefficients(system), Grid.covering(T, dt)
        self.system, self.seed, self._scheme = system, checked_seed(seed), find_scheme(scheme)
        self.quantities = read_quantities(quantities, model.d)
        wants_touches = any("touched" in each.variables for each in self.quantities)
        self.setup = Setup(system, fitted(self._scheme, model), grid, wants_touches=wants_touches)
        if grid.steps * REFINEMENT > MOST_STEPS:
            raise InputError("dt", f"dt = {grid.dt:g} is too fine to refine. Use a larger step.")
        self.asked_dt = positive_number("dt", dt)
        self.steps = grid.nearest_steps(grid.T if times is None else times)
        self.asked_times = np.array(grid.T if times is None else times, float, ndmin=1)
        self.passes = passes_for(self.setup, self.steps)
        self._distinct = list(dict.fromkeys(self.passes.values()))
        check_start(model)
        if wants_touches and not (self.setup.watches_touches or self.never_touches):
            raise InputError(
                FIELD, f"{FIELD}: touched is refused. {next(of_touches(self.setup)).text}"
            )
        noise = 0.0 if model.is_free else gap_noise(self.setup)
        # Of the weakest gap, as a Bessel process. Between two particles it is 1 + β.
        between, self.dimension = (
            1 + 4 * float(min(strengths)) / noise if noise else math.inf
            for strengths in (
                model.neighbour_gamma,
                [*model.neighbour_gamma, *model.wall_strengths],
            )
        )
        self.slacks = [each.gap_slack(model, between) for each in self.quantities]
        self.redraws = [noise > 0 and slack <= OF_GAPS for slack in self.slacks]
        shape = (len(self.quantities), self.steps.size)
        self._record = np.dtype(
            [
                ("path", "<i8"),
                *((name, "<f8", shape) for name in (*FIELDS, "redrawn")),
                ("gap_time", "<f4", self.steps.shape),
                *((name, "<f4", (4, self.steps.size)) for name in ("outline", "rerun_outline")),
                ("failures", [(name, FINDINGS[name]) for name in FAILURE_FIELDS]),
            ]
        )
        self._pool, self._own_name = BlockPool(), uuid.uuid4()

    @property
    def never_touches(self) -> bool:
        return self.setup.touches is Touches.NEVER

    @property
    def has_python(self) -> bool:
        """Such a plan stays on one thread of this process, and no cache can know its results."""
        return self.setup.has_python or any(each.formula is None for each in self.quantities)

    @property
    def seconds_a_path(self) -> float:
        """A rough forecast for one core, with the reruns."""
        stepping = sum(each.nanoseconds_a_path for each in self._distinct)
        return (stepping + start_cost(self.system)) / 1e9

    @property
    def bytes_a_path(self) -> int:
        return self._record.itemsize

    def with_step(self, dt: float) -> MeasurePlan:
        arguments: dict[str, Any] = self._arguments() | {"dt": dt}
        return MeasurePlan(self.system, **arguments)

    def batches(self, paths: int) -> list[range]:
        """The path numbers of each batch. More `paths` extend the same list."""
        paths = whole_number("paths", paths, 2, MOST_BATCHED_PATHS)
        what = f"paths = {paths:,} at {self.steps.size:,} times"
        size = 3 * paths * self.bytes_a_path  # as batches, joined, and in the statistics
        check_room("paths", what, size, "Ask for fewer paths, times or quantities.")
        first = min(lanes_for(self.system), FIRST_PATHS) * RERUN_ONE_IN
        return cut(paths, self.system.d, self.seconds_a_path * 1e9, _LARGEST_BATCH, first)

    def key(self, batch: range) -> str:
        """A name for the result of `batch`, which changes with the model and with our code."""
        asked = [each.formula for each in self.quantities], self.steps.tobytes()
        run = self.setup.scheme.name, self.setup.grid, self.seed
        return batch_key(self.system, asked, run, batch, self.has_python and self._own_name)

    def run(
        self, batch: range, stop: threading.Event | None = None, progress: Report | None = None
    ) -> bytes | None:
        """Compute `batch`, or return None once `stop` is set. `progress` gets each new share."""
        records, paths = np.zeros(len(batch), self._record), np.array(batch, np.int64)
        records["path"] = paths
        work = sum(each.length * each.paths_among(paths).size for each in self._distinct)
        lanes = lanes_for(self.system) * (16 if self.setup.has_python else 1)
        for each in self._distinct:
            own = each.paths_among(paths)
            for first in range(0, own.size, lanes):
                for done in self._run_block(each, own[first : first + lanes], records):
                    if progress:
                        progress(done / work)
                    if stop is not None and stop.is_set():
                        return None
        for name in ("gap_time", "outline", "rerun_outline"):  # whichever block they shared
            records[name][paths >= FIRST_PATHS] = 0
        return records.tobytes()

    def records(self, batches: Sequence[bytes]) -> Records:
        return np.frombuffer(b"".join(batches), self._record)

    def _run_block(self, run: Pass, paths: Ints, records: Records) -> Iterator[int]:
        """Fill in these paths' records. It yields the steps of all its paths in each slice."""
        rows, found = paths - records["path"][0], defaultdict(list)
        saved, places = run.saved
        key = (run, paths.size) if is_worth_keeping(run.setup) else None
        build = partial(PathBlock, [run.setup], self.seed, paths)
        with self._pool.lend(key, build, self.seed, paths) as block:
            for steps, snapshots in snapshots_of(block, saved):
                for name, figures in self._figures(run, snapshots, paths):
                    found[name].append(figures)
                yield steps * paths.size
            if {"values", "coarse"} & set(run.fields):
                findings = block.findings()[0]
        with np.errstate(over="ignore"):
            for name, parts in found.items():
                records[name][rows] = np.concatenate(parts)[places].T
        if "values" in run.fields:
            records["failures"][rows] = findings[list(FAILURE_FIELDS)]
        if "coarse" in run.fields:  # where it is unstable, it says nothing of a stable step
            records["coarse"][rows[findings["stable_halvings"] > 0]] = np.nan

    def _figures(
        self, run: Pass, snapshots: Snapshots, paths: Ints
    ) -> Iterator[tuple[str, Floats]]:
        """The fields of a record, with their axes reversed."""
        if not len(snapshots.x):
            return
        values = _values(self.quantities, snapshots)
        yield from ((name, values) for name in run.fields)
        if "values" in run.fields and any(self.redraws):
            frames, lanes, changed = with_smallest_gap_redrawn(snapshots, run.setup, paths)
            redrawn = values.copy()
            for n in np.flatnonzero(self.redraws) if lanes.size else ():
                redrawn[frames, n, lanes] = self.quantities[n].of(changed)[0]
            yield "redrawn", redrawn
        if "reference" in run.fields and paths[0] < FIRST_PATHS:
            yield from (("gap_time", gap_time(snapshots)), ("outline", outline(snapshots)))
        if "rerun" in run.fields and paths[0] < FIRST_PATHS:
            yield "rerun_outline", outline(snapshots)

    def _arguments(self) -> dict[str, object]:
        return {
            "quantities": {each.name: each.given for each in self.quantities},
            "T": self.setup.grid.T,
            "times": self.asked_times,
            "dt": self.asked_dt,
            "scheme": self._scheme if method_of(self._scheme).users_step else self._scheme.name,
            "seed": self.seed,
        }


def _values(quantities: Sequence[Quantity], snapshots: Snapshots) -> Floats:
    """(frames, quantities, lanes). A diverged path has none, whatever the formula makes of NaN."""
    values = np.stack([each.of(snapshots) for each in quantities], axis=1)
    return np.where(np.isnan(snapshots.x[:, :1]), np.nan, values)
