"""Packages that only one method needs, and that an install therefore leaves out."""

import importlib
from typing import Any


def optional_package(name: str, needed_by: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(
            f"{needed_by} needs {name}, which could not be imported. Run: pip install {name}",
            name=name,
        ) from error
