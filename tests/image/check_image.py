"""`make image-test`. It takes minutes, so the name keeps it out of `make test`."""

import contextlib
import re
import subprocess

import pytest
import yaml
from playwright.sync_api import expect

from ncps_core import Scenario, convergence_study, simulate

from ..page.dashboard import Dashboard, chromium
from ..processes import ROOT, Redis, WebProcess, Worker, free_port, without_times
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


def test_the_services_of_compose_finish_a_study(engine, tmp_path):
    """Only the addresses differ from the file's, and Redis is the host's own program."""
    services = yaml.safe_load((ROOT / "compose.yaml").read_text("utf-8"))["services"]

    def command(name, port=None):
        service = services[name]
        assert service["read_only"]
        assert not {"tmpfs", "volumes", "entrypoint", "user"} & set(service)  # not passed on here
        url = service["environment"]["NCPS_REDIS_URL"].replace("//redis:6379", "//127.0.0.1:{}")
        settings = {**service["environment"], "NCPS_REDIS_URL": url.format(broker.port)}
        return engine.command(service.get("command", ()), port, **settings)

    port, fields = free_port(), {"d": "5", "drift": "-x"}
    with Redis(tmp_path, *services["redis"]["command"][1:]) as broker, contextlib.ExitStack() as up:
        containers = [WebProcess(port, command("web", port), tmp_path / "web.log")]
        for number in range(services["worker"]["deploy"]["replicas"]):
            containers.append(Worker(tmp_path, broker, f"worker-{number}", command("worker")))
        for container in containers:
            up.enter_context(container)
            up.callback(container.process.wait, 10)  # Docker kills after ten seconds
            up.callback(engine.terminate, container.process)
        answer = containers[0].finish_study(fields=fields, dts="2^-4..2^-6", paths="600")
        assert broker.count("result") > 0
    study = convergence_study(Scenario.parse(fields).system, dts=[2**-4, 2**-5, 2**-6], paths=600)
    assert without_times(answer["csv"]) == without_times(study.to_csv())
    for container in containers:
        assert container.process.returncode == 0
        assert not re.search("Traceback|WARNING|ERROR", container.log), container.log


def test_a_worker_that_fails_says_so_and_exits_with_an_error(engine):
    url = f"redis://127.0.0.1:{free_port()}"
    failed = run(engine, "ncps", "worker", NCPS_REDIS_URL=url, NCPS_MAX_WAIT_SECONDS=1)
    assert (failed.returncode, "waiting for Redis" in failed.stderr) == (1, True)


def test_the_health_check_fails_without_a_server(engine):
    assert "ConnectionRefusedError" in run(engine, *engine.config["Healthcheck"]["Test"][1:]).stderr


def test_the_user_is_not_root_and_can_write_only_the_cache(engine):
    assert run(engine, "id", "-u").stdout.strip() == "10001"
    found = run(engine, "find", "/", "/cache", "-xdev", "-type", "d,f", "-writable", "-prune")
    assert set(found.stdout.split()) == {"/cache"}
    assert "Read-only file system" in run(engine, "touch", "/tmp/file").stderr


def test_the_kernels_come_compiled(engine):
    program = "from ncps_core.frontend import warm_up; from ncps_core.families import FAMILIES; "
    program += "warm_up(print, families=FAMILIES)"
    log = run(engine, "python", "-c", program, NUMBA_DEBUG_CACHE=1).stdout
    assert "data loaded" in log
    assert "data saved" not in log


def test_settings_are_checked(engine):
    refused = run(engine, NCPS_MAX_D="many")
    assert refused.returncode == 2
    assert "NCPS_MAX_D" in refused.stderr
