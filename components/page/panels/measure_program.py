"""The Measure tab's question as a Python program. Users' text enters only through `repr`."""

import textwrap

import numpy as np

from ncps_core import Scenario

from .measure_settings import STEP, TIME, Sweep

_LARGEST_INLINE = 2500  # entries of an array
_FROM_FILE = "# A table is too large to print: download the scenario file first.\n"


def _is_large(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.size > _LARGEST_INLINE


def _model(scenario: Scenario) -> dict[str, str]:
    """The form's own texts, so that a formula in d is read again for each d."""
    arguments = {"d": str(scenario.system.d)}
    for key in ("x0", "gamma", "sigma", "drift", "family"):
        value = scenario.fields[key]
        if _is_large(value):
            arguments[key] = f'load_scenario("scenario.json").system.{key}'
        else:
            arguments[key] = repr(value if isinstance(value, str) else value.tolist())
    return arguments


def _listed(name: str, values: object) -> str:
    lines = textwrap.wrap(
        f"{name} = {values!r}", 96, subsequent_indent="    ", break_on_hyphens=False
    )
    return "\n".join(lines) + "\n"


def _call(name: str, arguments: list[str]) -> str:
    return f"{name}(\n" + "".join(f"    {each},\n" for each in arguments) + ")\n"


def program(sweep: Sweep) -> str:
    """It leaves the page's numbers, bit for bit, in `estimates`."""
    scenario, against = sweep.scenario, sweep.against
    model = _model(scenario)
    run = {"T": repr(scenario.T), "dt": repr(scenario.dt), "scheme": "scheme"}
    run |= {"paths": str(sweep.paths), "seed": str(scenario.seed)}
    if against == TIME:
        run["times"], key = "times", "scheme"
        lists = _listed("times", sweep.values) + _listed("points", sweep.schemes)
    else:
        if against == "beta":
            del model["gamma"]
        (run if against == STEP else model)[against], key = against, f"scheme, {against}"
        number = int if against == "d" else float
        lists = _listed("points", [(each.scheme, number(each.value or 0)) for each in sweep.points])
        if sweep.has_reference:
            lists = f"# The last point is the reference for the weak error.\n{lists}"
    system = _call("system = ParticleSystem", [f"{name}={text}" for name, text in model.items()])
    settings = [f"{name}={text}" for name, text in run.items()]
    body = (
        f"{system}{_call('answer = measure', ['system', 'quantity', *settings])}"
        f"estimates[{key}] = answer[quantity]\nprint({key}, answer[quantity])\n"
    )
    has_file = any(map(_is_large, scenario.fields.values()))
    names = "ParticleSystem, load_scenario, measure" if has_file else "ParticleSystem, measure"
    return (
        f"from ncps_core import {names}\n\n{_FROM_FILE if has_file else ''}"
        f"quantity = {sweep.quantity!r}\n{lists}estimates = {{}}\n"
        f"for {key} in points:\n{textwrap.indent(body, '    ')}"
    )
