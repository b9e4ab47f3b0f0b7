"""Sorted levels, the part of them that lies away from the edges, and their ties."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from .._io.arrays import real_array, shape_words
from .._kernels.runtime.jit import Floats
from .._model.arrays import refuse_non_finite

FIELD = "levels"
_TIE = 1e-10  # of the next gap. An eigensolver parts equal levels by less
_LEAST_SAMPLES, _HOLE = 10, 3  # chance makes no gap of their mean so many times those around it
_MOST_TIES = 0.05  # of the gaps


@dataclass(frozen=True, eq=False)
class Levels:
    """Rising `rows`, of shape (samples, d). The statistics leave out `edge` levels at each end."""

    rows: Floats
    edge: int
    looks_transposed: bool = False  # as given, its columns were in order and its rows were not

    @classmethod
    def on_line(cls, rows: Floats) -> Levels:
        is_table = len(rows) >= 3 and rows.size >= 30  # a smaller one is in order by chance
        looks_transposed = is_table and _is_in_order(rows.T) and not _is_in_order(rows)
        return cls(np.sort(rows), rows.shape[1] // 10, looks_transposed)

    @classmethod
    def on_ring(cls, angles: Floats) -> Levels:
        """One whole turn is the bulk, and the turns before and after it give the edges."""
        d, turn = angles.shape[1], np.sort(angles % (2 * np.pi))
        edge = d // 4 + 1
        turns, places = np.divmod(np.arange(-edge, d + 1 + edge), d)
        return cls(turn[:, places] + 2 * np.pi * turns, edge)

    @property
    def kept(self) -> slice:
        return slice(self.edge, self.rows.shape[1] - self.edge)

    @property
    def bulk(self) -> Floats:
        return self.rows[:, self.kept]

    @cached_property
    def ties(self) -> int:
        gaps = np.diff(self.rows)
        beside = np.maximum(np.roll(gaps, 1, axis=1), np.roll(gaps, -1, axis=1))
        return int(np.count_nonzero(gaps <= _TIE * beside))

    @cached_property
    def mean_spectrum(self) -> Floats:
        """Means of whole blocks of the pooled levels do not follow the ripples of a crystal."""
        samples, d = self.rows.shape
        return np.asarray(np.sort(self.rows, axis=None).reshape(d, samples).mean(axis=1))

    @cached_property
    def has_hole(self) -> bool:
        """Whether many samples show several bands. Those get enough knots to be unfolded."""
        if len(self.rows) < _LEAST_SAMPLES:
            return False
        gaps = np.diff(self.mean_spectrum[self.kept])
        # The next gaps are skipped: a level that lies now in one band, now in the other, splits it.
        around = np.pad(gaps, 3, constant_values=np.inf)
        usual = np.max([around[n : n + gaps.size] for n in (0, 1, 5, 6)], axis=0)
        return bool((gaps > _HOLE * usual).any())

    def doubts(self) -> list[str]:
        doubts = []
        if self.ties:
            doubts.append(
                f"The levels have ties: {self.ties:,} of {self.rows[:, 1:].size:,} gaps "
                f"{'is' if self.ties == 1 else 'are'} 0. Ties look like weaker repulsion. Keep one "
                "level of each degenerate set, or save more digits."
            )
        if self.looks_transposed:
            doubts.append(
                "Each row of the table was taken as one spectrum, but it is the columns that are "
                "in order. If those are the spectra, transpose it."
            )
        return doubts

    def refuse_many_ties(self) -> None:
        if self.ties > _MOST_TIES * self.rows[:, 1:].size:
            raise InputError(FIELD, self.doubts()[0])


def _is_in_order(rows: Floats) -> bool:
    rises, falls = rows[:, 1:] >= rows[:, :-1], rows[:, 1:] <= rows[:, :-1]
    return bool(rises.all() or falls.all())


def checked(levels: ArrayLike) -> Levels:
    values = real_array(FIELD, levels, copy=False)
    if values.ndim not in (1, 2) or values.shape[-1] < 3 or not values.size:
        raise InputError(
            FIELD,
            f"levels is {shape_words(values.shape)}, which is too few levels or the wrong shape. "
            "Give a list of at least 3, or one such row for each sample.",
        )
    refuse_non_finite(FIELD, values)
    return Levels.on_line(np.atleast_2d(values))


def ratios(rows: Floats) -> Floats:
    """The smaller over the larger of each two adjacent gaps. NaN where both are 0."""
    gaps = np.diff(rows)
    pairs = gaps[..., 1:], gaps[..., :-1]
    with np.errstate(invalid="ignore"):
        return np.asarray(np.minimum(*pairs) / np.maximum(*pairs))
