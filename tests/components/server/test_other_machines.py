"""The commands under conditions of macOS and Windows, and under a plain gunicorn."""

import re
import signal
import subprocess
import sys

import numpy as np
import pytest

from ncps_core import ParticleSystem, convergence_study, simulate
from ncps_core._terminal import spelled

from ...machines import MACOS, WINDOWS, pretend
from ...processes import ROOT, Process, Server, WebProcess, free_port, without_times


@pytest.fixture
def home(tmp_path):
    (folder := tmp_path / "Données de Zoë [Δ]").mkdir()
    return folder


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", "Delta = 2^-10, gamma_ij <= 10² – E||X||² × 10^10, é"),
        ("cp437", "Delta = 2^-10, gamma_ij ≤ 10² - E||X||² * 10^10, é"),
        ("cp932", "Δ = 2^-10, γ_ij <= 10^2 - E||X||^2 × 10^10, e"),
    ],
)
def test_what_a_code_page_lacks_is_written_out(encoding, expected):
    text = "Δ = 2⁻¹⁰, γᵢⱼ ≤ 10² – E‖X‖² × 10¹⁰, é"
    assert spelled(text, encoding).encode(encoding) == expected.encode(encoding)


@pytest.mark.slow
def test_the_commands_work_in_a_legacy_code_page(home):
    def ncps(*words, code=0):
        command = [sys.executable, "-m", "ncps_core", *words]
        environment = Process([], None, PYTHONIOENCODING="cp1252", **machine).environment
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True)
        assert done.returncode == code, done.stderr
        return (done.stdout + done.stderr).decode("cp1252")

    machine = pretend(home, WINDOWS)
    (start := home / "départ 1.csv").write_text("-1\r\n0\r\n2\r\n")
    system = ParticleSystem([-1, 0, 2])
    assert "for sigma that has x" in " ".join(ncps("simulate", "--help").split())
    assert "Zoë [Delta]" in ncps("simulate", "--x0", start, "--out", home / "é.npz")
    assert np.array_equal(np.load(home / "é.npz")["x"], simulate(system).x)
    assert "psi" in ncps("converge", "--paths", "ψ", code=2)

    report = ncps("converge", "--x0", start, "--paths=8", "--no-cache", "--out", home / "é.csv")
    header, row = re.search(r"(  Delta .*)\n(.*)", report).groups()
    assert header.index("error") == list(re.finditer(r"\S+", row))[1].start()
    study = convergence_study(system, dts=2.0 ** -np.arange(4, 11), paths=8)
    assert without_times((home / "é.csv").read_text("utf-8")) == without_times(study.to_csv())


@pytest.mark.parametrize("system", [WINDOWS, MACOS], ids=["Windows", "macOS"])
@pytest.mark.slow
def test_the_server_needs_no_fork(home, system):
    machine = pretend(home, f"import sys; sys.path.insert(0, {str(ROOT)!r})", system)
    with Server(home, PYTHONIOENCODING="cp1252", **machine) as server:
        assert server.post("chunk", fields={}).ok
        assert not server.post("chunk", fields={"gamma": "ψ"}).ok
        assert server.finish_study(paths="8")["done"] == 8
        assert any(server.cache.glob("results/*"))
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait(30) == 0
    assert "psi" in server.log
    assert not re.search("gunicorn|Traceback|POST", server.log)


@pytest.mark.slow
def test_plain_gunicorn_starts_compiling_once_and_lets_a_request_wait_for_it(tmp_path):
    """Compiling is stood in for by a wait that is longer than a worker's timeout."""
    slow = f"""
import sys, time
sys.path.insert(0, {str(ROOT)!r})
import ncps_core._dashboard
ncps_core._dashboard.compile_in_background = lambda: True
ncps_core._dashboard.compile_progress = lambda _: print("waiting", flush=True) or time.sleep(5)
"""
    port = free_port()
    options = ["--timeout=3", "--workers=2", f"--bind=127.0.0.1:{port}"]
    command = [sys.executable, "-m", "gunicorn", *options, "app:server"]
    with WebProcess(port, command, tmp_path / "log", **pretend(tmp_path, slow)) as server:
        assert server.post("chunk", fields={"d": "2"}).ok
        assert "waiting" in server.log
        assert server.log.count("Compiling") == 1 or sys.platform == "darwin"


@pytest.mark.slow
def test_plain_gunicorn_refuses_a_setting_in_one_line(tmp_path):
    command = [sys.executable, "-m", "gunicorn", f"--bind=127.0.0.1:{free_port()}", "app:server"]
    server = Process(command, tmp_path / "log", NCPS_FOO=1)
    assert server.run() == 4
    assert "Error: NCPS_FOO is not a setting." in server.log
    assert "Traceback" not in server.log
