"""What is compiled for which run, and the implicit solver that a step loads for itself."""

import sys

import numba
import numpy as np
import pytest

from ncps_core import ParticleSystem, Scenario, simulate
from ncps_core._kernels.driver import advance
from ncps_core._run import warm_up
from ncps_core._stepping import compiled, hook, stepper
from ncps_core._stepping.signatures import signature_of
from ncps_core.schemes import SCHEMES

from ...processes import Process

IMPLICIT = compiled.step_of(SCHEMES["semi-implicit"])


def test_it_speaks_of_compiling_once_and_only_if_it_compiles(monkeypatch):
    said = []
    warm_up.warm_up(said.append)
    assert said == []
    monkeypatch.setattr(warm_up, "is_ready", lambda _: False)
    monkeypatch.setattr(compiled, "_announced", set())
    warm_up.warm_up(said.append, ["euler"])
    assert [sentence.split()[0] for sentence in said] == ["Compiling"]
    assert "cannot be written" not in said[0]


@pytest.mark.slow
def test_a_cache_that_cannot_be_written_is_named_with_the_remedy(tmp_path):
    (file := tmp_path / "file").touch()
    program = """
from components.server import compiling
from ncps_core._stepping.compiled import announce_once
announce_once([print])
compiling.compile_in_background = lambda: True
compiling.prepare_kernels(print)
"""
    process = Process([sys.executable, "-c", program], tmp_path / "log", NCPS_CACHE_DIR=file)
    assert process.run() == 0, process.log
    assert process.log.count(f"{file / 'kernels'} cannot be written, so every start") == 2
    assert "Set NCPS_CACHE_DIR" in process.log


@pytest.mark.parametrize("family", ["dyson", "jacobi(2d, 2d)"])
def test_the_driver_is_compiled_for_the_types_that_it_gets(monkeypatch, family):
    """Nothing checks them at a call."""
    seen = set()

    def driver(*arguments):
        seen.add(tuple(map(numba.typeof, arguments)))
        compiled.load(advance)(*arguments)

    monkeypatch.setattr(stepper, "load", lambda _: driver)
    system = Scenario.parse({"family": family, "d": "3", "drift": "x*(1-x)"}).system
    simulate(system, 0.01, 1e-4, "neighbour-implicit", paths=3, stop="max > 9")
    assert seen == {signature_of(advance)}


@pytest.mark.parametrize(
    ("fields", "needs_it"),
    [({}, False), ({"x0": "0"}, True), ({"family": "wishart(2d)"}, True)],
)
def test_only_a_run_that_is_sure_to_need_the_implicit_solver_waits(monkeypatch, fields, needs_it):
    asked = []
    for name in ("is_loaded", "is_ready"):
        monkeypatch.setattr(warm_up, name, lambda piece: piece is not IMPLICIT)
    monkeypatch.setattr(warm_up.COMPILERS, "put_first", lambda pieces, _: asked.extend(pieces))
    share = warm_up.compile_progress(Scenario.parse(fields))
    assert (0 < share < 1 and asked == [IMPLICIT]) if needs_it else (share is None and not asked)


def stiff_run():
    system = ParticleSystem(np.linspace(0, 0.01, 6))
    return simulate(system, 0.1, 0.01, "neighbour-implicit", paths=40, threads=2, check=False).x


def test_a_step_that_loads_the_implicit_solver_gives_the_same_bits(monkeypatch):
    expected, loads = stiff_run(), []
    monkeypatch.setattr(stepper, "is_loaded", lambda _: False)
    monkeypatch.setattr(hook, "address", lambda one: loads.append(one) or compiled.address(one))
    assert np.array_equal(stiff_run(), expected)
    assert set(loads) == {IMPLICIT}


@pytest.mark.parametrize("failure", [MemoryError, KeyboardInterrupt])
def test_a_failure_to_load_it_is_raised(monkeypatch, failure):
    def fail(_):
        raise failure

    monkeypatch.setattr(stepper, "is_loaded", lambda _: False)
    monkeypatch.setattr(hook, "address", fail)
    with pytest.raises(failure):
        stiff_run()
