"""Links, scenario files and exports. Released versions wrote the samples: never edit one."""

import contextlib
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ncps_core import InputError, Scenario, load_scenario, simulate
from ncps_core.frontend import (
    DEFAULTS,
    python_snippet,
    read_link,
    read_scenario,
    write_link,
    write_scenario,
)

from ... import by_the_book

SAMPLES = Path(__file__).parents[2] / "samples"


def sample_link():
    given = read_link((SAMPLES / "link-v1.txt").read_text().strip())
    return Scenario.parse({key: text for key, text in given.items() if key in DEFAULTS})


@pytest.mark.parametrize(
    "open_sample", [sample_link, lambda: load_scenario(SAMPLES / "scenario-v1.json")]
)
def test_version_1_opens_whole_and_gives_the_same_path(open_sample):
    scenario = open_sample()
    x, gamma = np.array([-2.0, 0, 2]), np.array([[0, 1.5, 0.25], [1.5, 0, 2], [0.25, 2, 0]])
    for dW in by_the_book.increments(12345678901234567890, 0, 3, 0.5, 32):
        s = 1 + np.sin(x) / 2
        noise = s * dW + s * np.cos(x) / 4 * (dW**2 - 1 / 64)
        x = by_the_book.step("neighbour-implicit", x, gamma, np.arange(1, 4) / 3 - x, noise, 1 / 64)
    settings = (scenario.T, scenario.dt, scenario.scheme, 1, scenario.seed)
    run = simulate(scenario.system, *settings, milstein=scenario.milstein)
    assert run.x[0, -1] == pytest.approx(x, abs=1e-10)
    assert scenario.compare == "euler"


def test_what_a_link_leaves_out_never_changes():
    scenario = Scenario.parse(read_link("?"))
    system = scenario.system
    assert system.x0.tolist() == np.linspace(-1, 1, 8).tolist()
    assert (system.gamma, system.sigma, system.drift) == (1, 1, "0")
    assert (scenario.T, scenario.dt, scenario.seed, scenario.milstein) == (1, 0.001, 0, False)
    assert scenario.schemes == ("semi-discrete", "tamed-euler")


def test_a_link_as_it_arrives():
    assert read_link("/?drift=-x+i/d&utm_source=mail&amp;d=3#top") == {"drift": "-x+i/d", "d": "3"}
    with pytest.raises(InputError, match="“d” twice"):
        read_link("?d=3&d=4")


def test_newer_versions_get_a_clear_message():
    with pytest.raises(InputError, match=r"version 4.*Upgrade"):
        read_link("?v=4&d=3")
    with pytest.raises(InputError, match=r"version 4.*Upgrade"):
        read_scenario(b'{"format": "ncps-scenario", "version": 4, "new": {}}')


def test_all_bad_fields_are_reported_at_once():
    with pytest.raises(InputError) as caught:
        Scenario.parse({"gama": "1", "gamma": "-1", "sigma": "x +", "drift": "y", "T": "0"})
    assert set(caught.value.problems) == {"gama", "gamma", "sigma", "drift", "T"}
    assert "Did you mean “gamma”" in caught.value.problems["gama"]


def test_a_scenario_file_edited_by_hand():
    text = '{"gamma": 2, "x0": [0, 1], "drift": ["-x", 1], "compare": null, "milstein": true}'
    scenario = Scenario.parse(read_scenario(text.encode("utf-16")))
    assert (scenario.system.d, scenario.system.gamma, scenario.system.drift) == (2, 2, ("-x", "1"))
    assert (scenario.compare, scenario.milstein) == (None, True)


@given(st.dictionaries(st.sampled_from(list(DEFAULTS)), st.text(max_size=12)))
def test_any_text_survives_a_link_and_a_file(fields):
    assert read_link("?" + write_link(fields)) == fields
    assert read_scenario(write_scenario(fields).encode()) == fields


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text("x1,[", max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("a"), inner),
    max_leaves=6,
)


@given(
    st.lists(st.sampled_from([*DEFAULTS, *"=&?%#+/:v1", "%ff", "%00", "=2&"]), max_size=10).map(
        "".join
    ),
    st.dictionaries(st.sampled_from([*DEFAULTS, "version", "format"]), JSON, max_size=3),
)
def test_links_and_files_never_crash(link, entries):
    with contextlib.suppress(InputError):
        assert Scenario.parse(read_link(link)).steps >= 1
    with contextlib.suppress(InputError):
        assert Scenario.parse(read_scenario(json.dumps(entries).encode())).steps >= 1


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"d": "3", "x0": "0", "drift": "-x; 0,5\n1", "sigma": "1 + x^2/9", "milstein": "1"},
        {"d": "5", "gamma": "decay(1, 0.3)", "sigma": "correlated(1, 0.1)", "x0": "clusters(3, 1)"},
        {"d": "60", "gamma": "decay(1, 2)", "dt": "0.01", "compare": "none"},
    ],
)
def test_the_python_snippet_reproduces_the_run(fields, tmp_path, monkeypatch):
    scenario, names = Scenario.parse({"seed": "7", **fields}), {}
    monkeypatch.chdir(tmp_path)
    Path("scenario.json").write_text(write_scenario(scenario.fields), encoding="utf-8")
    exec(python_snippet(scenario, 51), names)
    for name, scheme in zip(("run", "second"), scenario.schemes, strict=False):
        expected = simulate(
            scenario.system, 1, scenario.dt, scheme, 1, 7, 51, milstein=scenario.milstein
        )
        assert np.array_equal(names[name].x, expected.x)
