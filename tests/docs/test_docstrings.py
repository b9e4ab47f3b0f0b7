"""Every public function and class can be used from its docstring, and its examples are true."""

import doctest
import inspect
import re
from functools import cached_property

import pytest

import components
import ncps_core
from ncps_core import exact, families, frontend, schemes, spectra

PUBLIC = {
    f"{module.__name__}.{name}": thing
    for module in (ncps_core, exact, families, schemes, spectra, frontend, components)
    for name in module.__all__
    if callable(thing := getattr(module, name))
}
each_public_name = pytest.mark.parametrize("name", PUBLIC)


def is_ours(thing):
    return thing.__module__.partition(".")[0] in ("ncps_core", "components")


def with_members(name):
    """The public thing, and its public methods and properties if it is a class, by name."""
    thing = PUBLIC[name]
    found = {name: thing}
    for base in filter(is_ours, getattr(thing, "__mro__", ())):
        for key, member in vars(base).items():
            if key.startswith("_"):
                continue
            if isinstance(member, property | cached_property):
                found.setdefault(f"{name}.{key}", member)
            elif inspect.isfunction(member) or isinstance(member, staticmethod | classmethod):
                found.setdefault(f"{name}.{key}", getattr(base, key))
    return found


def docstring(thing):
    """Its own: `inspect.getdoc` would let a class pass on its parent's."""
    return inspect.cleandoc(thing.__doc__ or "")


def parameters(thing):
    if inspect.isclass(thing):
        names = getattr(thing, "_fields", ())  # a named tuple has no __init__
        if inspect.isfunction(thing.__init__) and is_ours(thing.__init__):
            names = inspect.signature(thing).parameters
    else:
        names = inspect.signature(thing).parameters if callable(thing) else ()
    return [name for name in names if name != "self" and not name.startswith("_")]


def mentioned(text):
    """The names in backticks, and those that head an entry such as `t, x: …`."""
    entries = re.findall(r"^ +\**(\w+(?:, \w+)*):", text, re.MULTILINE)
    return {*re.findall(r"`(\w+)`", text), *", ".join(entries).split(", ")}


@each_public_name
def test_it_has_an_example(name):
    assert doctest.DocTestParser().get_examples(docstring(PUBLIC[name]))


@each_public_name
def test_it_and_its_members_mention_every_parameter(name):
    faults = []
    for title, thing in with_members(name).items():
        text = docstring(thing)
        if not text:
            faults.append(f"{title} has no docstring")
        faults += [f"{title} omits {p}" for p in parameters(thing) if p not in mentioned(text)]
    assert not faults, "; ".join(faults)


@each_public_name
def test_its_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = []
    for title, thing in with_members(name).items():
        # No names are given, so an example must import what it uses.
        examples = doctest.DocTestParser().get_doctest(docstring(thing), {}, title, None, None)
        doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert not report, "".join(report)
