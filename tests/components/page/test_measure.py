"""The Measure tab, through its routes."""

import io
import warnings

import numpy as np
import pytest

from components import create_app
from ncps_core import AccuracyWarning, ParticleSystem, measure
from ncps_core.families import FAMILIES

from ...processes import job_poll, wait_until

QUICK = {"d": "3", "dt": "0.01"}


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def poll(client, fields, **question):
    return client.post("/api/job", json=job_poll("measure", fields=fields, **question)).json


def finish(client, fields, **question):
    def answer():
        reply = poll(client, fields, **{"measure_paths": "100"} | question)
        return reply["state"] in ("finished", "error") and reply

    return wait_until(answer)


def table(answer):
    assert answer["state"] == "finished", answer["words"]
    text = io.StringIO(answer["csv"])
    return np.atleast_1d(np.genfromtxt(text, None, delimiter=",", names=True, encoding="utf-8"))


def traces(answer, panel="measure-mean"):
    return {trace["name"]: trace for trace in answer["figures"][panel]["data"]}


def program(client, fields, **question):
    request = job_poll("measure", fields=fields, kind="python", measure_paths="100", **question)
    return client.post("/api/export", json=request).text


def run(text):
    names = {}
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        exec(text, names)
    return names


@pytest.mark.parametrize(
    ("fields", "question"),
    [
        (
            {"dt": "1/77", "x0": "0 1/2 3", "seed": "5"},
            {"measure_schemes": ["euler", "semi-implicit"]},
        ),
        ({"sigma": "0,7"}, {"against": "beta", "quantity": "touched", "values": "0.3 2"}),
        ({"x0": "equilibrium", "drift": "-x"}, {"against": "gamma", "quantity": "x[2]²"}),
        ({"family": "circle"}, {"against": "sigma", "values": "0.5:0.5:1"}),
        ({"gamma": "1/d", "family": "wishart(d + 12)", "sigma": "0.3"}, {"against": "d"}),
        ({"gamma": "neighbours(1)"}, {"against": "dt", "values": "0.3, 1/8", "quantity": "-min"}),
    ],
)
def test_the_program_gives_the_pages_numbers(client, fields, question):
    rows = table(finish(client, QUICK | fields, **question))
    estimates = run(program(client, QUICK | fields, **question))["estimates"].values()
    theirs = np.concatenate([np.c_[e.times, e.mean, e.interval, e.step_error] for e in estimates])
    ours = np.transpose([rows[name] for name in ("t", "mean", "low", "high", "step_error")])
    assert np.isfinite(ours).all()
    assert np.array_equal(ours, theirs)


def test_the_program_takes_a_large_table_from_the_scenario_file(client, tmp_path, monkeypatch):
    fields = QUICK | {"d": "51", "T": "0.02"}
    gamma = io.BytesIO()
    np.save(gamma, 1 + np.add.outer(np.arange(51), np.arange(51)) / 99)
    fields |= client.post("/api/upload?field=gamma", data=gamma.getvalue()).json["fields"]
    monkeypatch.chdir(tmp_path)
    saved = client.post("/api/export", json={"fields": fields, "kind": "scenario"})
    (tmp_path / "scenario.json").write_bytes(saved.data)
    text = program(client, fields)
    assert "load_scenario" in text
    (estimate,) = run(text)["estimates"].values()
    assert estimate.mean.tolist() == table(finish(client, fields))["mean"].tolist()


def test_a_value_replaces_the_forms_own_and_formulas_follow_d(client):
    fields = {"gamma": "1/d", "sigma": "2", "x0": "even(-1, 1)", "dt": "0.01", "seed": "3"}
    for against, value, system in (
        ("d", "5", ParticleSystem(np.linspace(-1, 1, 5), gamma=0.2, sigma=2)),
        ("beta", "3", ParticleSystem(np.linspace(-1, 1, 8), gamma=6, sigma=2)),
    ):
        answer = finish(client, fields, against=against, values=value)
        expected = measure(system, "max", dt=0.01, paths=100, seed=3)["max"].mean
        assert traces(answer)["Neighbour-implicit"]["y"] == expected.tolist()
        assert table(answer)[against].tolist() == [int(value)]


@pytest.mark.parametrize("family", ["wishart(5)", "jacobi(6,6)", "dyson", "circle", "hyperbolic"])
def test_every_offered_quantity_has_an_answer(client, family):
    fields = QUICK | {"family": family}
    offered = dict(finish(client, fields)["suggestions"]["quantity"])
    assert ("max" in offered) != FAMILIES[family.partition("(")[0]].is_ring
    for quantity, words in offered.items():
        answer = finish(client, fields, quantity=quantity)
        assert np.isfinite(means := table(answer)["mean"]).all()
        assert answer["titles"]["measure-mean"] == words
        assert "Exact" in traces(answer) or not words.startswith("The moment")
        assert 0 < means[-1] < 1 or not ("<" in quantity or ">" in quantity)


def test_a_collision_needs_no_change_to_the_forms_scheme(client):
    answer = finish(client, QUICK | {"gamma": "0.2"}, quantity="touched")
    assert answer["words"] == "100 paths (Neighbour-implicit)"
    assert table(answer)["mean"][-1] > 0.1
    answer = finish(client, QUICK, quantity="touched")
    assert not table(answer)["high"].any()
    assert "provably never touch" in answer["diagnostics"][0]["text"]


@pytest.mark.parametrize("quantity", ["sum(x^2)", "sum(x^2) + 0*max"])
def test_the_weak_error_shows_where_the_papers_scheme_loses(client, quantity):
    """E‖X(1)‖² = ‖x₀‖² + d + γd(d − 1). The second text hides that from the page."""
    answer = finish(
        client, {"d": "6", "x0": "0"}, against="dt", quantity=quantity, measure_paths="2000"
    )
    assert ("Exact" in traces(answer)) != ("Reference" in traces(answer))
    drawn, means = traces(answer, "measure-errors"), traces(answer)
    papers = drawn["Semi-discrete"]
    assert papers["y"][-1] == pytest.approx(means["Semi-discrete"]["y"][-1] - 36, abs=0.6)
    ours = drawn["Neighbour-implicit"]["y"][-1] or drawn["Neighbour-implicit: at most"]["y"][-1]
    assert papers["y"][-1] > 3 * ours


def test_a_scheme_that_blows_up_is_named_and_does_not_flatten_the_others(client):
    question = {"against": "dt", "quantity": "sum(x^2)", "measure_paths": "1000"}
    answer = finish(client, {}, measure_schemes=["euler", "neighbour-implicit"], **question)
    assert "Euler is flagged and off the scale" in answer["doubts"]["measure-mean"]
    assert max(y or 0 for y in traces(answer)["Euler"]["y"]) < 300
    assert table(answer)["mean"].max() > 1000
    assert "Euler: at most" not in traces(answer, "measure-errors")


def test_noise_is_not_drawn_as_bias(client):
    """Euler's step is exact for free particles."""
    for seed in range(20):
        fields = {"d": "2", "gamma": "0", "seed": str(seed)}
        answer = finish(client, fields, against="dt", values="1/2, 1/4", quantity="sum(x^2)")
        drawn = traces(answer, "measure-errors")
        assert drawn["Semi-discrete"]["y"] == [None, None]
        assert None not in drawn["Semi-discrete: at most"]["y"]


def test_flagged_and_missing_points_are_said_on_the_page_and_in_its_pictures(client):
    answer = finish(client, QUICK, against="gamma", values="0.6, 8", quantity="log(max - 2.5)")
    assert traces(answer)["Neighbour-implicit"]["y"][0] is None
    assert answer["doubts"]["measure-mean"].endswith("no finite mean at γ = 0.6 (dotted).")
    answer = finish(
        client, {"d": "8", "dt": "0.1", "T": "0.1"}, against="gamma", quantity="min_gap"
    )
    rows, (warning, *_) = table(answer), answer["diagnostics"]
    assert traces(answer)["Flagged"]["x"] == rows["gamma"][rows["flagged"] == 1].tolist() != []
    assert warning["text"] in answer["figures"]["measure-mean"]["caption"]["warnings"]
    (way,) = warning["ways"]
    mended = finish(
        client, {"d": "8", "T": "0.1"} | way["fields"], against="gamma", quantity="min_gap"
    )
    assert warning["code"] not in [each["code"] for each in mended["diagnostics"]]


@pytest.mark.parametrize(
    ("fields", "question", "key", "words"),
    [
        ({}, {"quantity": "max + mni"}, "quantity", "quantity, at character 7 of “max + ▸mni”"),
        (
            {},
            {"quantity": "x[3]", "against": "d", "values": "2 3"},
            "quantity",
            "At d = 2: quantity, ",
        ),
        (
            {"gamma": "0.1"},
            {"quantity": "touched", "measure_schemes": ["euler"]},
            "quantity",
            "implicit",
        ),
        (
            {"family": "circle"},
            {"measure_schemes": ["semi-discrete-printed"]},
            "measure_schemes",
            "dyson",
        ),
        ({}, {"against": "d", "values": "2, 1001"}, "values", "past the limit of 1,000 particles"),
        ({}, {"against": "dt", "values": "1e-8"}, "values", "past the limit of 10,000,000"),
        ({}, {"against": "gamma", "values": "1, -1"}, "values", "At γ = -1: "),
        ({"sigma": "1 2 3"}, {"against": "beta"}, "values", "sigma must be one number"),
        ({}, {"against": "gamma", "values": "1:25"}, "values", "past the limit of 24"),
        ({}, {"values": "0.5, 2"}, "values", "values holds 2, but the run goes from 0 to T = 1"),
        ({}, {"values": "0.01:0.01:1", "measure_paths": "20000"}, "measure_paths", "10,000 paths"),
        ({}, {"measure_paths": "1"}, "measure_paths", "from 2 to"),
    ],
)
def test_a_bad_setting_is_named_at_its_field(client, fields, question, key, words):
    answer = finish(client, QUICK | fields, **question)
    assert words in answer["problems"][key]
    assert answer["suggestions"]["quantity"]


def test_a_default_value_that_the_model_refuses_is_named(client):
    answer = finish(client, QUICK | {"family": "wishart(6)"}, against="d")
    assert table(answer)["d"].tolist() == [2, 3, 4, 6]
    assert any("Left out: d = 8, 12, 16." in each["text"] for each in answer["diagnostics"])


def test_the_limit_on_time_holds_for_all_the_points_together(monkeypatch):
    monkeypatch.setenv("NCPS_MAX_STUDY_SECONDS", "1")
    question = {"against": "gamma", "values": "1:24", "measure_paths": "2000"}
    answer = finish(create_app().server.test_client(), {"d": "8"}, **question)
    assert "past this server's limit" in answer["problems"]["measure_paths"]


def y_axis(answer):
    return answer["figures"]["measure-mean"]["layout"]["yaxis"]


@pytest.mark.parametrize(
    ("quantity", "words"),
    [
        ("touched", "chance of a collision"),
        ("max > 2", "chance that max &gt; 2"),
        ("sum(x > 0)", "mean of sum(x &gt; 0)"),
    ],
)
def test_the_axis_calls_a_chance_a_chance(client, quantity, words):
    assert y_axis(finish(client, QUICK, quantity=quantity))["title"]["text"] == words


def test_a_chance_keeps_its_axis_from_one_model_to_the_next_unless_it_is_small(client):
    def span(T):
        fields = {"d": "2", "x0": "0, 1", "T": T, "dt": f"{T}/100"}
        answer = finish(client, fields, quantity="touched", against="beta", values="0, 1")
        return y_axis(answer).get("range")

    # At β = 0 the chances are 48%, 89% and 3%, by reflection.
    assert span("1") == span("25") == [-0.05, 1.05]
    assert span("0.1") is None


def test_a_refused_quantity_does_not_keep_the_last_ones_title(client):
    answer = finish(client, QUICK, quantity="maxx", against="dt")
    assert answer["state"] == "error"
    assert [*answer["titles"].values()] == ["Your quantity", "Weak error"]


def test_the_header_is_told_what_varies(client):
    answers = [finish(client, QUICK, against=key, values="1") for key in ("beta", "sigma", "dt")]
    assert [answer.get("varies") for answer in answers] == ["β varies", "σ varies", None]


def test_a_gap_between_walls_names_its_coordinate(client):
    answer = finish(client, QUICK | {"family": "wishart(6)"}, quantity="min_gap")
    assert answer["titles"]["measure-mean"].startswith("Smallest gap in y (x = y²")
    assert "and that to a wall counts" in answer["captions"]["measure-mean"]
    assert "wall" not in finish(client, QUICK, quantity="min_gap")["captions"]["measure-mean"]
