"""What the readers of lists and matrices hand to each other."""

from dataclasses import dataclass, field
from enum import IntEnum

from ..._errors import InputError, quoted
from ..._kernels.runtime.jit import Floats
from ..arrays import shape_words
from ..limits import Limits

Row = tuple[int, list[str]]  # the line number, and the cells

SPARE_CELLS = 50  # for titles, labels and blank rows
_MOST_NAMED = 6


class TooLarge(InputError):
    pass


def too_large(field: str, limits: Limits) -> InputError:
    return TooLarge(
        field, f"{field} is larger than the limit of {limits.d:,} particles. Use a smaller model."
    )


class CellError(InputError):
    """`depth` counts the cells that were read first: the deepest failure is the one to report.

    It is −1 where there was nothing to read. If the cells are ambiguous, `ways` has the dialects
    that would settle them, by label, and `read_cells` adds the `readings` that these give.
    """

    def __init__(
        self, field: str, message: str, depth: int = 0, ways: dict[str, Dialect] | None = None
    ) -> None:
        super().__init__(field, message)
        self.ways, self.readings = ways or {}, list[Reading]()
        self.depth = depth + bool(ways)


@dataclass(frozen=True)
class Dialect:
    field: str
    limits: Limits
    d: int | None = None  # it settles a choice between two readings
    typed: bool = False  # one line from a field, where 1-2 is no date
    has_labels: bool = True  # text may be a title or a label
    comma_is_decimal: bool = False  # even in 1,000
    groups_thousands: bool | None = None  # in 1,000, or 1.000 among decimal commas; None asks
    spaced: bool = False  # split at white space, so a title falls into several cells
    lacks_corner: bool = False  # the layout shows row labels with no heading above them


class Rank(IntEnum):
    USUAL = 0
    FALLBACK = 1  # taken if no usual reading fits
    OFFERED = 2  # never taken unasked


@dataclass
class Remarks:
    """Everything that a reader did beyond taking each cell for a number."""

    skipped: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    version: int = 1  # the first format version in which the text has this meaning
    rank: Rank = Rank.USUAL
    label: str = ""  # what tells this reading from another
    is_headed: bool = False  # each column has a name, so the first row holds values

    def needs(self, version: int) -> None:
        self.version = max(self.version, version)

    def __add__(self, other: Remarks) -> Remarks:
        lists = self.skipped + other.skipped, self.notes + other.notes
        version, rank = max(self.version, other.version), max(self.rank, other.rank)
        is_headed = self.is_headed or other.is_headed
        return Remarks(*lists, version, rank, other.label or self.label, is_headed)

    def words(self) -> str:
        """Clauses that can follow what was read."""
        named = self.skipped[:_MOST_NAMED]
        if more := len(self.skipped) - len(named):
            named.append(f"and {more} more")
        skipped = [f"skipped {', '.join(named)}"] if named else []
        return "".join(f"; {clause}" for clause in skipped + self.notes)


@dataclass(frozen=True, eq=False)
class Reading:
    values: Floats
    remarks: Remarks = field(default_factory=Remarks)
    others: tuple[Reading, ...] = ()  # what the same input could also mean

    @property
    def skipped(self) -> tuple[str, ...]:
        return tuple(self.remarks.skipped)

    def after(self, earlier: Remarks) -> Reading:
        others = tuple(other.after(earlier) for other in self.others)
        return Reading(self.values, earlier + self.remarks, others)


def line_words(row: Row) -> str:
    return f"line {row[0]} ({quoted(' '.join(filter(None, row[1][:9])), 24)})"


def describe(field: str, reading: Reading) -> str:
    """A sentence on what a `reading` from `read_file` holds for `field`, and what was passed over.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.describe("x0", frontend.read_file(b"1,2,3", "x0", None, frontend.Limits()))
        'Read x0 as a list of 3.'
    """
    return f"Read {field} as {shape_words(reading.values.shape)}{reading.remarks.words()}."
