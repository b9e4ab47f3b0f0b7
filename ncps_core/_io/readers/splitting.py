"""The ways to split a text into rows of cells."""

import csv
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from ..._errors import InputError, quoted
from .cells import check_width
from .names import field_named
from .reading import SPARE_CELLS, Dialect, Rank, Remarks, Row, TooLarge, too_large

_NAMED = re.compile(r"\s*+([^\W\d]\w{0,40})\s{0,9}(:?=|<-|:)\s*+")
_OPENING = re.compile(r"(?:(?:\w+\.)?(?:array|matrix|tensor)\s*\(\s*)?(?=[\[{])")
_INNER_BRACKETS = re.compile(r"[\[{]([^\[\]{}]*)[\]}]")
_WORD = r"[^\W\deE]"
_PAIR = re.compile(r"\d+,\d+")
_BESIDE = re.compile(r"^[-+−.\d]+,\s?[^\W\d]|^\w+,[-+−.\d]+$")  # a value and its remark or name
_SPACED_NUMBER = re.compile(r"[-+−]?(?:[1-9]\d{0,2}(?:[^\S\t]\d{3})+(?:[.,]\d+)?|\d+ \d+/\d+)")
# One named number. Those of the model's settings are no part of a list.
_NAMED_VALUE = re.compile(
    r"(?i)\s*+(?!(?:[dnt]|dt|t_?0|x_?0|seed|beta|gamma|sigma|[βγσ])\s*[=:])"
    r"[^\W\d][^\s=:,;]{0,40} ?[=:] ?(?=[-+−]?[.\d][-+\d.,e]*+\s*+$)"
)
_COMMENT = re.compile(r"\s*(#(?![A-Z/]{3})|%|//)")
# Values, up to a comment beside them.
_NOTED = re.compile(
    r"(?=\s*+[-+−.\dpπ])(?:[-+−\d\s.,;eE*^()π]|pi|/(?!/))++"
    r"(?:(?<![,;\t])|(?=.[^\d#]*+$))(?=#(?![A-Z/]{3})|(?<=\s)(?:%|//)\s*[^\W\d])"
)
# A header that is indented above rows that are not, or a row number in quotes before a bare value.
_NO_CORNER = re.compile(r'\A[ \t]+\S.*\n[01][ \t]|\n"1"[ \t,;][^"]')


def _whole_calls(cells: list[str], delimiter: str) -> list[str]:
    """Join the cells that were split within round brackets, as max(1, 2) would be."""
    whole: list[str] = []
    depth = 0
    for cell in cells:
        whole.append(whole.pop() + delimiter + cell if depth > 0 else cell)
        depth += cell.count("(") - cell.count(")")
    return cells if depth or len(whole) == 1 else whole


def _split(
    lines: list[tuple[int, str]], delimiter: str, dialect: Dialect, remarks: Remarks
) -> list[Row]:
    """A space as the delimiter stands for any white space."""
    rows: list[Row] = []
    widest = dialect.limits.d + SPARE_CELLS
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
            raise too_large(dialect.field, dialect.limits)
        if "(" in line and len(joined := _whole_calls(cells, delimiter)) < len(cells):
            cells, remarks.version = joined, 2
        cells = [cell.strip() for cell in cells]
        name, colon, value = cells[0].partition(":") if cells else ("", "", "")
        if colon and field_named(name) and re.match(r"\s*[-−]?[.\d]", value) and len(cells) > 1:
            cells[:1], remarks.version = [name, value.strip()], 2  # x0: 1, 2, 3
        if any(cells):
            rows.append((number, cells))
            check_width(rows, dialect)
    return rows


def _is_header(comment: str) -> bool:
    """`numpy.savetxt` writes the names of the columns as a comment."""
    names = re.split(r"[\s,;]+", comment.strip(), maxsplit=50)
    return all(map(str.isidentifier, names)) and len({*map(field_named, names)} - {None}) > 1


def _lines(text: str, dialect: Dialect, remarks: Remarks) -> list[tuple[int, str]]:
    field, limits = dialect.field, dialect.limits
    lines: list[tuple[int, str]] = []
    longest = 200 * max(limits.d, 1000)
    for number, match in enumerate(re.finditer(r"(.*)(?:\n|$)", text), 1):
        if match.end(1) - match.start(1) > longest:
            raise TooLarge(
                field,
                f"{field}: line {number} is past the limit of {longest:,} characters, which is "
                f"ample for the limit of {limits.d:,} particles. Put each row on its own line.",
            )
        line = match.group(1)
        if (comment := _COMMENT.match(line)) and not lines and _is_header(line[comment.end() :]):
            lines.append((number, line[comment.end() :].strip()))
        elif comment:
            remarks.skipped.append(f"line {number} ({quoted(line.strip(), 24)})")
        elif ("#" in line or "%" in line or "//" in line) and (noted := _NOTED.match(line)):
            remarks.skipped.append(f"{quoted(line[noted.end() :].strip(), 24)} on line {number}")
            remarks.version = 2
            lines.append((number, noted.group().rstrip(" ,;\t")))
        elif line.strip() and not re.match(r"sep=.\s*$", line):
            lines.append((number, line))
        if len(lines) > 3 * limits.d + SPARE_CELLS or number > 10**5 + 3 * limits.d:
            raise too_large(field, limits)
    return lines


def _bracketed(text: str, start: int, dialect: Dialect, remarks: Remarks) -> Iterator[list[Row]]:
    """`[[0, 1], [1, 0]]`, `[0 1; 1 0]`, and arrays as NumPy prints them."""
    field, limits = dialect.field, dialect.limits
    body = re.sub(r"(?:,\s{0,9}dtype=[\w.]+)?\)?;?$", "", text[-60:])
    body = (text[:-60] + body)[start:]
    if body.count("[") + body.count("{") + body.count(";") > limits.d + SPARE_CELLS:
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
        yield _split(lines, delimiter, dialect, remarks)


def _without_name(text: str, dialect: Dialect, remarks: Remarks) -> str:
    """`x = [1, 2]` and `x = 1, 2` are lists. Above other lines, `d = 3` is a title."""
    if not (named := _NAMED.match(text)):
        return text
    rest = text[named.end() :].strip()
    is_own = field_named(named[1]) == dialect.field or named[1] == "ans"
    if named[2] == ":" and (not is_own or ":" in rest):
        return text  # a row's label
    if is_own and dialect.field == "x0":
        rest = re.sub(r",[ \t]*\n", ", ", rest)  # the list goes on
    widths = [len(re.split(r"[,;\s]+", line.strip(), maxsplit=9)) for line in rest.split("\n", 2)]
    if _OPENING.match(rest):
        remarks.version = max(remarks.version, 1 if named[2] == "=" else 2)
    elif "\n" not in rest and (is_own or re.search(r"[,;\s]", rest)):
        remarks.version = 2
    elif is_own and "\n" not in named.group() and widths[0] == widths[1] and "=" not in rest:
        remarks.version = 2  # the name stands before the first row
    else:
        return text
    remarks.skipped.append(quoted(named.group().strip()))
    return rest


def _one_a_line(lines: list[tuple[int, str]]) -> tuple[list[Row], Remarks] | None:
    """A line of several words may be one number: `1 234,5`, `1 1/2`, or `lambda_1 = 0.5`."""
    spaced = " ".join(line for _, line in lines if _SPACED_NUMBER.fullmatch(line.strip()))
    names = [match.group().strip() for _, line in lines if (match := _NAMED_VALUE.match(line))]
    if not (spaced or (names and lines[1:])):
        return None
    is_likely = re.search("[,/\xa0\u202f]", spaced) or re.search(r"[\d₀-₉]\W*=", "".join(names))
    rank = Rank.OFFERED if not is_likely else Rank.USUAL if lines[1:] else Rank.FALLBACK
    rows = [(n, [_NAMED_VALUE.sub("", line, 1).strip()]) for n, line in lines]
    return rows, Remarks([*map(quoted, names)], [], 3, rank, "one number on each line")


def splittings(text: str, dialect: Dialect) -> Iterator[tuple[list[Row], Dialect, Remarks]]:
    shared = Remarks()
    text = _without_name(text, dialect, shared)
    if opening := _OPENING.match(text.strip()):
        dialect = replace(dialect, has_labels='"' in text)  # a bare name stands for a value
        for rows in _bracketed(text.strip(), opening.end(), dialect, shared):
            yield rows, dialect, shared
        return
    lines = _lines(text, dialect, shared)
    dialect = replace(dialect, lacks_corner=bool(_NO_CORNER.search(text[:100_000])))
    middle = " ".join(line for _, line in lines[len(lines) // 2 :][:3])
    ways = []
    if len(lines) == 1:
        line = lines[0][1].strip() if dialect.typed else lines[0][1]
        line = line[1:-1] if ", " in line and re.fullmatch(r"\([^()]*+\)", line) else line
        lines = [(1 if dialect.typed else lines[0][0], line)]
        if ";" in line and dialect.typed:  # as in MATLAB, without the brackets
            parts = list(enumerate(line.split(";", dialect.limits.d + SPARE_CELLS + 1), 1))
            ways += [(parts, " "), (parts, ",")]
    strong = [delimiter for delimiter in "\t;|" if delimiter in middle]
    ways += [(lines, delimiter) for delimiter in strong]
    has_comma = "," in middle or any(_BESIDE.search(line) for _, line in lines[:1] + lines[-1:])
    if has_comma and (not strong or re.search(r",\s", middle)):
        ways.append((lines, ","))
    # Under the header level,energy a comma is no decimal mark.
    titles = [*itertools.takewhile(lambda line: re.search(_WORD, line[1]), lines[:-1][:10])]
    header = titles[-1][1] if titles and "," in middle else ""
    is_headed = re.search(r'^[^"]*[^\s,],\S', header) and not re.search(r"\d,\d", header)
    is_aligned = len({line.count("\t") for _, line in lines if "\t" in line}) > 1
    is_aligned |= any("\t" in line and " " in line for _, line in lines)
    if (not strong or ("\t" in strong and is_aligned)) and not (is_headed and ways):
        ways.append((lines, " "))
    elif not strong and not any(map(field_named, header.split(","))):
        shared.needs(3 if _PAIR.fullmatch(lines[-1][1].strip(" -")) else 1)
    if not (strong or (dialect.typed and "/" in text)) and (single := _one_a_line(lines)):
        yield single[0], dialect, shared + single[1]
        shared.rank = Rank.USUAL if single[1].rank else Rank.FALLBACK
    for parts, delimiter in ways:
        own = Remarks()
        rows = _split(parts, delimiter, dialect, own)
        way = replace(dialect, comma_is_decimal=delimiter == ";", spaced=delimiter == " ")
        if way.spaced and len(lines) > 1 and all(_PAIR.fullmatch(line) for _, line in lines):
            own.notes.append("took its commas as decimal marks, though they may part two columns")
        yield rows, way, shared + own
