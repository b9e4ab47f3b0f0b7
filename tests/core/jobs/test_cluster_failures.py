"""A study that cannot go on says why, and ends."""

import base64
import json
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from click.testing import CliRunner

from components.application import create_app
from ncps_core import InputError, ParticleSystem, convergence_study
from ncps_core._cli import main
from ncps_core._jobs.cluster import engine, worker
from ncps_core._jobs.cluster.address import read_address
from ncps_core._jobs.cluster.protocol import (
    ANY_WORKER,
    OUR_WORKER,
    QUEUE,
    ClusterError,
    Keys,
    plan_from_json,
)
from ncps_core.frontend import EnsemblePlan, StudyPlan, cluster_engine, redis_client

from ...machines import pretend
from ...processes import ROOT, Redis, Worker, free_port, study_poll, wait_until, without_times

SYSTEM = ParticleSystem([-1, 0, 1])


@pytest.fixture
def broker(tmp_path, monkeypatch):
    with Redis(tmp_path) as running:
        monkeypatch.setenv("NCPS_REDIS_URL", running.url)
        monkeypatch.setenv("NCPS_MAX_WAIT_SECONDS", "1")
        yield running


# Each takes the Redis, and gives the words that must explain it.
def no_redis(broker):
    broker.kill()
    return "refused"


def no_worker(broker):
    return "Celery worker"


def workers_of_another_version(broker):
    broker.client.set(ANY_WORKER, 1)
    return "worker of the same version"


def a_worker_that_takes_nothing(broker):
    broker.client.set(OUR_WORKER, 1)
    return "a worker to take a batch"


def a_full_redis(broker):
    broker.client.set(OUR_WORKER, 1)
    broker.client.config_set("maxmemory", 1)
    return "(Redis is full"


@pytest.mark.parametrize(
    "harm",
    [no_redis, no_worker, workers_of_another_version, a_worker_that_takes_nothing, a_full_redis],
)
def test_the_command_says_why_and_python_computes_here(broker, monkeypatch, caplog, harm):
    words = harm(broker)
    result = CliRunner().invoke(main, ["converge", "--no-cache"], catch_exceptions=False)
    assert result.exit_code == 1
    assert words in result.stderr.partition("Error: Gave up after 1 s")[2]

    table = without_times(convergence_study(SYSTEM).to_csv())
    (warning,) = [line for line in caplog.messages if "Computing on this machine" in line]
    assert words in warning
    monkeypatch.delenv("NCPS_REDIS_URL")
    assert table == without_times(convergence_study(SYSTEM).to_csv())


def test_the_page_says_what_it_waits_for_and_why_it_gives_up(broker, monkeypatch):
    monkeypatch.setattr(engine, "LEASE_SECONDS", 1)
    monkeypatch.setattr(engine, "_HANDOVER_SECONDS", 0)
    page = create_app().server.test_client()

    def words():
        reply = page.post("/api/job", json=study_poll(paths="2"))
        return reply.json["words"]

    waiting = a_worker_that_takes_nothing(broker)
    wait_until(lambda: f"waiting for {waiting}" in words())
    wait_until(lambda: broker.client.delete(QUEUE) >= 0 and "4 times, and no result" in words())


def test_python_outlasts_a_bad_url(monkeypatch, caplog):
    monkeypatch.setenv("NCPS_REDIS_URL", "nonsense")
    assert convergence_study(SYSTEM, paths=8).paths == 8
    assert "must read redis://" in caplog.text


def test_a_python_function_stays_here(broker, caplog):
    broker.client.set(OUR_WORKER, 1)
    assert convergence_study(ParticleSystem([0, 1], drift=lambda x, t: -x), paths=2).paths == 2
    assert (broker.client.keys(), caplog.text) == ([OUR_WORKER.encode()], "")


def test_a_worker_without_redis_fails(broker, tmp_path):
    lonely = Worker(tmp_path, broker, "one", NCPS_REDIS_URL=f"redis://127.0.0.1:{free_port()}")
    assert lonely.run() == 1
    assert "waiting for Redis" in lonely.log


def test_a_failure_inside_celery_is_a_failure_of_the_command(broker, tmp_path):
    broken = "from celery.concurrency import solo; solo.TaskPool.on_start = lambda _: 1 / 0"
    failing = Worker(tmp_path, broker, "one", **pretend(tmp_path, broken))
    assert failing.run() == 1
    assert "ZeroDivisionError" in failing.log


def test_a_worker_outlasts_a_kill_and_a_redis_with_no_room(broker, tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "_HANDOVER_SECONDS", 0.5)
    cluster, never = cluster_engine(broker.url, 1), threading.Event()

    def through_cluster(plan, paths):
        with ThreadPoolExecutor(1) as pool:
            try:
                return pool.submit(cluster.run, plan, paths, never).result(120)
            except TimeoutError:
                never.set()
                raise

    small = EnsemblePlan(SYSTEM, 1.0, 0.1, "euler", 0, False)
    large = EnsemblePlan(ParticleSystem(range(100)), 0.001, 0.001, "euler", 0, False)
    # Another program's task, which has been running for twenty minutes.
    foreign = json.dumps([{"headers": {}, "properties": {"delivery_info": {}}}, "", "celery"])
    broker.client.hset("unacked", "theirs", foreign)
    broker.client.zadd("unacked_index", {"theirs": time.time() - 1200})
    with Worker(tmp_path, broker, "one") as one:
        next(child for child in one.children() if "spawn_main" in str(child.cmdline())).kill()
        wait_until(lambda: one.log.count("Ready for batches") == 2)

        room = broker.client.info("memory")["used_memory"] + 1_000_000
        broker.client.config_set("maxmemory", room, "maxmemory-policy", "volatile-lru")
        with pytest.raises(ClusterError, match=r"4 times.*maxmemory"):
            through_cluster(large, range(2000))  # 1.6 MB
        assert broker.client.info("stats")["evicted_keys"]

        broker.client.set(Keys.of(small.key(range(4))).result, "damaged")
        assert through_cluster(small, range(4)) == small.run(range(4))

        # A cache that has filled Redis is its ordinary state. Connections drop, too.
        for number in range(40):
            broker.client.set(f"ncps:cache:{number}", bytes(50_000), ex=3600)
        assert broker.count("cache") < 40
        broker.client.client_kill_filter(_type="normal", skipme=True)
        assert through_cluster(small, range(4, 8)) == small.run(range(4, 8))
    assert (broker.client.hkeys("unacked"), broker.client.llen("celery")) == ([b"theirs"], 0)


def test_a_worker_needs_only_the_manuals_rights_and_waits_quietly(broker, tmp_path):
    def allow(*rules):
        broker.client.execute_command("ACL", "SETUSER", "ours", *rules)

    rights = re.search(r"ACL SETUSER ncps (.*)", (ROOT / "docs/hosting.md").read_text("utf-8"))
    allow(*rights[1].split())
    url = broker.url.replace("//", "//ours:password@")
    with Worker(tmp_path, broker, "one", NCPS_REDIS_URL=url) as one:
        broker.client.config_set("maxmemory", 1)
        broker.client.client_kill_filter(user="ours")
        wait_until(lambda: "Redis is full" in one.log, 30)
        broker.client.config_set("maxmemory", 0)
        plan = EnsemblePlan(SYSTEM, 1.0, 0.1, "euler", 0, False)
        assert cluster_engine(url, 1).run(plan, range(2), threading.Event()) == plan.run(range(2))
        assert one.log.count("Waiting for Redis (Redis is full") == 1
        assert not re.search("Traceback|broker lost", one.log)
        allow("-brpop")
        assert one.process.wait(30) == 2
    assert "'brpop'" in one.log


def test_a_replica_is_waited_for_and_a_user_who_cannot_write_is_refused(broker, caplog):
    broker.client.execute_command("ACL", "SETUSER", "reader", "on", ">pw", "~*", "+@all", "-@write")
    with pytest.raises(InputError, match=r"Its user needs ~ncps:\*"):
        redis_client(broker.url.replace("//", "//reader:pw@"))
    broker.client.replicaof("127.0.0.1", broker.port)
    redis_client(broker.url)
    assert "Redis is a read-only replica" in caplog.text


def test_a_worker_tries_redis_every_second_however_long_it_was_away(broker, monkeypatch):
    app, waits = worker._celery_app(read_address(broker.url)), []
    connection = app.connection_for_read()
    outcomes = [ConnectionRefusedError] * 100 + [mock.DEFAULT]
    connection.transport.establish_connection = mock.Mock(side_effect=outcomes)
    monkeypatch.setattr("kombu.utils.functional.sleep", waits.append)
    app.conf.worker_consumer.ensure_connected(None, connection)
    assert sum(waits) == 100


def test_each_batch_in_flight_can_have_a_connection(broker):
    client = redis_client(broker.url)
    watchers = [client.pipeline() for _ in range(150)]
    assert all(watcher.watch("key") for watcher in watchers)  # which holds the connection


@pytest.fixture
def batch(broker):
    """A batch that is wanted, and a way to compute it in this process, given how its plan loads."""
    plan = StudyPlan(SYSTEM, 1.0, [0.5], ["euler"])
    key = plan.key(range(2))
    broker.client.set(Keys.of(key).wanted, 1)
    return plan, lambda load: worker.compute_batch(broker.client, load, "", key, range(2))


def test_the_lease_outlasts_a_long_compilation(broker, batch, monkeypatch):
    monkeypatch.setattr(worker, "LEASE_SECONDS", 1)
    monkeypatch.setattr(worker, "_RENEW_SECONDS", 0.1)
    (plan, compute), leases = batch, []

    def load_slowly(_):
        end = time.monotonic() + 1.5
        while time.monotonic() < end:  # busy in Python, as numba is
            pass
        leases.append(broker.count("running"))
        return plan

    compute(load_slowly)
    assert (leases, broker.count("running"), broker.count("result")) == ([1], 0, 1)


def test_a_workers_error_reaches_the_caller(broker, batch, monkeypatch):
    monkeypatch.setattr(engine, "_HANDOVER_SECONDS", 0)
    plan, compute = batch
    broker.client.set(OUR_WORKER, 1)

    def load(_):
        raise MemoryError("no room")

    with ThreadPoolExecutor(1) as pool:
        asked = pool.submit(cluster_engine(broker.url, 1).run, plan, range(2), threading.Event())
        while not asked.done():
            if broker.client.brpop([QUEUE], 0.1):
                compute(load)
    assert "A worker says: MemoryError: no room" in str(asked.exception())


def test_no_cache_has_the_workers_compute_again(broker):
    broker.client.set(OUR_WORKER, 1)
    over = threading.Event()

    def work():
        while not over.is_set():
            if popped := broker.client.brpop([QUEUE], 0.05):
                (plan, key, *ends), *_ = json.loads(base64.b64decode(json.loads(popped[1])["body"]))
                worker.compute_batch(broker.client, load, plan, key, range(*ends))

    def load(key):
        loads.append(key)
        return plan_from_json(broker.client.get(key))

    loads, words = [], ["converge", "--d=2", "--paths=2", "--dts=0.5", "--no-cache"]
    with ThreadPoolExecutor(1) as pool:
        pool.submit(work)
        codes = [CliRunner().invoke(main, words).exit_code for _ in range(2)]
        over.set()
    assert (codes, len(loads)) == ([0, 0], 2)
