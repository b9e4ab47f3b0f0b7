"""The pair loop against the processor's limit, and what a general model costs."""

from collections.abc import Iterator
from typing import Any

import numba
import numpy as np

from ncps_core import Scenario
from ncps_core._kernels.forces.field import WHOLE_FORCE, ask
from ncps_core._kernels.runtime.arrays import aligned, several
from ncps_core._kernels.runtime.jit import Floats
from ncps_core._kernels.runtime.records import ByReference
from ncps_core._model.system import coefficients
from ncps_core._stepping.layout import new_field

from .measure import best_seconds, dyson, figure, keep_to_one_core, ours, table
from .speed import PATHS, STEPS

MODELS: dict[str, dict[str, str]] = {
    "Dyson": {},
    "γ = decay(1, 1)": {"gamma": "decay(1, 1)"},
    "γ = neighbours(1)": {"gamma": "neighbours(1)"},
    "σ = correlated(1, 0.5)": {"sigma": "correlated(1, 0.5)"},
    "σ = 1 - 1/(2 + x^2)": {"sigma": "1 - 1/(2 + x^2)"},
    "drift -x": {"drift": "-x"},
    "drift sin(x) - x + i/d": {"drift": "sin(x) - x + i/d"},
}


@numba.njit(error_model="numpy")
def _divisions(values: Floats, rounds: int) -> None:
    for _ in range(rounds):
        for n in range(values.size):
            values[n] = 1.5 / values[n]


@numba.njit(error_model="numpy")
def _forces(field: Any, x: Floats, out: Floats, rounds: int) -> None:
    for _ in range(rounds):
        ask(field, WHOLE_FORCE, x, 1.0, out)


def _pair_loop() -> list[list[object]]:
    d, lanes = 512, PATHS[512]
    system, count = dyson(d), d * (d - 1) // 2 * lanes * STEPS
    field, values = new_field(coefficients(system), lanes), aligned(2048)
    direct, shared = ByReference(field._replace(kernel=field.direct)), ByReference(field)
    x, force = several(2, d, lanes)
    x[:] = system.x0[:, None]
    values += np.linspace(1, 2, values.size)
    seconds = best_seconds(
        {
            "bare vector divisions": lambda: _divisions(values, count // values.size),
            "the direct sum": lambda: _forces(direct, x, force, STEPS),
            "four pairs to a division": lambda: _forces(shared, x, force, STEPS),
            "all of `simulate`": ours(system, "tamed-euler", STEPS, lanes),
        }
    )
    bare = seconds["bare vector divisions"]
    return [[name, 1e9 * time / count, f"{time / bare:.2f}×"] for name, time in seconds.items()]


def _model_costs(scheme: str) -> Iterator[list[str]]:
    columns = []
    for d, paths in PATHS.items():
        start = {"d": str(d), "x0": f"even(-sqrt({d}), sqrt({d}))"}
        systems = {name: Scenario.parse(start | fields).system for name, fields in MODELS.items()}
        columns.append(
            best_seconds({n: ours(s, scheme, STEPS, paths) for n, s in systems.items()}, 3)
        )
    for name in list(MODELS)[1:]:
        yield [name, *(f"{figure(column[name] / column['Dyson'], 2)}×" for column in columns)]


def main() -> None:
    keep_to_one_core()
    table("tamed-euler at d = 512", ["", "ns a pair", "Against the divisions"], _pair_loop())
    for scheme in ("semi-discrete", "neighbour-implicit"):
        head = ["Model", *(f"d = {d}" for d in PATHS)]
        table(f"The time of {scheme}, against the Dyson case", head, _model_costs(scheme))
