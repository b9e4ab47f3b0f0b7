"""Python, the page, `ncps`, files and captions say the same of the same paths."""

import io
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

from components import create_app
from ncps_core import AccuracyWarning, Scenario, convergence_study, simulate
from ncps_core._cli import main
from ncps_core._dashboard import VERDICT_CODES
from ncps_core.frontend import ensemble_plan
from ncps_dashboard import plot

from ..diagnostics import codes
from ..processes import job_poll, wait_until
from .pictures.test_pictures import caption

WEAK = {"d": "4", "gamma": "0.3", "dt": "0.003"}
# By a code that each gives.
MODELS = {
    "can-collide": WEAK,
    "far-off": {"d": "12", "x0": "0", "dt": "0.03"},
    "pole": {"d": "3", "drift": "-x/(0.605-t)", "dt": "0.01"},
    "unstable-step": {"d": "3", "drift": "-250x", "dt": "0.01"},
    "diverged": {"d": "2", "x0": "10, 11", "drift": "x^3", "dt": "0.01"},
    "implicit-start": {"d": "2", "x0": "0", "scheme": "neighbour-implicit"},
}


@pytest.fixture(params=MODELS)
def fields(request):
    fields = MODELS[request.param] | {"compare": "none"}
    assert request.param in codes(run_of(fields))
    return fields


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NCPS_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield create_app().server.test_client()


def run_of(fields, **settings):
    asked = Scenario.parse(fields)
    dt = float(fields.get("dt", asked.dt))
    return simulate(asked.system, asked.T, dt, asked.scheme, seed=asked.seed, **settings)


def rows(diagnostics):
    return [(each.code, each.level, each.text) for each in diagnostics]


def for_the_page(run):
    """The page has the chance of a touch by any scheme, and says beside it why there is none."""
    return [each for each in run.diagnostics if not each.code.startswith("touches-")]


def rows_on_page(answer):
    return [(each["code"], each["level"], each["text"]) for each in answer["diagnostics"]]


def rows_in_file(file):
    with np.load(file) as saved:
        columns = saved["diagnostic_codes"], saved["diagnostic_levels"], saved["notes"]
    return list(zip(*columns, strict=True))


def assert_notes_are_the_texts_warnings_first(result):
    assert result.notes == tuple(each.text for each in result.diagnostics)
    assert codes(result) == codes(result, "warning") + codes(result, "info")


def test_a_runs_notes(fields):
    assert_notes_are_the_texts_warnings_first(run_of(fields))


def test_a_studys_notes():
    """The remark on the steps is decided before the warning on the paths."""
    study = convergence_study(Scenario.parse(WEAK).system, dts=[0.25, 0.13], paths=8)
    assert "few-paths" in codes(study, "warning")
    assert "steps-moved" in codes(study, "info")
    assert_notes_are_the_texts_warnings_first(study)


@pytest.mark.parametrize("check", [True, False])
def test_python_warns_exactly_of_a_checked_runs_warnings(fields, check):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run = run_of(fields, check=check)
    texts = [each.text for each in run.diagnostics if each.level == "warning"]
    expected = [(AccuracyWarning, " ".join(texts), __file__)] if check and texts else []
    assert [(each.category, str(each.message), each.filename) for each in caught] == expected


def test_a_live_run(fields, client):
    answer = client.post("/api/chunk", json={"fields": fields}).json
    while checkpoint := answer["checkpoint"]:
        answer = client.post("/api/chunk", json={"fields": fields, "checkpoint": checkpoint}).json
    assert rows_on_page(answer) == rows(for_the_page(run_of(fields)))


def test_an_ensemble(fields, client):
    request = job_poll("ensemble", fields=fields, ensemble="40")

    def finished():
        answer = client.post("/api/job", json=request).json
        assert answer["state"] != "error", answer["words"]
        return answer["state"] == "finished" and answer

    assert rows_on_page(wait_until(finished)) == rows(for_the_page(run_of(fields, paths=40)))


@pytest.mark.parametrize("paths", [3, 40, 64, 300])
def test_an_ensemble_checks_the_paths_that_simulate_checks(paths):
    """Under a weak repulsion the paths' errors differ widely, so another choice would show."""
    plan, run = ensemble_plan(Scenario.parse(WEAK)), run_of(WEAK, paths=paths)
    results = [plan.run(batch) for batch in plan.batches(paths)]
    assert plan.accuracy(results).error == run.error_estimate
    assert list(plan.diagnostics(results)) == for_the_page(run)


@pytest.mark.parametrize("paths", [1, 40])
def test_the_command_and_its_file(fields, paths, tmp_path):
    flags = [f"--{key}={text}" for key, text in fields.items()]
    out, run = tmp_path / "run.npz", run_of(fields, paths=paths)
    result = CliRunner().invoke(main, ["simulate", *flags, f"--paths={paths}", f"--out={out}"])
    assert result.exit_code == 0, result.output
    assert rows_in_file(out) == rows(run.diagnostics)
    verdict_last = sorted(rows(run.diagnostics), key=lambda row: row[0] in VERDICT_CODES)
    lines = [f"Warning: {text}" if level == "warning" else text for _, level, text in verdict_last]
    printed = result.stdout.splitlines()
    assert [line for line in printed if line in lines or line.startswith("Warning")] == lines


def test_a_download(fields, client):
    reply = client.post("/api/export", json={"fields": fields, "kind": "npz"})
    assert rows_in_file(io.BytesIO(reply.data)) == rows(run_of(fields).diagnostics)


def test_a_caption(fields):
    run = run_of(fields, paths=40)
    words = caption(plot(run))
    assert [words.count(note) for note in run.notes] == [1] * len(run.notes)
