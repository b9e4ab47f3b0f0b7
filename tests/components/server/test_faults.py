"""A real server, harmed while it works. The answers must not change."""

import contextlib
import io
import re
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import requests

from ncps_core import Scenario, convergence_study, simulate

from ...processes import ROOT, Server, fresh_cache, wait_until, without_times

pytestmark = pytest.mark.slow
STUDY = {"fields": {"d": "6"}, "dts": "2^-7..2^-10", "paths": "448"}
RUN = {"d": "30", "dt": "1/1000"}


@pytest.fixture(scope="module")
def expected_table():
    system = Scenario.parse(STUDY["fields"]).system
    study = convergence_study(system, dts=[2.0**-k for k in range(7, 11)], paths=448)
    return without_times(study.to_csv())


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as running:
        yield running


def chunk(server, checkpoint):
    with contextlib.suppress(requests.RequestException):
        return server.post("chunk", fields=RUN, checkpoint=checkpoint).json()


def rest_of_run(server, checkpoint):
    chunks = []
    while checkpoint:
        chunks.append(wait_until(lambda: chunk(server, checkpoint)))  # noqa: B023
        checkpoint = chunks[-1]["checkpoint"]
    return chunks


def kill_workers(server):
    for worker in server.children():
        worker.kill()


def restart(server):
    server.kill()
    server.start()


def delete_cache(server):
    shutil.rmtree(server.cache, ignore_errors=True)


def corrupt_cache(server):
    files = list(server.cache.glob("results/*"))
    assert files
    for file in files:
        with contextlib.suppress(FileNotFoundError):
            data = file.read_bytes()
            file.write_bytes(data[:100] + bytes(64) + data[164:])
    kill_workers(server)  # or they would answer from memory


def protect_cache(server):
    # Root ignores permissions, but nobody can write below a plain file.
    def replaced():
        delete_cache(server)
        with contextlib.suppress(OSError):
            return server.cache.write_text("in the way")

    wait_until(replaced)


@pytest.mark.parametrize(
    "harm", [kill_workers, restart, delete_cache, corrupt_cache, protect_cache]
)
def test_a_run_and_a_study_survive(server, expected_table, harm):
    checkpoint = chunk(server, None)["checkpoint"]
    unharmed = rest_of_run(server, checkpoint)
    assert wait_until(lambda: server.ask(**STUDY)["done"]) < 448
    harm(server)
    assert rest_of_run(server, checkpoint) == unharmed
    assert without_times(server.finish_study(**STUDY)["csv"]) == expected_table
    assert "Traceback" not in server.log


def computed(server):
    return re.findall(r"Computed paths (\d+) to (\d+) of (\w+)", server.log)


def test_forty_viewers_compute_a_study_once_and_more_paths_reuse_it(server):
    def view(n):
        return without_times(server.finish_study(viewer=n, paths="128", shown=127)["csv"])

    with ThreadPoolExecutor(40) as pool:
        tables = list(pool.map(view, range(40)))
    assert all(table == tables[0] for table in tables)
    server.finish_study(paths="192", fields={"seed": "5", "scheme": "euler"})
    paths = [n for first, last, _ in computed(server) for n in range(int(first), int(last) + 1)]
    assert sorted(paths) == list(range(192))


def test_a_small_study_passes_a_long_batch_which_stops_once_nobody_waits(tmp_path):
    long_batch = {"viewer": "hog", "dts": "2^-21..2^-22", "paths": "16"}
    limits = {"NCPS_STUDY_SLOTS": 1, "NCPS_WORKERS": 1, "NCPS_MAX_STUDY_SECONDS": 10**7}
    with Server(tmp_path, **limits) as server:
        wait_until(lambda: "left" in server.ask(**long_batch)["words"])
        wait_until(lambda: server.ask(**long_batch) and server.ask(paths="8")["done"] == 8)
        assert server.post("chunk", fields=RUN).ok
        assert any(server.cache.glob("locks/*"))
        wait_until(lambda: not any(server.cache.glob("locks/*")))
        assert [batch[:2] for batch in computed(server)] == [("0", "7")]


def test_it_listens_on_loopback_and_stops_cleanly(server):
    assert f"Listening at: http://127.0.0.1:{server.port}" in server.log
    server.ask(**STUDY)
    server.process.send_signal(signal.SIGTERM)
    assert server.process.wait(30) == 0


def test_a_busy_port_is_explained(server):
    second = subprocess.run(
        server.command, cwd=ROOT, env=server.environment, capture_output=True, text=True
    )
    assert (second.returncode, "Choose another" in second.stderr) == (2, True)


def test_damaged_kernels_are_compiled_again(tmp_path):
    cache = tmp_path / "cache"
    shutil.copytree(fresh_cache(tmp_path / "shared") / "kernels", cache / "kernels")
    files = list(cache.rglob("_euler.step*.nbc"))
    for file in files:
        data = file.read_bytes()
        file.write_bytes(data[:500] + b"\xcc" * 4000 + data[4500:])
    command = [sys.executable, "-m", "ncps_core", "simulate", "--scheme", "euler"]
    outputs = [
        subprocess.check_output(command, cwd=ROOT, env={"NCPS_CACHE_DIR": str(folder)})
        for folder in (cache, tmp_path / "shared")
    ]
    assert files
    assert outputs[0] == outputs[1]


def test_a_far_off_download_says_so_in_the_file_and_not_in_the_log(server):
    fields = {"d": "50", "x0": "0", "gamma": "1/d", "sigma": "sqrt(1/d)", "drift": "-x/2"}
    saved = np.load(io.BytesIO(server.post("export", fields=fields, kind="npz").content))
    assert saved["error_estimate"] > 0.1
    assert (saved["diagnostic_codes"][0], saved["diagnostic_levels"][0]) == ("far-off", "warning")
    assert saved["notes"][0] == simulate(Scenario.parse(fields).system).notes[0]
    assert "Warning" not in server.log
