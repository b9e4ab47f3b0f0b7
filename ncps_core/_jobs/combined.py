"""Several plans as one, so that all of them advance together, path by path."""

import hashlib
import threading
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise

from .._progress import Report
from .._run.batches import cut
from .engines import Plan

_FIRST_BATCH, _LARGEST_BATCH = 32, 2**12


class CombinedPlan:
    """A batch holds the same paths of every part, one part after another.

    A part's record of a path must not depend on how the paths are cut into batches.
    """

    def __init__(self, parts: Sequence[Plan]) -> None:
        self.parts = list(parts)
        self.system = max((part.system for part in parts), key=lambda system: system.d)
        self._name = "".join(part.key(range(0)) for part in parts)

    @property
    def seconds_a_path(self) -> float:
        return sum(part.seconds_a_path for part in self.parts)

    @property
    def bytes_a_path(self) -> int:
        return sum(part.bytes_a_path for part in self.parts)

    def batches(self, paths: int) -> list[range]:
        return cut(paths, self.system.d, self.seconds_a_path * 1e9, _LARGEST_BATCH, _FIRST_BATCH)

    def key(self, batch: range) -> str:
        return hashlib.sha256(f"{self._name}{batch}".encode()).hexdigest()

    def run(
        self, batch: range, stop: threading.Event | None = None, progress: Report | None = None
    ) -> bytes | None:
        results, whole = [], self.seconds_a_path
        for part in self.parts:
            report = progress and partial(_scaled, progress, part.seconds_a_path / whole)
            if (result := part.run(batch, stop, report)) is None:
                return None
            results.append(result)
        return b"".join(results)

    def split(self, results: Sequence[bytes]) -> list[list[bytes]]:
        """For each part, its own results of these batches."""
        ends = accumulate((part.bytes_a_path for part in self.parts), initial=0)
        sizes = [len(result) // self.bytes_a_path for result in results]
        return [
            [result[low * size : high * size] for result, size in zip(results, sizes, strict=True)]
            for low, high in pairwise(ends)
        ]

    def _arguments(self) -> dict[str, object]:
        return {"parts": self.parts}


def _scaled(progress: Report, weight: float, share: float) -> None:
    progress(weight * share)
