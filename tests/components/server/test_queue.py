"""The queue's order, its joining and stopping, and what it makes of measured time."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import Flask

from components.server import answers
from components.server.pace import Pace
from components.server.requests import NotYet
from components.server.services import Services
from components.server.settings import Settings
from components.server.turns import Ticket, Turns
from ncps_core._progress import may_pause

from ...processes import ASKS_AGAIN, wait_until

APP = Flask(__name__)


@pytest.fixture
def services(tmp_path, monkeypatch):
    monkeypatch.setenv("NCPS_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("NCPS_THREADS", "2")
    return Services(APP, Settings.from_environment())


def ask(services, compute, headers=ASKS_AGAIN):
    """The answer, or the share that is done."""
    with APP.test_request_context(headers=headers):
        try:
            return services.answers.get("question", compute)
        except NotYet as pending:
            return pending.share


def test_the_least_served_goes_first_and_every_fourth_turn_to_the_longest_waiting():
    turns, first, order = Turns(1, patience=1e9), Ticket(lambda: 0), []

    def work(used):
        turns.take(ticket := Ticket(lambda: used))
        order.append(used)
        turns.leave(ticket)

    turns.take(first)
    with ThreadPoolExecutor(5) as pool:
        for count, used in enumerate([9, 3, 1, 4, 2], 1):
            pool.submit(work, used)
            wait_until(lambda: len(turns._waiting) == count, pause=0.001)  # noqa: B023
        turns.leave(first)
    assert order == [1, 2, 9, 3, 4]


def test_a_repeated_request_joins_the_job_and_only_half_of_the_threads_wait(services):
    calls, go_on = [], threading.Event()

    def compute(report):
        calls.append(report(0.25))
        go_on.wait(60)
        return b"answer"

    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(ask, services, compute, {})
        wait_until(lambda: calls)
        assert [ask(services, compute), ask(services, compute, {})] == [0.25, 0.25]
        go_on.set()
    assert (waiting.result(), len(calls)) == (b"answer", 1)


def test_work_stops_when_nobody_asks_again(services, monkeypatch):
    monkeypatch.setattr(answers, "LEASE_SECONDS", 0.5)
    stopped = threading.Event()

    def endless(report):
        try:
            while not stopped.wait(0.01):
                may_pause()
        finally:
            stopped.set()

    assert ask(services, endless) == 0
    assert stopped.wait(60)


def test_the_cost_leaves_out_the_first_slice():
    pace = Pace()
    slices = [(40, 0.01), (41, 0.01), (42, 0.01)]  # the first step took 39 s
    assert [pace.cost(*each, least_seconds=2) for each in slices] == [None, None, 100]


def test_the_time_left_follows_a_change_of_pace():
    pace = Pace()
    assert [pace.seconds_left(now, share) for now, share in [(0, 0), (9, 0.1)]] == [None, None]
    assert pace.seconds_left(11, 0.5) == pytest.approx(2.5)
    left = [pace.seconds_left(11 + n, 0.5 + n / 100) for n in range(1, 21)]
    assert left[-1] == pytest.approx(30)
