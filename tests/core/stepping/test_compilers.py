"""Compiling side by side, on kernels so small that they take no time."""

import os
import subprocess
import sys

import pytest

from tests.processes import ROOT, wait_until

pytestmark = pytest.mark.slow

# Typing `note` writes down who compiles. It then waits until the script's `AT_ONCE` have begun.
KERNELS = """
import os, pathlib, time
from numba.extending import overload
LOG = pathlib.Path(__file__).with_name("log")
def note(t): ...
@overload(note)
def _(t):
    with LOG.open("a") as log:
        print(os.getpid(), file=log)
    end = time.monotonic() + 100
    while len(LOG.read_text().split()) < int(os.environ["AT_ONCE"]) and time.monotonic() < end:
        time.sleep(0.02)
    return lambda t: None
def one(t: float) -> None: note(t)
def two(n: int) -> None: note(n)
"""
SCRIPT = f"""
import os, sys, time
sys.path.append({str(ROOT)!r})
from ncps_core._kernels.runtime import disk_cache
from ncps_core._run.compilers import COMPILERS
from ncps_core._stepping.compiled import is_loaded, is_ready
from tiny import one, two
print(os.getpid(), flush=True)
"""
SHARE = "COMPILERS.share([one, two], 1); assert is_loaded(one) and is_loaded(two)"


def start(folder, code, at_once=1, **environment):
    """A script with no main guard."""
    if not (script := folder / "script.py").exists():
        (folder / "tiny.py").write_text(KERNELS)
        script.write_text(SCRIPT + code)
    variables = {"NCPS_CACHE_DIR": str(folder / "cache"), "AT_ONCE": str(at_once), **environment}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, script], env=os.environ | variables, **pipes)


def finish(process):
    out, errors = process.communicate(timeout=180)
    assert process.returncode == 0, errors
    assert out.split() == [str(process.pid)]
    return errors


def compilers(folder):
    log = folder / "log"
    return [int(pid) for pid in log.read_text().split()] if log.exists() else []


def test_a_child_compiles_one_piece_while_its_parent_compiles_the_other(tmp_path):
    assert "Compiling" in finish(parent := start(tmp_path, SHARE, at_once=2))
    assert finish(start(tmp_path, SHARE)) == ""
    assert sorted(pid == parent.pid for pid in compilers(tmp_path)) == [False, True]


def test_two_first_starts_compile_nothing_twice(tmp_path):
    for process in [start(tmp_path, SHARE, at_once=2) for _ in range(2)]:
        finish(process)
    assert len(compilers(tmp_path)) == 2


@pytest.mark.parametrize("trouble", ["sys.frozen = True", "sys.executable = '/nowhere/python'"])
def test_without_a_python_to_start_it_compiles_alone(tmp_path, trouble):
    finish(parent := start(tmp_path, f"{trouble}\n{SHARE}"))
    assert compilers(tmp_path) == [parent.pid] * 2


def test_without_a_cache_the_background_is_a_thread(tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder should be")
    code = """
COMPILERS.put_first([one], 1)
while not is_ready(one):
    assert COMPILERS.compile_here([one])
    time.sleep(0.02)
"""
    finish(parent := start(tmp_path, code))
    assert compilers(tmp_path) == [parent.pid]


def test_a_child_ends_with_its_parent_and_frees_its_piece(tmp_path):
    code = "COMPILERS.put_first([one], 1); time.sleep(180)"
    with start(tmp_path, code, at_once=2) as parent:
        wait_until(lambda: compilers(tmp_path))
        parent.kill()
    (tmp_path / "script.py").unlink()
    code = """
for _ in range(1000):
    time.sleep(0.02 * disk_cache.is_being_compiled(one))
assert not disk_cache.is_being_compiled(one) and not is_ready(one)
"""
    finish(start(tmp_path, code))


def test_unlike_processors_have_a_folder_each(monkeypatch):
    from ncps_core._kernels.runtime import disk_cache

    targets = {disk_cache._target()}
    for name, value in ("CPU_NAME", "generic"), ("CPU_FEATURES", "+sse2"):
        monkeypatch.setattr(disk_cache.numba.config, name, value)
        targets.add(disk_cache._target())
    assert len(targets) == 3


@pytest.mark.skipif(not hasattr(os, "fork"), reason="It forks, as gunicorn does.")
def test_a_fork_leaves_urgent_pieces_to_its_parent_and_the_rest_give_way(tmp_path):
    code = """
COMPILERS.put_first([one], 2)
COMPILERS.put_last([two], 2)
def priorities():
    return sorted(os.getpriority(os.PRIO_PROCESS, each.pid) for each in list(COMPILERS._children))
expected, end = [os.nice(0), max(os.nice(0), 5)], time.monotonic() + 60
while priorities() != expected:
    assert time.monotonic() < end, priorities()
    time.sleep(0.02)
if not os.fork():
    disk_cache.is_being_compiled = lambda piece: False  # as while the children still import
    COMPILERS.put_first([one], 2)
    os._exit(COMPILERS._threads)
assert os.wait()[1] == 0
"""
    finish(start(tmp_path, code, at_once=3))
