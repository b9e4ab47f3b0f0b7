"""Scenarios as links and as files. What a released version wrote must open in every later one."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, unquote

import numpy as np

from .._errors import InputError, quoted
from .._io.arrays import real_array, table_text
from .._io.limits import LOCAL_LIMITS, Limits
from .._io.readers.files import check_size, decode
from .._io.readers.reading import too_large
from .._kernels.runtime.jit import Floats
from .scenario import Fields, Scenario
from .versions import NEWEST, as_stored

_FORMAT = "ncps-scenario"
_TRACKING = re.compile(r"utm_\w+|fbclid|gclid|msclkid|mc_[ce]id|_ga|_gl|authuser")
_LONGEST_LINK = 2**20


def _check_version(version: object, field: str) -> None:
    text = str(version).removesuffix(".0")
    if not re.fullmatch(r"[1-9][0-9]{0,8}", text):
        raise InputError(
            field,
            f"This {field} has the version {quoted(version)}; it should be from 1 to {NEWEST}.",
        )
    if int(text) > NEWEST:
        raise InputError(
            field,
            f"This {field} has format version {text}, but this ncps-dashboard reads only up to "
            f"version {NEWEST}. Upgrade ncps-dashboard to open it.",
        )


def read_link(link: str) -> dict[str, str]:
    """The keys and values of a `link` or of its query. A `+` is a plus, never a space.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.read_link("?d=3&drift=1+x&v=1")
        {'d': '3', 'drift': '1+x'}
    """
    if len(link) > _LONGEST_LINK:
        raise InputError("link", f"This link is past the limit of {_LONGEST_LINK:,} characters.")
    is_address = re.match(r"[^=]*\?|\w+:|/", link)
    query = link.partition("#")[0].partition("?")[2] if is_address else link
    fields: dict[str, str] = {}
    for pair in filter(None, query.replace("&amp;", "&").split("&")):
        key, _, value = map(unquote, pair.partition("="))
        if fields.get(key, value) != value:
            raise InputError("link", f"This link sets {quoted(key)} twice. Remove one of the two.")
        if not _TRACKING.fullmatch(key):
            fields[key] = value
    _check_version(fields.pop("v", NEWEST), "link")
    return fields


def write_link(fields: Fields) -> str:
    """The query of a link to these `fields`, without its question mark.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.write_link({"d": "3", "drift": "-x"})
        'd=3&drift=-x&v=1'
    """
    fields, version = as_stored(fields)
    texts = {key: v if isinstance(v, str) else table_text(v) for key, v in fields.items()}
    # Brackets and stars are escaped too: chat and mail programs take them for markup.
    pairs = [f"{quote(key, safe='')}={quote(text, safe='/,')}" for key, text in texts.items()]
    return "&".join([*pairs, f"v={version}"])


def write_scenario(fields: Fields) -> str:
    """The text of a scenario file for these `fields`: JSON, with one setting a line.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.write_scenario({"d": "3"}).splitlines()
        ['{', '  "format": "ncps-scenario",', '  "version": 1,', '  "d": "3"', '}']
    """
    fields, version = as_stored(fields)
    entries: Mapping[str, object] = {"format": _FORMAT, "version": version, **fields}
    lines = [
        f'  "{key}": '
        + json.dumps(value.tolist() if isinstance(value, np.ndarray) else value, ensure_ascii=False)
        for key, value in entries.items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_scenario(data: bytes, limits: Limits | None = None) -> dict[str, str | Floats]:
    """The fields for `Scenario.parse` in `data`, a scenario file's bytes, within `limits`.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.read_scenario(b'{"d": 3, "drift": "-x"}')
        {'d': '3', 'drift': '-x'}
    """
    limits = limits or Limits()
    check_size(len(data), "file", limits)
    text = decode(data, "file")
    if text.count(",") + text.count("[") + text.count("{") > 2 * (limits.d + 50) ** 2:
        raise too_large("file", limits)
    try:
        entries = json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            "file", f"This file is not a scenario: its JSON is bad ({error})."
        ) from None
    if not isinstance(entries, dict) or entries.pop("format", _FORMAT) != _FORMAT:
        raise InputError("file", f'This file is not a scenario: it needs "format": "{_FORMAT}".')
    _check_version(entries.pop("version", NEWEST), "file")
    return {key: _field(key, value) for key, value in entries.items()}


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    entries: dict[str, object] = {}
    for key, value in pairs:
        if entries.setdefault(key, value) != value:
            raise InputError("file", f"This file sets {quoted(key)} twice. Remove one of the two.")
    return entries


def _field(key: str, value: object) -> str | Floats:
    if not isinstance(value, list):
        return "" if value is None else str(value)
    if key in ("gamma", "sigma", "x0"):
        try:
            return real_array(key, value)
        except InputError:  # entries such as "1/2", or a triangle: read it as if it were typed
            return re.sub(r'"([^",;\[\]{}]*)"', r"\1", json.dumps(value, ensure_ascii=False))
    return "; ".join(map(str, value))


def read_bytes(path: str | os.PathLike[str], field: str, limits: Limits) -> bytes:
    try:
        check_size(Path(path).stat().st_size, field, limits)
        with Path(path).open("rb") as file:
            return file.read(limits.file_bytes + 1)  # a pipe has no size
    except OSError as error:
        reason = error.strerror or error
        raise InputError(field, f"{field}: cannot read {quoted(str(path))}: {reason}.") from None


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Open a scenario file, as the page saves it. The server's limits on size do not apply.

    Args:
        path: of a JSON file with the keys that `Scenario.parse` takes; see docs/formats.md.

    Returns:
        The `Scenario`. A file that is bad or cannot be read raises `InputError`.

    Example:
        >>> from pathlib import Path
        >>> from ncps_core import load_scenario
        >>> _ = Path("scenario.json").write_text('{"x0": [-1, 0, 1], "gamma": 2, "T": 5}')
        >>> scenario = load_scenario("scenario.json")
        >>> scenario.system.d, scenario.system.beta, scenario.T
        (3, 4.0, 5.0)
    """
    fields = read_scenario(read_bytes(path, "file", LOCAL_LIMITS), LOCAL_LIMITS)
    return Scenario.parse(fields, LOCAL_LIMITS)
