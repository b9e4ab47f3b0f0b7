"""One step of 1,000 tied particles that hardly repel takes long. It can be broken off."""

import _thread
import itertools
import signal
import threading
from types import SimpleNamespace

import pytest

from components import create_app
from components.server import job
from ncps_core import Scenario, simulate
from ncps_core._run.threads import run_all
from ncps_core.frontend import LocalEngine, ensemble_plan, watching_steps

TIED = {"d": "1000", "x0": "0", "gamma": "1e-9", "T": "0.001"}
SCENARIO = Scenario.parse(TIED)


@pytest.mark.parametrize("route", ["chunk", "sketch", "export"])
def test_a_request_ends_at_its_limit(monkeypatch, route):
    ticks = itertools.count()  # a second passes at each look
    monkeypatch.setattr(job, "computing_seconds", ticks.__next__)
    monkeypatch.setenv("NCPS_MAX_REQUEST_SECONDS", "2")
    client = create_app().server.test_client()
    reply = client.post(f"/api/{route}", json={"fields": TIED, "kind": "csv"})
    assert (reply.status_code, next(ticks)) == (400, 4)
    assert "the limit of 2 s" in reply.json["error"]
    assert client.post("/api/chunk", json={"fields": {}}).status_code == 200


def test_cancelling_breaks_into_a_step():
    looks = itertools.count()
    stop = SimpleNamespace(is_set=lambda: next(looks) == 3)
    assert LocalEngine(1).run(ensemble_plan(SCENARIO), range(1), stop) is None


@pytest.fixture
def keyboard():
    """A shell starts a background job with Ctrl-C ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_breaks_into_a_step(keyboard):
    looks = []

    def press_once_the_kernel_runs_again():
        looks.append(threading.Timer(0, _thread.interrupt_main))
        if len(looks) == 1:
            looks[0].start()

    with pytest.raises(KeyboardInterrupt), watching_steps(press_once_the_kernel_runs_again):
        simulate(SCENARIO.system, SCENARIO.T)
    assert looks


def test_ctrl_c_stops_the_threads_where_it_cannot_break_a_wait(keyboard):
    """As on Windows: `interrupt_main` wakes nobody."""
    stop, stopped = threading.Event(), []

    def work(job):
        if job:
            threading.Timer(0.1, _thread.interrupt_main).start()
        stopped.append(stop.wait(30))

    with pytest.raises(KeyboardInterrupt):
        run_all(work, [False, True], 2, stop)
    assert stopped == [True, True]
