"""Ready-made γ, σ and starts, such as `decay(1, 2)`. They follow d, and keep a link short."""

import re
from collections.abc import Callable

import numpy as np

from .._errors import InputError, nearest_name, quoted
from .._formula.gamma import check_matrix_size
from .._kernels.runtime.jit import Floats
from .numbers import read_number_in_d

EQUILIBRIUM = "equilibrium"  # the one start that has a name but no positions


def _distances(d: int, is_ring: bool) -> Floats:
    along = np.abs(np.arange(d, dtype=float)[:, None] - np.arange(d))
    return np.minimum(along, d - along) if is_ring else along


def _neighbours(distances: Floats, gamma: float) -> Floats:
    return np.where(distances == 1, gamma, 0.0)


def _decay(distances: Floats, gamma: float, power: float) -> Floats:
    return gamma / np.maximum(distances, 1) ** power * (distances > 0)


def _correlated(d: int, sigma: float, correlation: float) -> Floats:
    """The symmetric root of the covariance σ²·((1 − ρ)·I + ρ·11ᵀ)."""
    if not -1 / (d - 1) <= correlation <= 1:
        raise InputError(
            "sigma",
            f"sigma: {d} noises cannot all have the correlation {correlation:g}. "
            f"Use one from {-1 / (d - 1):.4g} to 1.",
        )
    own, common = np.sqrt(1 - correlation), np.sqrt(max(1 + (d - 1) * correlation, 0))
    return np.asarray(sigma * (own * np.eye(d) + (common - own) / d))


def _even(d: int, low: float, high: float) -> Floats:
    return np.linspace(low, high, d)


def _clusters(d: int, distance: float, width: float) -> Floats:
    sizes, centres = (d // 2, d - d // 2), (-distance / 2, distance / 2)
    spread = [np.linspace(-width / 2, width / 2, n) if n > 1 else np.zeros(1) for n in sizes]
    return np.concatenate([centre + part for centre, part in zip(centres, spread, strict=True)])


_SHAPES: dict[tuple[str, str], tuple[Callable[..., Floats], tuple[str, ...]]] = {
    ("gamma", "neighbours"): (_neighbours, ("gamma",)),
    ("gamma", "decay"): (_decay, ("gamma", "power")),
    ("sigma", "correlated"): (_correlated, ("sigma", "correlation")),
    ("x0", "even"): (_even, ("low", "high")),
    ("x0", "clusters"): (_clusters, ("distance", "width")),
}


def is_shape(text: str, field: str) -> bool:
    return (field, text.partition("(")[0].strip().lower()) in _SHAPES


def suggested_name(text: str, field: str) -> str:
    """A sentence with the ready-made value that `text` may be a misspelling of; or ""."""
    names = [name for its_field, name in _SHAPES if its_field == field]
    if field == "x0":
        names.append(EQUILIBRIUM)
    call = re.fullmatch(r"([A-Za-z]+) *(\(.*)?", text.strip())
    return nearest_name(call[1], names) if call else ""


def split_arguments(text: str, count: int) -> list[str]:
    """A comma without a space separates only if nothing else does: it may be a decimal comma."""
    return [text] if count == 1 else re.split(r";|,\s" if re.search(r";|,\s", text) else ",", text)


def read_shape(text: str, field: str, d: int, is_ring: bool = False) -> Floats:
    name, _, rest = text.partition("(")
    build, parameters = _SHAPES[field, name.strip().lower()]
    arguments = split_arguments(rest.removesuffix(")"), len(parameters))
    if not rest.endswith(")") or len(arguments) != len(parameters):
        raise InputError(
            field, f"{field} = {quoted(text)} must read {name.strip()}({', '.join(parameters)})."
        )
    if field != "x0":
        check_matrix_size(field, d)
    size = _distances(d, is_ring) if field == "gamma" else d
    with np.errstate(all="ignore"):
        return build(size, *(read_number_in_d(argument, field, d) for argument in arguments))
