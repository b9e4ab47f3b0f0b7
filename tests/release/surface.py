"""What a program or a link can depend on, as JSON.

To pin a release, check it out and run `python -m tests.release.surface > tests/samples/NAME.json`.
"""

import dataclasses
import inspect
import json
from collections.abc import Mapping

import numpy as np

import components
import ncps_core
from components.lessons import LESSONS
from components.server.command import main as dashboard_command
from ncps_core import SCHEMES, Scenario, convergence_study, exact, frontend, simulate
from ncps_core._cli import main as ncps_command

MODULES = (ncps_core, ncps_core.schemes, exact, frontend, components)
MODELS = {
    "dyson": {"d": "4"},
    "tied": {"d": "5", "x0": "0", "drift": "-x/2", "gamma": "0.75"},
    "general": {
        "d": "4",
        "gamma": "decay(1, 2)",
        "sigma": "correlated(0.5, 0.3)",
        "drift": "sin(x) - x + t i/d",
    },
    "milstein": {"d": "3", "sigma": "sqrt(1 + x^2)/2", "milstein": "1"},
}


def parameters(function):
    """Each as its name, its kind and its default."""
    is_exception = isinstance(function, type) and issubclass(function, Exception)
    if is_exception and not inspect.isfunction(function.__init__):
        return []  # built in, with no signature
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def _is_ours(value):
    return getattr(value, "__module__", "").startswith(("ncps_core", "components"))


def _members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {*dir(kind), *(field.name for field in fields)}
    inherited = {name for base in kind.__mro__ if not _is_ours(base) for name in dir(base)}
    return {name: getattr(kind, name, None) for name in sorted(names - inherited) if name[0] != "_"}


def names():
    """Every public name, with its parameters if it can be called."""
    found = {}
    for module in MODULES:
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            members = {path: value}
            if isinstance(value, type):
                members |= {f"{path}.{key}": member for key, member in _members(value).items()}
            elif isinstance(value, Mapping):
                members |= {f"{path}[{key}]": None for key in value}
            for key, member in members.items():
                found[key] = parameters(member) if callable(member) and _is_ours(member) else []
    return found


def flags():
    commands = {f"ncps {name}": command for name, command in ncps_command.commands.items()}
    commands |= {"ncps": ncps_command, "ncps-dashboard": dashboard_command}
    return sorted(
        f"{name} {flag}"
        for name, command in commands.items()
        for option in command.params
        for flag in (*option.opts, *option.secondary_opts)
    )


def routes():
    return sorted(
        f"{method} {rule.rule}"
        for rule in components.create_app().server.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if "_" not in rule.rule  # Dash's own
    )


def lessons():
    return sorted(LESSONS)


def numbers():
    found = {}
    for model, fields in MODELS.items():
        s = Scenario.parse(fields)
        for scheme in SCHEMES:
            run = simulate(s.system, 0.125, 1 / 192, scheme, 2, 7, milstein=s.milstein)
            found[f"{model} by {scheme}"] = [run.x[1, -1], run.min_gap, run.crossings]
        study = convergence_study(s.system, 0.25, [1 / 16, 1 / 64], paths=8, seed=7)
        found[f"study of {model}"] = [result.errors for result in study.values()]
    spread, tied = (Scenario.parse(MODELS[model]).system for model in ("dyson", "tied"))
    found["matrix_paths"] = exact.matrix_paths(spread, [0.5, 1], 7)
    found["sample_positions"] = [exact.sample_positions(s, 1, 2, 7)[1] for s in (spread, tied)]
    found["tracy_widom_cdf"] = [exact.tracy_widom_cdf([-3, 0], beta) for beta in (1, 2)]
    return {key: np.concatenate(parts).tolist() for key, parts in found.items()}


if __name__ == "__main__":
    parts = {part.__name__: part() for part in (names, flags, routes, lessons, numbers)}
    sections = []
    for title, part in parts.items():  # one entry a line
        is_table = isinstance(part, dict)
        lines = [json.dumps({key: part[key]} if is_table else [key])[1:-1] for key in part]
        opening, closing = "{}" if is_table else "[]"
        sections.append(f'"{title}": {opening}\n' + ",\n".join(lines) + f"\n{closing}")
    print("{\n" + ",\n".join(sections) + "\n}")
