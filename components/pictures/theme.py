"""The page's light theme, read from its style sheet, for figures that are drawn without one."""

import functools
import re
from typing import Any

from ..assets_folder import STYLES

_VARIABLE = re.compile(r"var\((--[\w-]+)\)")


@functools.cache
def _values() -> dict[str, str]:
    light = (STYLES / "0-theme.css").read_text("utf-8").partition("}")[0]
    return dict(re.findall(r"(--[\w-]+): (.+?);", light))


def css_value(text: str) -> str:
    while _VARIABLE.search(text):
        text = _VARIABLE.sub(lambda name: _values()[name[1]], text)
    return text


def with_theme(value: Any, key: str = "") -> Any:
    """A copy of a figure with its colours and its font looked up."""
    if isinstance(value, dict):
        return {name: with_theme(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [with_theme(item, key) for item in value]
    if isinstance(value, str) and key.endswith(("color", "family")):
        return css_value(value)
    return value
