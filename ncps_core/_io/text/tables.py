"""Lists and matrices in text. Every way to split it is tried; exactly one reading must fit."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..._errors import Ambiguous, InputError
from ..._kernels.jit import Floats
from ..._model.arrays import shape_words
from ..limits import Limits
from .cells import CellError, Dialect, Reading, Row, read_cells
from .numbers import number_text

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_WRAPPER = re.compile(r"(?:\w+\s*=\s*)?(?:(?:\w+\.)?(?:array|matrix|tensor)\s*\(\s*)?(?=[\[{])")
_INNER_BRACKETS = re.compile(r"[\[{]([^\[\]{}]*)[\]}]")
_LOOSE_SIGN = re.compile(r"(?:^|\s)[-+−*/^](?:\s|$)|[*/^]\s|\s[*/^]")
_SPARE_CELLS = 50  # for titles, labels and blank rows
_DIMENSIONS = {"gamma": (0, 2), "sigma": (0, 1, 2), "x0": (0, 1)}


class _TooLarge(InputError):
    pass


def too_large(field: str, limits: Limits) -> InputError:
    return _TooLarge(
        field, f"{field} is larger than the limit of {limits.d:,} particles. Use a smaller model."
    )


def _split(
    lines: Iterable[tuple[int, str]], delimiter: str, field: str, limits: Limits
) -> list[Row]:
    """A space as the delimiter stands for any white space."""
    rows: list[Row] = []
    widest = limits.d + _SPARE_CELLS
    for number, line in lines:
        if line.strip() == '""':  # how pandas writes a missing value in a single column
            cells = [line]
        elif delimiter == " ":
            cells = [cell.strip('"') for cell in line.split(None, widest)]
        elif '"' in line and line.count(delimiter) < 2 * widest:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                cells = [line]
        else:
            cells = line.rstrip(delimiter).split(delimiter, widest)
            cells += [""] * min(len(line) - len(line.rstrip(delimiter)), widest - len(cells))
        if len(cells) > widest or len(rows) > widest:
            raise too_large(field, limits)
        cells = [cell.strip() for cell in cells]
        if any(cells):
            rows.append((number, cells))
    return rows


def _lines(text: str, field: str, limits: Limits) -> list[tuple[int, str]]:
    lines, longest = [], 200 * max(limits.d, 1000)
    for number, match in enumerate(re.finditer(r"([^\r\n]*)(?:\r*\n|\r|$)", text), 1):
        if match.end(1) - match.start(1) > longest:
            raise _TooLarge(
                field,
                f"{field}: line {number} is past the limit of {longest:,} characters, which is "
                f"ample for the limit of {limits.d:,} particles. Put each row on its own line.",
            )
        line = match.group(1)
        if line.strip() and not re.match(r"\s*(#(?![A-Z/]{3})|%|//)|sep=.\s*$", line):
            lines.append((number, line))
        if len(lines) > 3 * limits.d + _SPARE_CELLS or number > 10**5 + 3 * limits.d:
            raise too_large(field, limits)
    return lines


def _bracketed(text: str, start: int, field: str, limits: Limits) -> Iterator[list[Row]]:
    """`[[0, 1], [1, 0]]`, `[0 1; 1 0]`, and arrays as NumPy prints them."""
    body = re.sub(r"(?:,\s{0,9}dtype=[\w.]+)?\)?;?$", "", text[-60:])
    body = (text[:-60] + body)[start:]
    if body.count("[") + body.count("{") + body.count(";") > limits.d + _SPARE_CELLS:
        raise too_large(field, limits)
    outside = _INNER_BRACKETS.sub("", body)
    if not re.fullmatch(r"|[\[{][\s,;]*[\]}]", outside.strip()):
        raise InputError(field, f"{field}: the brackets do not match. Write [[0, 1], [1, 0]].")
    groups = _INNER_BRACKETS.findall(body)
    row_breaks = [";"] if len(groups) > 1 or "\n" not in body else [";", r";\s*|\n"]
    for row_break in row_breaks:
        rows = [
            row for group in groups for row in re.split(row_break, group, maxsplit=limits.d + 9)
        ]
        delimiter = "," if "," in "".join(groups) else " "
        lines = [(n, row.strip().rstrip(",").replace("\n", " ")) for n, row in enumerate(rows, 1)]
        yield _split(lines, delimiter, field, limits)


def _splittings(text: str, dialect: Dialect, limits: Limits) -> Iterator[tuple[list[Row], Dialect]]:
    field = dialect.field
    if wrapper := _WRAPPER.match(text.strip()):
        for rows in _bracketed(text.strip(), wrapper.end(), field, limits):
            yield rows, dialect
        return
    lines = _lines(text, field, limits)
    last = " ".join(line for _, line in lines[len(lines) // 2 :][:3])
    if len(lines) == 1 and dialect.typed:
        line = lines[0][1].strip()
        line = line[1:-1] if re.fullmatch(r"\([^()]*, [^()]*\)", line) else line
        lines = [(1, line)]
        if ";" in line:  # as in MATLAB, without the brackets
            parts = list(enumerate(line.split(";", limits.d + _SPARE_CELLS + 1), 1))
            for delimiter in " ,":
                yield _split(parts, delimiter, field, limits), dialect
    strong = [delimiter for delimiter in "\t;|" if delimiter in last]
    for delimiter in strong:
        yield (
            _split(lines, delimiter, field, limits),
            replace(dialect, comma_is_decimal=delimiter == ";"),
        )
    if "," in last and (not strong or re.search(r",\s", last)):
        yield _split(lines, ",", field, limits), dialect
    if not strong or ("\t" in last and " " in last):
        yield _split(lines, " ", field, limits), dialect


def check_opening(text: str, field: str, limits: Limits) -> None:
    """Refuse a table whose first part is too large already, before all of it is decoded."""
    try:
        list(_splittings(_INVISIBLE.sub("", text), Dialect(field), limits))
    except _TooLarge:
        raise
    except InputError:
        pass  # it may be the cut


def is_one_number(text: str) -> bool:
    """Whether typed text cannot be a list: `1 / 256` cannot, but `-2 -1` can."""
    if re.search(r"[,;\[\]{}\t\n]", text):
        return False
    return len(text.split()) == 1 or bool(_LOOSE_SIGN.search(text))


def read_table(text: str, field: str, d: int | None, limits: Limits, typed: bool) -> Reading:
    """The one reading of the text that suits the field, and d if that is known."""
    readings, failures = [], []
    for rows, dialect in _splittings(_INVISIBLE.sub("", text), Dialect(field, typed), limits):
        try:
            readings.append(read_cells(rows, dialect))
        except CellError as failure:
            failures.append(failure)
    deepest = max(failures, key=lambda failure: failure.depth, default=None)
    if deepest and not _fitting(readings, field, d) and (deepest.ambiguous or not readings):
        raise InputError(field, str(deepest))
    return choose(readings, field, d, limits)


def _squeezed(values: Floats) -> Floats:
    return np.squeeze(values) if values.ndim == 2 else values


def _fitting(readings: Iterable[Reading], field: str, d: int | None) -> list[Reading]:
    distinct: list[Reading] = []
    for reading in readings:
        values = _squeezed(reading.values)
        size = d if d is not None else max(values.shape, default=0)
        fits = values.ndim in _DIMENSIONS[field] and set(values.shape) <= {size} and values.size
        if fits and not any(np.array_equal(values, other.values) for other in distinct):
            distinct.append(replace(reading, values=values))
    return distinct


def _without_numbering(reading: Reading) -> Iterator[Reading]:
    """The reading less a first row or column that only counts, as pandas writes them."""
    if reading.values.ndim != 2:
        return
    views: tuple[Callable[[Floats], Floats], ...] = (np.asarray, np.transpose)
    for view in views:
        head, *rest = view(reading.values)
        if rest and head.size > 1 and head[0] in (0, 1) and np.all(np.diff(head) == 1):
            yield Reading(view(np.array(rest)), (*reading.skipped, "a line of index numbers"))


def choose(readings: list[Reading], field: str, d: int | None, limits: Limits) -> Reading:
    fitting = _fitting(readings, field, d) or _fitting(
        (plain for reading in readings for plain in _without_numbering(reading)), field, d
    )
    if len(fitting) > 1:
        first, second = (table_text(reading.values, 6) for reading in fitting[:2])
        raise Ambiguous(
            field, f"{field} could mean {first} or {second}. Write the one you mean, as shown here."
        )
    if not fitting:
        size = d or "d"
        forms = ("one number", f"{size} numbers", f"a {size}×{size} matrix")
        shapes = [_squeezed(reading.values).shape for reading in readings]
        raise InputError(
            field,
            f"{field} is {shape_words(max(shapes, key=np.prod))}{f', but d = {d}' if d else ''}. "
            f"Give {' or '.join(forms[n] for n in _DIMENSIONS[field])}{', or change d' * bool(d)}.",
        )
    if max(fitting[0].values.shape, default=0) > limits.d:
        raise too_large(field, limits)
    return fitting[0]


def table_text(values: Floats, most: int | None = None) -> str:
    """Text that reads back as the same values; or, with `most`, a preview of it."""
    if values.ndim == 0:
        return number_text(float(values))
    entries = [table_text(entry, most) for entry in values[:most]]
    return f"[{', '.join(entries)}{', …' * (len(entries) < len(values))}]"


def describe(field: str, reading: Reading) -> str:
    """A sentence that shows back what was read from a file, and what was passed over."""
    skipped = f"; skipped {', '.join(reading.skipped[:4])}" if reading.skipped else ""
    return f"Read {field} as {shape_words(reading.values.shape)}{skipped}."
