"""`make image-test`. It takes minutes, so the name keeps it out of `make test`."""

import contextlib
import subprocess

import pytest
from playwright.sync_api import expect

from ncps_core import Scenario, simulate

from ..page.dashboard import Dashboard, chromium
from ..processes import WebProcess, free_port
from . import engines


@pytest.fixture(scope="module")
def engine():
    with contextlib.closing(engines.build()) as built:
        yield built


def run(engine, *arguments, **settings):
    command = engine.command(arguments, **settings)
    return subprocess.run(command, capture_output=True, text=True, timeout=180)


def test_it_plays_a_run_is_healthy_and_stops_cleanly(engine, tmp_path):
    port = free_port()
    container = WebProcess(port, engine.command(port=port), tmp_path / "container.log")
    with container, chromium() as browser:
        try:
            app = Dashboard(browser, container.url).open("?seed=5&speed=4")
            expected = simulate(Scenario.parse({}).system, seed=5).x[0]
            assert app.paths() == pytest.approx(expected, abs=1e-5)
            expect(app["#convergence"]).to_contain_text("200 paths, with")
            assert app.faults == []
            assert engine.check_health(container.port) == 0
        finally:
            engine.terminate(container.process)
        assert container.process.wait(10) == 0  # Docker kills after ten seconds
    assert "gunicorn" in container.log
    assert "Traceback" not in container.log


def test_the_health_check_fails_without_a_server(engine):
    assert "ConnectionRefusedError" in run(engine, *engine.config["Healthcheck"]["Test"][1:]).stderr


def test_the_user_is_not_root_and_can_write_only_the_cache(engine):
    assert run(engine, "id", "-u").stdout.strip() == "10001"
    found = run(engine, "find", "/", "/cache", "-xdev", "-type", "d,f", "-writable", "-prune")
    assert set(found.stdout.split()) == {"/cache"}


def test_the_kernels_come_compiled(engine):
    program = "from ncps_core.frontend import warm_up; warm_up(print)"
    log = run(engine, "python", "-c", program, NUMBA_DEBUG_CACHE=1).stdout
    assert "data loaded" in log
    assert "data saved" not in log


def test_celery_is_there_and_settings_are_checked(engine):
    assert run(engine, "python", "-c", "import celery, redis").returncode == 0
    refused = run(engine, NCPS_MAX_D="many")
    assert refused.returncode == 2
    assert "NCPS_MAX_D" in refused.stderr
