"""From the browser's text fields to a scenario. Every request comes through here.

A large table travels once. After that a field names it by its hash, and the browser sends it again
if the server has lost it.
"""

import dataclasses
import functools
import hashlib
import re
from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from ncps_core import InputError, Scenario
from ncps_core._dashboard import SORTED, Limits, ScenarioError, quoted, table_text

from .store import Store

_MAX_DRAWN_RING = 200  # the form's answer holds a draw, and does not wait its turn
TABLE_FIELDS = ("gamma", "sigma", "x0")
LEVELS = "levels"  # a table too, but no part of the model
_TABLE_NAME = re.compile(r"table:(\d{1,7})(?:x(\d{1,7}))?:[0-9a-f]{32}")
_PLAIN_SEED = re.compile(r"[1-9][0-9]{0,14}")
_MAX_INLINE = 1500  # characters
_MAX_FIELD_LENGTH = 50_000
_MAX_FIELDS = 30


class MissingTable(InputError):
    def __init__(self, field: str, name: str) -> None:
        super().__init__(
            field, f"{field}: the server no longer has this table. Load its file again."
        )
        self.name = name


def names_a_table(fields: Mapping[str, str]) -> bool:
    return any(_TABLE_NAME.search(fields.get(key, "")) for key in TABLE_FIELDS)


def frames_for(scenario: Scenario) -> int:
    """More than a screen has columns, and few enough for the browser at large d."""
    return min(scenario.steps, 2048 if scenario.system.d <= 64 else 1024) + 1


class Scenarios:
    def __init__(self, store: Store, limits: Limits) -> None:
        self._store, self._limits = store, limits
        # Each student of a class has a scenario, and large ones hold megabytes.
        self._parse_small = functools.lru_cache(maxsize=128)(self._parse_anew)
        self._parse_large = functools.lru_cache(maxsize=8)(self._parse_anew)

    def parse(self, fields: object) -> Scenario:
        if not isinstance(fields, dict) or len(fields) > _MAX_FIELDS:
            raise InputError("fields", "fields must map each setting to its text.")
        for key, text in fields.items():
            if not isinstance(text, str):
                raise InputError(key, f"{quoted(key)} must be given as text.")
            if len(text) > _MAX_FIELD_LENGTH:
                raise ScenarioError(
                    {
                        key: f"{quoted(key)} has {len(text):,} characters, past the limit of "
                        f"{_MAX_FIELD_LENGTH:,} for a field ({self._limits.formula_characters:,} "
                        "for a formula). Load a large table from a file."
                    }
                )
        small = re.fullmatch(r"\d\d?", fields.get("d", "")) and len("".join(fields.values())) < 1000
        parse = self._parse_small if small else self._parse_large
        if not _PLAIN_SEED.fullmatch(seed := fields.get("seed", "")):
            return parse(tuple(fields.items()))
        # Students who differ only in their seeds share the model, and all that is cached on it.
        shared = parse(tuple((fields | {"seed": "0"}).items()))
        texts = MappingProxyType({**shared.fields, "seed": seed})
        return dataclasses.replace(shared, seed=int(seed), fields=texts)

    def _parse_anew(self, items: tuple[tuple[str, str], ...]) -> Scenario:
        fields = {key: self._value(key, text) for key, text in items}
        scenario = Scenario.parse(fields, self._limits)
        system = scenario.system
        if isinstance(system.x0, str) and system.family.is_ring and system.d > _MAX_DRAWN_RING:
            problem = (
                f"x0 = equilibrium needs d ≤ {_MAX_DRAWN_RING} on this page's circle, where a draw "
                "takes a full matrix. Use fewer particles, or Python or ncps."
            )
            raise ScenarioError({"x0": problem})
        return scenario

    def _value(self, key: str, text: str) -> str | NDArray[np.float64]:
        if key == "x0" and (inner := SORTED.fullmatch(text)) and _TABLE_NAME.fullmatch(inner[1]):
            return np.sort(self._value(key, inner[1]))
        table = self.table(key, text) if key in TABLE_FIELDS else None
        return text if table is None else table

    def table(self, key: str, text: str) -> NDArray[np.float64] | None:
        """The table that the text of the field `key` names, if it names one."""
        if not (name := _TABLE_NAME.fullmatch(text.strip())):
            return None
        if (data := self._store.get(name.group())) is None:
            raise MissingTable(key, name.group())
        return np.frombuffer(data, "<f8").reshape([int(size) for size in name.groups() if size])

    def field_text(self, value: str | NDArray[np.float64]) -> str:
        """A small table as itself, so that links can carry it; a large one by name."""
        if isinstance(value, str):
            return value
        if value.size <= _MAX_INLINE // 3 and len(text := table_text(value)) <= _MAX_INLINE:
            return text
        return self.stored(value)

    def stored(self, value: NDArray[np.float64]) -> str:
        """The name under which the table is now kept."""
        data = value.astype("<f8").tobytes()
        name = f"table:{'x'.join(map(str, value.shape))}:{hashlib.sha256(data).hexdigest()[:32]}"
        self._store.set(name, data)
        return name
