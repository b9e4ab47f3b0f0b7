"""Text that is both a notation and arithmetic, in every field; and comparisons."""

import math
import warnings

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, Scenario
from ncps_core._io.times import read_times
from ncps_core.frontend import write_link

KEYS = ["x0", "gamma", "sigma", "drift", "dt", "T"]


def value(key, text, d="8"):
    """The first particle's value, and what was shown back."""
    scenario = Scenario.parse({"d": d, "gamma": "0", key: text})
    system = scenario.system
    if key == "drift":
        found = system.velocity(system.x0)
    elif key == "sigma":
        found = system.noise(system.x0, 0.0, np.ones(system.d))
    else:
        found = getattr(scenario if key in ("dt", "T") else system, key)
    return np.ravel(found)[0], scenario.readings.get(key, "")


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *(("511.25(12)", 511.25), ("6.674(15)e-2", 0.06674), ("1234(5)", 1234), ("1,5(2)", 1.5)),
        *(("1×10-3", 0.001), ("2.5 × 10−2", 0.025), ("1.2(3)·10-1", 0.12), ("1e^-3", 0.001)),
        *(("1.0e^{-2}", 0.01), ("1.0d-1", 0.1), ("2.5d-02", 0.025), ("1 1/2", 1.5)),
        *(("log(8,2)", 3), ("log(81, 3)", 4), ("math.log(81,3)", 4), ("log(2.25,1.5)", 2)),
    ],
)
def test_a_notation_in_any_field(key, text, expected):
    assert value(key, text)[0] == pytest.approx(expected, rel=1e-14)
    is_old = "d" in text and key in ("dt", "T")
    assert write_link({"d": "8", key: text}).endswith("v=2" if is_old else "v=3")


@pytest.mark.parametrize("key", ["x0", "gamma", "sigma", "drift"])
@pytest.mark.parametrize(
    ("text", "kept", "other"),
    [
        ("0.5d-1", 3, "0.05"),
        ("2e^-3", 2 * math.exp(-3), "0.002"),
        ("10-3", 7, "0.001"),
        ("2(3)", 6, "mean 2"),
        ("log(27,3)", math.log(27.3), "= 3"),
        ("sqrt(2,25)", 1.5, "decimal mark"),
    ],
)
def test_arithmetic_that_may_be_meant_is_kept_with_a_remark(key, text, kept, other):
    with warnings.catch_warnings(action="error"):
        found, shown = value(key, text)
    assert found == pytest.approx(kept)
    assert other in shown
    assert not write_link({key: text}).endswith("v=3")


@pytest.mark.parametrize("key", ["gamma", "sigma", "drift"])
def test_python_warns_where_nothing_is_shown_back(key):
    with pytest.warns(UserWarning, match=rf"{key} = .*0\.002") as caught:
        ParticleSystem([0, 1], **{key: "2e^-3"})
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        ParticleSystem([0, 1], **{key: "1e^-3 + 1/(2d-1)"})


def test_lists():
    for text in ("1.5(2), 2.25(13)", "1.5(2) 2.25(13)", "1.5(2)\n2.25(13)", "[1 1/2, 2 1/4]"):
        assert Scenario.parse({"x0": text}).system.x0.tolist() == [1.5, 2.25]
    two = Scenario.parse({"x0": "-1 1/2"})
    assert two.system.x0.tolist() == [-1, 0.5]
    assert "-1.5" in two.readings["x0"]
    assert Scenario.parse({"x0": "-2 -1 1/2"}).system.x0.tolist() == [-2, -1, 0.5]
    assert Scenario.parse({"sigma": "1 1/2; 1 1/4"}).system.sigma.tolist() == [[1, 0.5], [1, 0.25]]
    for text, version in {"-1 1/2": 1, "[-1 1/2]": 1, "0, 1 1/2": 3, "1 1/2; 2 1/4": 3}.items():
        assert write_link({"x0": text}).endswith(f"v={version}")


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("text", ["N(0,1)", "2*N(0, 0.5)", "U(-1,1)"])
def test_a_random_draw_is_refused(key, text):
    with pytest.raises(InputError, match="random draw"):
        value(key, text)


@pytest.mark.parametrize("text", ["1/2 1/4", "1 3/2", "1 < 2"])
def test_what_is_no_single_number(text):
    with pytest.raises(InputError, match=r"^dt"):
        value("dt", text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("np.heaviside(t-1,1)", [0, 1, 1]),
        ("heaviside(t-1,0)", [0, 0, 1]),
        ("np.heaviside(t - 1, 0.25)", [0, 0.25, 1]),
        ("heaviside(t-0,5)", [0.5, 1, 1]),
        ("lambda x, t: -x*t", [-1, -2, -3]),
        ("-x*(t<1)", [-2, 0, 0]),
        ("-x*(t<=1)", [-2, -2, 0]),
        ("t > 1", [0, 0, 1]),
        ("t ≥ 1", [0, 1, 1]),
        ("(t == 1) + 2(t != 1.5)", [2, 3, 0]),
        ("0.5 < t < 1.5", [0, 1, 0]),
        ("(t < 1) | (t > 1) & (x > 0)", [1, 0, 1]),
        ("(t > 0.7)*3|1 - x|", [0, 3, 3]),
    ],
)
def test_a_drift_that_switches(text, expected):
    system = Scenario.parse({"d": "2", "gamma": "0", "drift": text}).system
    assert [system.velocity([2, 3], t)[0] for t in (0.5, 1, 1.5)] == expected
    assert write_link({"drift": text}).endswith("v=2" if "0,5" in text else "v=3")


def test_nested_chains_cannot_grow_without_limit():
    with pytest.raises(InputError, match="Simplify"):
        ParticleSystem([0, 1], drift="(0<" * 30 + "x" + "<2)" * 30)


def test_times_have_their_own_limit():
    assert len(read_times("0:0.00001:1")) == 100_001
    with pytest.raises(InputError, match="10,000,000 times"):
        read_times("0:1e-9:1")
