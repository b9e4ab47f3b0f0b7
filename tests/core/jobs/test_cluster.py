"""A real Redis and real Celery workers."""

import signal
import sys

import pytest

from ncps_core import Scenario, convergence_study, measure
from ncps_core._jobs.cluster.protocol import QUEUE
from ncps_core.families import FAMILIES

from ...processes import Process, Redis, Server, Worker, wait_until, without_times

FIELDS = {"d": "6", "gamma": "decay(1, 1)", "drift": "-x + i/d"}
STUDY = {"fields": FIELDS, "dts": "2^-7..2^-10", "paths": "448"}


@pytest.fixture(scope="module")
def expected_table():
    study = convergence_study(
        Scenario.parse(FIELDS).system, dts=[2.0**-k for k in range(7, 11)], paths=448
    )
    return without_times(study.to_csv())


@pytest.fixture
def broker(tmp_path):
    with Redis(tmp_path) as running:
        yield running


def test_a_study_outlasts_lost_workers_and_a_lost_redis(tmp_path, broker, expected_table):
    def waits_for(what):
        wait_until(lambda: f"waiting for {what}" in server.ask(**STUDY)["words"])
        assert server.post("chunk", fields=FIELDS).ok

    with Server(tmp_path, NCPS_REDIS_URL=broker.url, NCPS_IN_FLIGHT=3, NCPS_WORKERS=1) as server:
        waits_for("a Celery worker")
        with Worker(tmp_path, broker, "one") as one, Worker(tmp_path, broker, "two"):
            wait_until(lambda: server.ask(**STUDY) and broker.count("running") == 2)
            assert broker.client.llen(QUEUE) <= 1
            one.kill()
            assert wait_until(lambda: server.ask(**STUDY)["done"]) < 448
            broker.kill()
            waits_for("Redis")
            broker.start()
            assert without_times(server.finish_study(**STUDY)["csv"]) == expected_table
        assert broker.count("cache") > 0
        assert not (server.cache / "results").exists()


def test_the_command_gets_the_same_numbers_though_a_worker_dies(tmp_path, broker, expected_table):
    flags = [f"--{key}={text}" for key, text in FIELDS.items()]
    flags += ["--dts=2^-7..2^-10", "--paths=448", "--no-cache", f"--out={tmp_path}/table.csv"]
    command = [sys.executable, "-m", "ncps_core", "converge", *flags]
    with (
        Worker(tmp_path, broker, "one") as one,
        Worker(tmp_path, broker, "two"),
        Process(command, tmp_path / "converge.log", NCPS_REDIS_URL=broker.url) as study,
    ):
        wait_until(lambda: broker.count("running") == 2)
        one.kill()
        assert study.process.wait(120) == 0
    assert without_times((tmp_path / "table.csv").read_text()) == expected_table
    assert broker.count("result") > 2


def test_workers_measure_as_this_machine_does(tmp_path, broker, monkeypatch):
    question = Scenario.parse(FIELDS).system, ["max", "min_gap < 0.3"], 1, [0.5, 1], 300
    expected = measure(*question).to_csv()
    monkeypatch.setenv("NCPS_REDIS_URL", broker.url)
    with Worker(tmp_path, broker, "one"):
        assert measure(*question).to_csv() == expected
    assert broker.count("result") == 3


def test_cancelling_stops_the_worker(tmp_path, broker):
    command = [sys.executable, "-m", "ncps_core", "converge", "--dts=2^-21", "--paths=16"]
    with Worker(tmp_path, broker, "one"):
        with Process(command, tmp_path / "converge.log", NCPS_REDIS_URL=broker.url) as study:
            wait_until(lambda: broker.count("running"))
            study.process.send_signal(signal.SIGINT)
            assert study.process.wait(60) == 130
        wait_until(lambda: not broker.count("running"))
        assert broker.count("result") == 0


def test_the_workers_compute_every_familys_study_and_a_sweep(tmp_path, broker):
    question = {"dts": "2^-5..2^-7", "paths": "4", "tab": "lab"}
    with Server(tmp_path, NCPS_REDIS_URL=broker.url) as server, Worker(tmp_path, broker, "one"):
        for family in FAMILIES.values():
            fields = {**family.defaults, "d": "3"}
            model = Scenario.parse(fields)
            study = convergence_study(model.system, model.T, [2**-5, 2**-6, 2**-7], paths=4)
            table = server.finish_study(fields=fields, **question)["csv"]
            assert without_times(table) == without_times(study.to_csv())
        assert broker.count("cache") >= len(FAMILIES)
        refusal = server.ask(fields=fields, schemes=["semi-discrete-printed"], **question)
        assert "Choose one of" in refusal["problems"]["schemes"]
        sweep = {"against": "beta", "values": "0.5, 3", "measure_paths": "40"}
        (line,) = server.finish_study(job="measure", **sweep)["figures"]["measure-mean"]["data"][1:]
        systems = [Scenario.parse({"beta": beta}).system for beta in ("0.5", "3")]
        assert line["y"] == [measure(each, "max", paths=40)["max"].mean[0] for each in systems]
