"""The NumPy files that `ncps simulate` takes: increments, and a start for each path."""

import io
from typing import Any

import numpy as np

from .._errors import InputError, quoted
from .._io.limits import LOCAL_LIMITS
from .._scenario.stored import read_bytes
from .._stepping.starts import RunEnd


def read_npy(name: str, field: str, or_else: str = "") -> Any:
    data = read_bytes(name, field, LOCAL_LIMITS)
    try:
        return np.lib.format.read_array(io.BytesIO(data), allow_pickle=False)
    except ValueError, MemoryError:
        raise InputError(
            field, f"{field}: {quoted(name)} is not a .npy file of numbers{or_else}."
        ) from None


def read_starts(name: str) -> tuple[Any, float]:
    """The starts, and their time. A run's .npz gives its end, so its noise is not reused."""
    data = read_bytes(name, "starts", LOCAL_LIMITS)
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as run:
            last = int(np.argmax(run["t"]))
            x, t = run["x"][:, last], float(run["t"][last])
            stop_time = np.full(len(x), np.nan)
            if "stop_time" in run:  # a path that stopped after the last frame still moves there
                np.copyto(stop_time, run["stop_time"], where=run["stop_time"] <= t)
            return RunEnd(
                x, stop_time, "warning" in run.get("diagnostic_levels", np.zeros(0)).tolist()
            ), t
    except Exception:  # NumPy and zipfile raise many kinds on a file of another form
        return read_npy(name, "starts", ", nor a .npz that --out wrote"), 0.0
