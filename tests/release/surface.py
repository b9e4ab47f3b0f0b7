"""What a program or a link can depend on, as JSON.

To pin a release, check it out and run `python -m tests.release.surface > tests/samples/NAME.json`.
"""

import dataclasses
import inspect
import io
import json
from collections.abc import Mapping

import numpy as np

import components
import ncps_core
from components.command import main as dashboard_command
from components.lessons import LESSONS
from ncps_core import Scenario, convergence_study, exact, frontend, increments, simulate
from ncps_core._cli import main as ncps_command

MODULES = (ncps_core, ncps_core.schemes, ncps_core.families, exact, frontend, components)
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
    "circle": {"d": "4", "family": "circle", "drift": "sin(x)"},
    "hyperbolic": {"d": "3", "family": "hyperbolic", "drift": "-x"},
    "wishart": {"d": "3", "family": "wishart(2d)"},
    "jacobi": {"d": "3", "family": "jacobi(4, 5)", "sigma": "0.5"},
}
# Each needs version 2 of links and scenario files.
STORED = [
    {"d": "3", "gamma": "1/(d*abs(i - j))", "sigma": "diag([1 2 3])", "x0": "i^2 - d"},
    {"d": "3", "gamma": "decay(1/d, 2)", "sigma": "correlated(1/d, 0.25)", "x0": "-1:1"},
    {"d": "2", "gamma": "0", "sigma": "exp(-abs(i - j)) (1 + t)", "drift": "-X_t/N"},
    {"d": "2", "gamma": "0; 1 0", "x0": "[-np.pi, 0]", "drift": "1; np.sin(x)", "dt": "2^{-6}"},
    {"d": "4", "family": "circle", "gamma": "neighbours(1)", "scheme": "neighbour-implicit"},
    {"d": "3", "family": "wishart(2d)", "seed": "5", "compare": "semi-implicit"},
    {"d": "3", "family": "jacobi(4, 5)", "sigma": "0.5", "drift": "x(1-x)"},
]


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
        for scheme in frontend.schemes_of(s.system.family):
            run = simulate(s.system, 0.125, 1 / 192, scheme, 2, 7, milstein=s.milstein)
            found[f"{model} by {scheme}"] = [run.x[1, -1], run.min_gap, run.crossings]
        study = convergence_study(s.system, 0.25, [1 / 16, 1 / 64], paths=8, seed=7)
        found[f"study of {model}"] = [result.errors for result in study.values()]
    spread, tied = (Scenario.parse(MODELS[model]).system for model in ("dyson", "tied"))
    found["matrix_paths"] = exact.matrix_paths(spread, [0.5, 1], 7)
    found["sample_positions"] = [exact.sample_positions(s, 1, 2, 7)[1] for s in (spread, tied)]
    found["tracy_widom_cdf"] = [exact.tracy_widom_cdf([-3, 0], beta) for beta in (1, 2)]
    found |= _other_runs(spread)
    return {key: np.concatenate(parts).tolist() for key, parts in found.items()}


def _other_runs(system):
    later = simulate(system, 1.5, 1 / 64, paths=2, seed=7, t0=1)
    starts = simulate(system, 0.25, 1 / 64, seed=7, x0=[[0, 0, 1, 2], [-3, -1, 0, 5]])
    stopped = simulate(system, 1, 1 / 64, paths=3, seed=7, stop="max > 2")
    scenario = Scenario.parse({"d": "4", "dt": "1/64", "seed": "7"})
    plan = frontend.ensemble_plan(scenario)
    found = {
        "a later start": [later.x[1, -1], later.extend(2).x[1, -1]],
        "increments of a later start": increments(2, 1.5, 0.25, 1, 7, t0=1)[0],
        "a start for each path": starts.x[:, -1],
        "stopped paths": [stopped.stop_time, stopped.x[2, -1]],
        "a live chunk": [track.x[-1] for track in frontend.run_chunk(scenario).tracks],
        "an ensemble": plan.positions([plan.run(range(3))]),
    }
    for d in (40, 600):  # one for each way to sum the pairs
        run = simulate(Scenario.parse({"d": str(d)}).system, 1e-3, 5e-4, "neighbour-implicit")
        found[f"d = {d}"] = [run.x[0, -1, :: d // 4]]
    return found


def meaning(fields):
    """What a link or a file opens as: its settings, and the end of its first path."""
    s = Scenario.parse(fields)
    run = simulate(s.system, s.T, s.dt, s.scheme, seed=s.seed, milstein=s.milstein, check=False)
    return {"settings": [s.T, s.dt, s.seed, *s.schemes], "end": run.x[0, -1].tolist()}


def links():
    return {frontend.write_link(fields): meaning(fields) for fields in STORED}


def files():
    return {frontend.write_scenario(fields): meaning(fields) for fields in STORED}


def exports():
    """The CSV's columns, and each array of the .npz with its kind and its number of axes."""
    run, csv, npz = simulate(Scenario.parse({"d": "2"}).system, dt=0.5), io.BytesIO(), io.BytesIO()
    frontend.WRITERS["csv"](run, csv, run)
    frontend.WRITERS["npz"](run, npz, run)
    with np.load(io.BytesIO(npz.getvalue())) as arrays:
        listed = [f"{name} {array.dtype.kind}{array.ndim}" for name, array in arrays.items()]
    return [csv.getvalue().decode().splitlines()[0], *listed]


if __name__ == "__main__":
    pinned = (names, flags, routes, lessons, numbers, links, files, exports)
    parts = {part.__name__: part() for part in pinned}
    sections = []
    for title, part in parts.items():  # one entry a line
        is_table = isinstance(part, dict)
        lines = [json.dumps({key: part[key]} if is_table else [key])[1:-1] for key in part]
        opening, closing = "{}" if is_table else "[]"
        sections.append(f'"{title}": {opening}\n' + ",\n".join(lines) + f"\n{closing}")
    print("{\n" + ",\n".join(sections) + "\n}")
