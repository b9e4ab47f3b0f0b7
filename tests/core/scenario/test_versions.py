"""A link or a file is written in the oldest version that gives it its meaning."""

import json

import pytest

from ncps_core import Scenario, load_scenario
from ncps_core.frontend import DEFAULTS, read_link, write_link, write_scenario

from .test_stored import SAMPLES

FIRST = {
    "gamma": ["2^-3", "decay(1, 2)", "G = [0 1; 1 0]", "[[0, sqrt(2)], [sqrt(2), 0]]"],
    "sigma": ["sqrt(2/d)", "2 sqrt(2)", "[1, e]", "0,5x"],
    "x0": ["-1 1", "even(0, 1)", "start, 0, 1", "x\n0\n1"],
    "drift": ["e^-2t", "Sin(X) √(2)", "2d-1", "-x; 2.*x"],
    "dt": ["1/256"],
}
SECOND = {
    "gamma": ["1/d", "2 pi", "decay(1/d, 2)", "0; 1 0", "Sqrt[2]"],
    "sigma": ["sqrt(2/N)", "diag([1 2])", "[e, 1]", "correlated(1/d, 0)"],
    "x0": ["i", "0:1", "[-np.pi, 0]", "x0 = 0, 1", "-pi\n0"],
    "drift": ["cot(x)", "-x(i)", "1; np.sin(x)"],
    "dt": ["2^{-10}"],
}


@pytest.mark.parametrize(
    ("version", "key", "text"),
    [
        (version, key, text)
        for version, texts in enumerate((FIRST, SECOND), 1)
        for key in texts
        for text in texts[key]
    ],
)
def test_the_version_that_is_written(version, key, text):
    fields = {"d": "2", key: text}
    assert write_link(fields).endswith(f"&v={version}")
    assert json.loads(write_scenario(fields))["version"] == version
    assert Scenario.parse(read_link(write_link(fields))).fields[key] == text


def test_the_defaults_are_version_1():
    assert write_link(DEFAULTS).endswith("&v=1")


def test_a_new_key_is_written_only_where_it_is_used():
    assert write_link({"d": "3", "family": "dyson"}) == "d=3&v=1"
    assert write_link({"d": "3", "family": "circle"}) == "d=3&family=circle&v=2"
    assert write_link({"d": "3", "beta": ""}) == "d=3&v=1"
    assert write_link({"family": "circle", "beta": "2"}) == "family=circle&beta=2&v=3"
    assert json.loads(write_scenario({"beta": "2"}))["version"] == 3


def test_version_2_opens_whole():
    scenario = load_scenario(SAMPLES / "scenario-v2.json")
    system = scenario.system
    assert system.gamma.tolist() == [[0, 1 / 3, 1 / 6], [1 / 3, 0, 1 / 3], [1 / 6, 1 / 3, 0]]
    assert (system.x0.tolist(), system.sigma.tolist()) == ([-2, 1, 6], [1, 2, 3])
    assert (system.drift, scenario.dt) == ("-x/d", 1 / 64)
