import base64

import numpy as np
import pytest

from components import create_app
from ncps_core import Scenario, simulate


@pytest.fixture
def post(tmp_path, monkeypatch):
    monkeypatch.setenv("NCPS_CACHE_DIR", str(tmp_path))
    client = create_app().server.test_client()
    return lambda route, **body: client.post(f"/api/{route}", json=body).json


def unpacked(replies, key, *shape):
    pieces = [np.frombuffer(base64.b64decode(reply[key]), reply["kind"]) for reply in replies]
    return np.concatenate(pieces).reshape(-1, *shape)


def test_the_density_from_a_point_is_the_semicircle(post):
    values = post("density", fields={"x0": "0", "d": "9"}, t=0.25, low=-4, high=2)["values"]
    x = np.linspace(-4, 2, len(values))
    assert values == pytest.approx(np.sqrt(np.maximum(9 - x**2, 0)) * 2 / (9 * np.pi), abs=1e-6)
    assert "without i" in post("density", fields={"drift": "i"}, t=1, low=0, high=1)["needs"]


def test_a_density_with_no_formula_is_computed_but_not_during_a_drag(post):
    fields = {"x0": "0", "d": "9", "drift": "4", "sigma": "2"}
    question = {"fields": fields, "t": 0.25, "low": -1, "high": 3}
    reply = post("density", **question)
    x = np.linspace(-2, 2, len(reply["values"]))  # from the centre, which has moved to 1
    assert reply["values"] == pytest.approx(np.sqrt(9 - x**2) * 2 / (9 * np.pi), abs=1e-3)
    assert reply["isComputed"]
    assert "βd = 4.5" in reply["doubt"]
    assert post("density", **question, isDragging=True) == {}


def test_a_density_that_cannot_be_computed_gives_way_to_the_equilibrium(post):
    reply = post("density", fields={"family": "circle", "gamma": "0"}, t=0.5, low=-3, high=3)
    assert reply["isEquilibrium"]
    assert reply["values"] == pytest.approx([1 / (2 * np.pi)] * len(reply["values"]))


def test_the_forces_are_those_of_each_frame_at_its_own_time(post):
    fields = {"x0": "[0, 1]", "gamma": "3", "drift": "t*x", "dt": "1/300"}
    replies = [post("chunk", fields=fields, forces=True)]
    replies.append(post("chunk", fields=fields, forces=True, checkpoint=replies[0]["checkpoint"]))
    forces = unpacked([reply | {"kind": "<f8"} for reply in replies], "forces", 2)
    x = simulate(Scenario.parse(fields).system, dt=1 / 300).x[0]
    assert forces == pytest.approx([-3, 3] / np.diff(x) + np.linspace(0, 1, 301)[:, None] * x)
    exploding = post("chunk", fields={"drift": "x^9", "dt": "1/60"}, forces=True)
    assert np.isnan(unpacked([exploding | {"kind": "<f8"}], "forces", 8)[-1]).all()


@pytest.mark.parametrize("gamma", ["0.5", "1"])
def test_the_matrix_has_its_eigenvalues_and_they_follow_the_run(post, gamma):
    fields = {"d": "5", "gamma": gamma, "drift": "-x", "T": "2", "dt": "2/900", "seed": "3"}
    replies = [post("matrix", fields=fields)]
    while replies[-1]["steps"][-1] < 900:
        replies.append(post("matrix", fields=fields, checkpoint=replies[-1]["checkpoint"]))
    x, entries = unpacked(replies, "x", 5), unpacked(replies, "entries", 5, 5)
    if gamma == "1":
        entries = np.triu(entries) - 1j * np.triu(entries.swapaxes(1, 2), 1)
    assert np.linalg.eigvalsh(entries, "U") == pytest.approx(x, abs=1e-4)
    # A Brownian matrix moves by √Δ = 0.05 an entry. One that lost its basis would jump by 1.
    assert abs(np.diff(entries, axis=0)).max() < 0.3
    system = Scenario.parse(fields).system
    own, other = (
        simulate(system, 2, 2 / 900, "neighbour-implicit", seed=seed).x[0, 1:] for seed in (3, 4)
    )
    assert np.std(x - own) < 0.05 < 0.3 < np.std(x - other)


@pytest.mark.parametrize(
    ("route", "body", "words"),
    [
        ("matrix", {"fields": {"gamma": "2"}}, "The matrix needs β = 2γ/σ² to be 1 or 2."),
        ("matrix", {"fields": {"d": "21"}}, "d ≤ 20"),
        ("matrix", {"fields": {"dt": "1e-4"}}, "at most 4,096 steps"),
        ("matrix", {"fields": {}, "checkpoint": "AAAAAAAAAAA="}, "damaged"),
        ("matrix", {"fields": {}, "checkpoint": 5}, "damaged"),
        ("density", {"fields": {}, "t": "1", "low": 0, "high": 1}, "t must be a finite number"),
        ("density", {"fields": {}, "t": 1, "low": 1, "high": 1}, "above low"),
        ("ghost", {"query": "d=1001", "seed": "0"}, "limit of 1,000"),
        ("sketch", {"fields": {"d": "1001"}}, "limit of 1,000"),
    ],
)
def test_a_refusal_says_what_is_needed(post, route, body, words):
    assert words in post(route, **body)["error"]


def test_the_first_forces_are_those_of_a_drawn_start(post):
    fields = {"x0": "equilibrium", "d": "2", "drift": "-x", "seed": "5"}
    forces = unpacked([post("chunk", fields=fields, forces=True) | {"kind": "<f8"}], "forces", 2)
    x = simulate(Scenario.parse(fields).system, seed=5, check=False).x[0, 0]
    assert forces[0] == pytest.approx([-1, 1] / np.diff(x) - x)


def test_a_large_circle_is_not_drawn_while_the_form_waits(post):
    fields = {"x0": "equilibrium", "family": "circle"}
    assert "d ≤ 200" in post("form", fields=fields | {"d": "201"})["problems"]["x0"]
    assert len(post("form", fields=fields | {"d": "200"})["spec"]["x0"]) == 200
