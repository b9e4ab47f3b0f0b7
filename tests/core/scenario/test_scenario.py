"""The rules that join a scenario's fields."""

import pickle

import numpy as np
import pytest

from ncps_core import InputError, Scenario
from ncps_core._scenario.stored import read_bytes
from ncps_core.frontend import Limits, read_link, read_scenario, write_link, write_scenario

LIMITS = Limits(d=4, steps=100)


def parse(**fields):
    return Scenario.parse({"d": "3", "dt": "0.1"} | fields, LIMITS)


@pytest.mark.parametrize(
    ("fields", "schemes"),
    [
        ({}, ("semi-discrete", "tamed-euler")),
        ({"scheme": "tamed-euler"}, ("tamed-euler", "semi-discrete")),
        ({"scheme": "tamed-euler", "compare": "euler"}, ("tamed-euler", "euler")),
        ({"scheme": "tamed-euler", "compare": "tamed-euler"}, ("tamed-euler",)),
        ({"compare": "semi-discrete"}, ("semi-discrete",)),
        ({"compare": "None"}, ("semi-discrete",)),
        ({"compare": ""}, ("semi-discrete",)),
    ],
)
def test_no_scheme_is_compared_with_itself(fields, schemes):
    assert parse(**fields).schemes == schemes


@pytest.mark.parametrize(
    ("key", "last", "refused"),
    [
        ("d", "4", "5"),
        ("d", "2", "1"),
        ("dt", "0.01", "0.00999"),
        ("dt", "1e100", "1.1e100"),
        ("T", "1e-100", "0.9e-100"),
        ("seed", "0", "-1"),
        ("milstein", "OFF", "2"),
    ],
)
def test_a_limit_is_the_last_value_that_is_taken(key, last, refused):
    assert parse(**{key: last}).fields[key] == last
    with pytest.raises(InputError) as caught:
        parse(**{key: refused})
    assert list(pickle.loads(pickle.dumps(caught.value)).problems) == [key]


def test_a_list_sets_d_up_to_the_limit():
    assert Scenario.parse({"x0": np.arange(4.0), "dt": "1"}, LIMITS).system.d == 4
    with pytest.raises(InputError, match="limit of 4 particles"):
        parse(x0=np.arange(5.0))


@pytest.mark.parametrize("keys", [["x0"], ["gamma"], ["sigma"], ["drift"], ["sigma", "drift"]])
def test_only_the_bad_fields_are_blamed(keys):
    with pytest.raises(InputError) as caught:
        parse(**dict.fromkeys(keys, "sin(x"))
    assert list(caught.value.problems) == keys


def test_blank_fields_that_have_a_meaning():
    scenario = parse(drift=" ", x0="", milstein="")
    assert (scenario.system.drift, scenario.milstein) == ("0", False)
    assert scenario.system.x0.tolist() == [-1, 0, 1]


def test_only_what_is_not_plain_to_see_is_shown_back():
    scenario = parse(dt="1/4", T="1.0", gamma="2", milstein="Yes")
    assert dict(scenario.readings) == {"dt": "0.25"}
    assert (scenario.steps, scenario.milstein) == (4, True)


def test_a_list_that_cannot_tell_d_is_reported_unless_it_follows_d():
    assert Scenario.parse({"x0": "1:d"}).system.x0.tolist() == list(range(1, 9))
    with pytest.raises(InputError, match="could mean") as caught:
        Scenario.parse({"sigma": "2 sqrt(2)"})
    assert list(caught.value.problems) == ["sigma"]


def test_a_bad_start_does_not_hide_a_bad_drift():
    with pytest.raises(InputError) as caught:
        parse(x0="3 2 1", drift="sin(x")
    assert list(caught.value.problems) == ["x0", "drift"]


def test_arrays_survive_a_link_and_a_file():
    fields = {"x0": np.array([0.1, 1 / 3]), "sigma": np.array([[1, 2], [1e-20, 3]])}
    for stored in (read_link(write_link(fields)), read_scenario(write_scenario(fields).encode())):
        system = Scenario.parse(stored).system
        np.testing.assert_equal({"x0": system.x0, "sigma": system.sigma}, fields)


def test_null_in_a_file_is_a_blank_field():
    assert read_scenario(b'{"drift": null}') == {"drift": ""}


def test_a_file_with_far_too_many_entries_is_refused_before_it_is_parsed():
    with pytest.raises(InputError, match="limit of 4 particles"):
        read_scenario(b"," * 10_000, LIMITS)


def test_a_file_of_the_largest_size_is_read_whole(tmp_path):
    (tmp_path / "file").write_bytes(b"12345")
    assert read_bytes(tmp_path / "file", "x0", Limits(file_bytes=5)) == b"12345"
