"""Starting in a container, under Kubernetes, and behind a proxy."""

import shutil
import socket
import subprocess
import sys
from urllib.parse import urljoin

import pytest
from flask import Flask

from components import create_app
from components.server.listening import threaded_server
from ncps_core import InputError
from ncps_core.frontend import check_settings, setting

from ...machines import pretend
from ...processes import Process, wait_until

AS_PROCESS_1 = ["unshare", "--user", "--pid", "--fork"]
AT_NUMPY = """
import os, sys, time
def hook(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        print("BLAS threads:", os.environ.get("OPENBLAS_NUM_THREADS"), flush=True)
        {then}
sys.addaudithook(hook)
"""
GUNICORN = ["-m", "gunicorn", "--bind=127.0.0.1:0", "app:server"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "words", [["app.py"], GUNICORN, ["-c", "import _ncps_launch; _ncps_launch.ncps()", "worker"]]
)
def test_process_1_obeys_sigterm_while_it_imports(tmp_path, words):
    if not shutil.which("unshare") or subprocess.call([*AS_PROCESS_1, "true"]):
        pytest.skip("This system cannot make a process 1.")
    stuck = pretend(tmp_path, AT_NUMPY.format(then="time.sleep(600)"))
    with Process([*AS_PROCESS_1, sys.executable, *words], tmp_path / "log", **stuck) as command:
        wait_until(lambda: "BLAS" in command.log)
        command.children()[0].terminate()
        assert command.process.wait(30) == 143


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "threads"), [(["app.py"], 1), (GUNICORN, 1), (["-c", "import ncps_dashboard"], None)]
)
def test_only_the_server_limits_blas(tmp_path, monkeypatch, words, threads):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS")
    brief = pretend(tmp_path, AT_NUMPY.format(then="os._exit(0)"))
    command = Process([sys.executable, *words], tmp_path / "log", **brief)
    command.run()
    assert f"BLAS threads: {threads}" in command.log


def test_the_variables_of_kubernetes_are_ignored(monkeypatch):
    for name in ("PORT", "PORT_8050_TCP", "PORT_8050_TCP_ADDR", "SERVICE_HOST", "REDIS_PORT"):
        monkeypatch.setenv(f"NCPS_{name}", "tcp://127.0.0.1:80")
    check_settings()
    assert setting("NCPS_PORT") == 8050
    monkeypatch.setenv("NCPS_PORT", "eighty")
    with pytest.raises(InputError, match="NCPS_PORT"):
        check_settings()


@pytest.mark.parametrize("prefix", ["/maths", "/user/ada@example.org/proxy/80", "/user/zo%C3%AB"])
@pytest.mark.parametrize("is_stripped", [True, False])
def test_the_manual_stays_under_a_prefix(monkeypatch, prefix, is_stripped):
    monkeypatch.setenv("NCPS_URL_PREFIX", prefix)
    client, passed = create_app().server.test_client(), "" if is_stripped else prefix
    assert f'data-api="{prefix}/api/"' in client.get(f"{passed}/").text
    moved = client.get(f"{passed}/manual").location
    assert urljoin(f"{prefix}/manual", moved) == f"{prefix}/manual/"
    assert 'class="manual"' in client.get(f"{passed}/manual/").text


def test_the_threaded_server_listens_without_looking_up_its_name(monkeypatch):
    monkeypatch.delattr(socket, "getfqdn")
    with threaded_server("127.0.0.1", 0, Flask(__name__)) as server:
        socket.create_connection(("127.0.0.1", server.port)).close()
