"""What the server does while kernels compile. A list of shares stands in for the compilers."""

import pytest

from components import create_app
from components.server import compiling

TELL = {"Prefer": "respond-async"}


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.fixture
def lacks_euler(monkeypatch):
    shares = [0.25, 0.5]

    def progress(scenario):
        return shares.pop(0) if shares and "euler" in scenario.schemes else None

    monkeypatch.setattr(compiling, "compile_progress", progress)
    return shares


@pytest.mark.parametrize("route", ["chunk", "sketch", "matrix", "job", "export"])
def test_the_page_is_told_the_share_done(client, lacks_euler, route):
    reply = client.post(f"/api/{route}", json={"fields": {"scheme": "euler"}}, headers=TELL)
    assert (reply.status_code, reply.json) == (202, {"share": 0.25, "compiling": True})


def test_any_other_client_waits(client, lacks_euler):
    assert client.post("/api/chunk", json={"fields": {"scheme": "euler"}}).json["steps"]
    assert not lacks_euler


@pytest.mark.parametrize(
    ("route", "body", "status"),
    [
        ("form", {"fields": {"scheme": "euler"}}, 200),
        ("export", {"fields": {"scheme": "euler"}, "kind": "python"}, 200),
        ("chunk", {"fields": {"scheme": "euler", "d": "many"}}, 400),
        ("chunk", {"fields": {}}, 200),
        ("job", {"fields": {}}, 202),
    ],
)
def test_only_what_needs_the_kernel_waits(client, lacks_euler, route, body, status):
    assert client.post(f"/api/{route}", json=body, headers=TELL).status_code == status


@pytest.mark.parametrize(("is_cold", "expected"), [(True, "Compiling"), (False, "loaded")])
def test_the_start_loads_the_kernels_only_if_none_must_compile(monkeypatch, is_cold, expected):
    events = []
    monkeypatch.setattr(compiling, "compile_in_background", lambda: is_cold)
    monkeypatch.setattr(compiling, "warm_up", lambda _: events.append("loaded"))
    compiling.prepare_kernels(events.append)
    assert [event.split()[0] for event in events] == [expected]
