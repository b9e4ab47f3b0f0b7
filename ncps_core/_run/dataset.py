"""A run as an xarray Dataset. Its attributes are text and numbers that any netCDF file can hold."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._io.arrays import table_text
from .._model.system import ParticleSystem
from .._model.words import value_words
from .._optional import optional_package

if TYPE_CHECKING:
    from .result import Run

_FOR_EACH_PATH = ("min_gap", "crossed", "crossings", "first_crossing_time", "diverged", "stop_time")
_LARGEST_TABLE = 100_000  # entries; a larger one is described
_LARGEST_INT = 2**31 - 1  # of netCDF 3


def dataset_of(run: Run) -> Any:
    xarray = optional_package("xarray", "Run.to_xarray")
    paths, _, d = run.x.shape
    return xarray.Dataset(
        {
            "x": (("path", "t", "particle"), run.x),
            **{name: ("path", getattr(run, name)) for name in _FOR_EACH_PATH},
            "first_crossing_pair": (("path", "side"), run.first_crossing_pair),
            "touch_probability": ("path", np.full(paths, run.touch_probability, float)),
        },
        coords={
            "path": np.arange(paths),
            "t": run.t,
            "particle": np.arange(1, d + 1),
            "side": ["lower", "upper"],
        },
        attrs=(_model(run.system) if run.system else {}) | _settings(run) | _diagnostics(run),
    )


def _model(system: ParticleSystem) -> dict[str, object]:
    parts = {key: _attribute(getattr(system, key)) for key in ("x0", "gamma", "sigma", "drift")}
    beta = {} if system.beta is None else {"beta": system.beta}
    return {"family": str(system.family), "d": system.d, **parts, **beta}


def _settings(run: Run) -> dict[str, object]:
    asked = run._asked
    settings = {
        "scheme": run.scheme,
        "steps": _attribute(run.steps),
        "dt": run.dt,
        "milstein": int("milstein" in asked),
        **({"dW": asked["dW"]} if "dW" in asked else {"seed": _attribute(run.seed)}),
        **{key: float(asked[word]) for key, word in (("t0", "t₀"), ("T", "T")) if word in asked},
    }
    # A run that was given its own start does not have the system's.
    return settings | {
        key: asked[word] for key, word in (("x0", "x₀"), ("stop", "stop")) if word in asked
    }


def _diagnostics(run: Run) -> dict[str, object]:
    return {
        "error_estimate": np.nan if run.error_estimate is None else run.error_estimate,
        "notes": "\n".join(run.notes),
        "diagnostic_codes": "\n".join(each.code for each in run.diagnostics),
        "diagnostic_levels": "\n".join(each.level for each in run.diagnostics),
    }


def _attribute(value: object) -> object:
    """A number as itself where it fits, and the rest as text that `ParticleSystem` reads back."""
    if isinstance(value, int):
        return value if value <= _LARGEST_INT else str(value)
    if isinstance(value, np.ndarray) and value.size <= _LARGEST_TABLE:
        return table_text(value)
    if isinstance(value, tuple):
        return "; ".join(value)
    return value if isinstance(value, float | str) else value_words(value)
