"""One worker under every awkward condition at once, behind TLS and a password."""

import os
import signal

import psutil
import pytest
import redis
from click.testing import CliRunner

from ncps_core import InputError, ParticleSystem, convergence_study
from ncps_core._cli import main
from ncps_core.frontend import StudyPlan, redis_client

from ...machines import (
    CLOCK_AHEAD,
    LOST_ACKNOWLEDGEMENTS,
    NO_FORK,
    NO_TEMPORARY_FOLDER,
    WINDOWS_BY_NAME,
    pretend,
)
from ...processes import Redis, Worker, wait_until, without_times

PASSWORD = "p@ss;w/rd+%"
FOREIGN = {
    "CELERY_BROKER_URL": "memory://",
    "CELERY_BROKER_READ_URL": "memory://",
    "CELERY_BROKER_WRITE_URL": "memory://",
    "CELERY_RESULT_BACKEND": "absent_module",
    "CELERY_CONFIG_MODULE": "absent_module",
    "CELERY_LOADER": "absent_module",
    "DJANGO_SETTINGS_MODULE": "absent_module",
}
SYSTEM = ParticleSystem([-1, 0, 1], drift="-x")


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with Redis(tmp_path_factory.mktemp("Données de José"), password=PASSWORD) as running:
        yield running


def test_a_worker_serves_python_and_stops_cleanly(broker, tmp_path, monkeypatch, caplog):
    expected = without_times(convergence_study(SYSTEM).to_csv())
    url = broker.url.replace("/0?", "?db=3&")
    for name, value in {**FOREIGN, "NCPS_REDIS_URL": url}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(StudyPlan, "run", lambda *_: pytest.fail("computed by the caller"))
    conditions = WINDOWS_BY_NAME, NO_FORK, NO_TEMPORARY_FOLDER, CLOCK_AHEAD, LOST_ACKNOWLEDGEMENTS
    machine = pretend(tmp_path, *conditions)
    with Worker(tmp_path, broker, "worker", NCPS_REDIS_URL=url, **machine) as worker:
        assert without_times(convergence_study(SYSTEM).to_csv()) == expected
        assert redis.Redis.from_url(url).keys("ncps:result:*")
        assert broker.client.keys() == []
        children = worker.children()
        os.kill(worker.process.pid, signal.SIGTERM)
        assert worker.process.wait(30) == 0
    wait_until(lambda: not any(map(is_working, children)), 30)
    assert "Traceback" not in worker.log
    assert caplog.text == ""


def is_working(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda url: url.partition("?")[0], "not trusted: self.signed"),
        (lambda url: url.replace("127.0.0.1", "localhost"), "Hostname mismatch.*Name the host"),
        (lambda url: url.replace("rediss://:", "rediss://:wrong"), "refused by Redis"),
        (lambda url: "rediss://" + url.partition("@")[2], "refused by Redis"),
        (lambda url: url.replace("/0?", "/99?"), "DB index"),
    ],
    ids=["self-signed", "another name", "wrong password", "no password", "no such database"],
)
def test_a_refusal_stops_the_server_and_the_command_at_once(broker, mistake, words):
    url = mistake(broker.url)
    with pytest.raises(InputError, match=words) as refusal:
        redis_client(url)
    result = CliRunner().invoke(main, ["converge", "--no-cache"], env={"NCPS_REDIS_URL": url})
    assert (result.exit_code, result.stderr.strip()) == (2, f"Error: {refusal.value}")
    assert "w/rd" not in result.output


def test_a_worker_sends_no_password_to_a_server_that_it_cannot_trust(broker, tmp_path):
    def logins():
        counts = broker.client.info("commandstats")
        return [counts.get(f"cmdstat_{name}", {}).get("calls") for name in ("auth", "hello")]

    before = logins()
    worker = Worker(tmp_path, broker, "worker", NCPS_REDIS_URL=broker.url.partition("?")[0])
    assert worker.run() == 2
    assert "ssl_ca_certs=" in worker.log
    assert logins() == before
    assert any(before)


@pytest.mark.parametrize("protocol", ["TLSv1.2", "TLSv1.3"])
def test_a_client_certificate_that_redis_rejects_is_a_refusal(broker, tmp_path, protocol):
    foreign = f"&ssl_certfile={broker.certificate}&ssl_keyfile={broker.certificate.parent}/key.pem"
    with Redis(tmp_path, password=PASSWORD) as strict:
        demands = ["tls-auth-clients", "yes", "tls-protocols", protocol]
        strict.client.config_set("tls-ca-cert-file", str(strict.certificate), *demands)
        for url in [strict.url, strict.url + foreign] * 4:  # the alert races with our first write
            with pytest.raises(InputError, match="client certificate that Redis trusts"):
                redis_client(url)
