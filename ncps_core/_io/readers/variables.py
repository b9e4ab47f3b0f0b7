"""Text that holds several variables: Octave's files, and assignments one below the other."""

import re

from ..._errors import InputError, quoted
from ..limits import Limits
from .consoles import with_newlines
from .names import field_named, read_part
from .reading import CellError, Reading, Remarks
from .tables import read_table

_OCTAVE = re.compile(r"(?m)^# name: (\S+)\s+# type: (?:global )?")
_MOST_VARIABLES = 1000
_PLAIN_TYPES = re.compile(r"(float )?(scalar|matrix|diagonal matrix)")
_ASSIGNMENT = re.compile(r"(?m)^([^\W\d]\w{0,40}) ?(?:=|<-)(?= ?(?:[\[{\r\n]|[\w.]+\())")


def _sections(text: str, heading: re.Pattern[str]) -> dict[str, str]:
    _, *parts = heading.split(text, _MOST_VARIABLES)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def read_text(text: str, field: str, d: int | None, limits: Limits) -> Reading:
    text = with_newlines(text)
    saved = _sections(text, _OCTAVE) if "# name: " in text else {}
    assigned = _sections(text, _ASSIGNMENT) if "=" in text or "<-" in text else {}
    if not saved and not (len(assigned) > 1 and any(map(field_named, assigned))):
        return read_table(text, field, d, limits, typed=False)

    def read(name: str) -> Reading:
        table = _from_octave(saved[name], field) if saved else f"{name} ={assigned[name]}"
        return read_table(table, field, d, limits, typed=False)

    return read_part(list(saved or assigned), read, "variable", field).after(Remarks(version=2))


def _from_octave(section: str, field: str) -> str:
    kind, body = (part.strip() for part in section.partition("\n")[::2])
    numbers = re.sub(r"(?m)^#.*", "", body)
    if kind.endswith("range") and len(parts := numbers.split()) == 3:
        base, limit, increment = parts
        return f"{base}:{increment}:{limit}"
    if kind in ("cell", "struct", "scalar struct"):  # what follows are its members, not variables
        raise InputError(field, f"{field}: this file holds a {kind}. Save the matrix alone.")
    if not _PLAIN_TYPES.fullmatch(kind) or "# ndims" in body:
        raise CellError(
            field,
            f"{field}: Octave's type {quoted(kind)} is not a real list or matrix in full. "
            "Save full(double(…)) of it.",
        )
    return f"[{';'.join(numbers.strip().splitlines())}]"
