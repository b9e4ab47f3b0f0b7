"""`ParticleSystem` takes the form's text, and `d`."""

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, Scenario, families

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("x0", "even(-1, 1)", [-1, 0, 1]),
        ("x0", "i^2/d", [1 / 3, 4 / 3, 3]),
        ("x0", "-1:1", [-1, 0, 1]),
        ("x0", " 2 ", [2, 2, 2]),
        ("gamma", "neighbours(2)", [[0, 2, 0], [2, 0, 2], [0, 2, 0]]),
        ("gamma", "[0 1 2; 1 0 3; 2 3 0]", [[0, 1, 2], [1, 0, 3], [2, 3, 0]]),
        ("gamma", "0,5", 0.5),
        ("sigma", "1, 2, 3", [1, 2, 3]),
        ("sigma", "0,5x", "0.5x"),
        ("drift", "-x; 2x; 0", ("-x", "2x", "0")),
        ("family", "circle", families.Circle()),
        ("family", "wishart(2d)", families.Wishart(6)),
    ],
)
def test_text_means_what_it_does_in_the_form(key, text, value):
    system = ParticleSystem(**{"x0": "1 2 3", key: text}, d=3)
    assert np.array_equal(getattr(system, key), value)
    assert repr(system) == repr(Scenario.parse({"d": "3", "x0": "1 2 3", key: text}).system)


def test_shapes_know_d_and_the_family():
    sigma = ParticleSystem([0, 1], sigma="correlated(0.5, 0.3)").sigma
    assert sigma @ sigma.T == pytest.approx(0.25 * np.array([[1, 0.3], [0.3, 1]]))
    ring = ParticleSystem(0, "neighbours(1)", family="circle", d=4)
    assert ring.gamma[0].tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize(
    "given",
    [
        {"d": 3},
        {"d": np.int64(3)},
        {"gamma": np.ones((3, 3))},
        {"sigma": [1, 2, 3]},
        {"sigma": "1 2 3"},
        {"drift": ["-x", "0", "x"]},
        {"drift": "-x; 0; x"},
    ],
)
def test_d_is_given_or_comes_from_a_list(given):
    assert ParticleSystem(0, **given).x0.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        ({"x0": "even(-1, 1)"}, "x0", "Give d"),
        ({"x0": 0}, "x0", "Give d"),
        ({"x0": [0, 1], "d": 3}, "x0", "a list of 2, but d = 3"),
        ({"x0": 0, "d": 2.5}, "d", "whole number"),
        ({"x0": "0,5", "d": 2}, "x0", "could mean"),
        ({"x0": [0, 1], "family": "circel"}, "family", "Did you mean “circle”"),
        ({"x0": [0, 1], "drift": "x; x; x"}, "drift", "d = 2"),
    ],
)
def test_bad_arguments_are_named(given, field, words):
    with pytest.raises(InputError, match=words) as caught:
        ParticleSystem(**given)
    assert caught.value.field == field


def test_a_formula_stays_one_where_the_form_would_see_a_list():
    with pytest.warns(UserWarning, match=r"For a list, write \[3, -1\]"):
        system = ParticleSystem([0, 1], sigma="3 -1")
    assert system.noise([0, 1], 0.0, [1, 1]).tolist() == [2, 2]
    assert ParticleSystem([0, 1, 2], gamma="3 -1", sigma="1/2").gamma == 2


def test_what_is_skipped_is_named():
    with pytest.warns(UserWarning, match="skipped.*position") as caught:
        assert ParticleSystem("position\n1\n2").x0.tolist() == [1, 2]
    assert caught[0].filename == __file__
