import io

import numpy as np
import pytest

from ncps_core import ParticleSystem, Scenario, simulate
from ncps_core.frontend import WRITERS, python_snippet, write_scenario


def exported(kind, check=True):
    system = ParticleSystem([0, 0, 1])
    run = simulate(system, 0.1, 0.003, "semi-implicit", paths=2, frames=4, check=check)
    file = io.BytesIO()
    WRITERS[kind](run, file)
    file.seek(0)
    return run, file


def test_the_csv_reads_back_bit_for_bit():
    run, file = exported("csv")
    assert file.readline() == b"path,t,x1,x2,x3\n"
    rows = [[path, t, *run.x[path, n]] for path in (0, 1) for n, t in enumerate(run.t)]
    assert np.loadtxt(file, delimiter=",").tolist() == rows


def test_the_npz_holds_every_field_without_pickle():
    run, file = exported("npz")
    assert run.notes
    with np.load(file, allow_pickle=False) as saved:
        objects = ("system", "diagnostics", "_extend", "_asked")
        fields = {k: np.array(v) for k, v in vars(run).items() if k not in objects}
        fields["diagnostic_codes"] = [each.code for each in run.diagnostics]
        fields["diagnostic_levels"] = [each.level for each in run.diagnostics]
        np.testing.assert_equal(dict(saved), fields)


def test_an_unchecked_run_saves_no_estimate():
    with np.load(exported("npz", check=False)[1], allow_pickle=False) as saved:
        assert np.isnan(saved["error_estimate"])


@pytest.mark.parametrize("x0", ["0 1 3", "-1 0 1"])
def test_the_snippet_carries_every_setting(x0):
    model = {"x0": x0, "gamma": "2", "sigma": "1 + x^2/9", "drift": "-x"}
    settings = {"T": "0.25", "dt": "0.001", "seed": "3", "milstein": "1"}
    schemes = {"scheme": "neighbour-implicit", "compare": "semi-implicit"}
    snippet, names = python_snippet(Scenario.parse(model | settings | schemes), 6), {}
    exec(snippet, names)
    system = ParticleSystem([float(x) for x in x0.split()], 2, "1 + x^2/9", "-x")
    for name, scheme in zip(("run", "second"), schemes.values(), strict=True):
        expected = simulate(system, 0.25, 0.001, scheme, seed=3, frames=6, milstein=True)
        assert names[name].t[-1] == 0.25
        assert np.array_equal(names[name].x, expected.x)
    assert ("x0=np.linspace(-1.0, 1.0, 3)" in snippet) == (x0 == "-1 0 1")


@pytest.mark.parametrize("matrix", [{"gamma": "decay(1, 2)"}, {"sigma": "correlated(1, 0.3)"}])
@pytest.mark.parametrize("d", [50, 51])
def test_a_matrix_past_50_rows_comes_from_the_scenario_file(matrix, d, tmp_path, monkeypatch):
    scenario = Scenario.parse({"d": str(d), "T": "1e-6", "dt": "1e-6", **matrix})
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scenario.json").write_text(write_scenario(scenario.fields), encoding="utf-8")
    snippet, names = python_snippet(scenario, 2), {}
    exec(snippet, names)
    assert ("load_scenario" in snippet) == (d > 50)
    (name,) = matrix
    assert np.array_equal(getattr(names["system"], name), getattr(scenario.system, name))


def test_a_second_run_is_added_to_the_released_forms():
    runs = [simulate(ParticleSystem([0, 1]), 1, 0.5, name) for name in ("semi-implicit", "euler")]
    files = {kind: io.BytesIO() for kind in WRITERS}
    for kind, file in files.items():
        WRITERS[kind](runs[0], file, runs[1])
        file.seek(0)
    head, *rows = [line.split(",") for line in files["csv"].read().decode().splitlines()]
    assert head == ["path", "t", "x1", "x2", "scheme"]
    assert [[*map(float, row[:-1]), row[-1]] for row in rows] == [
        [0, t, *x, run.scheme] for run in runs for t, x in zip(run.t, run.x[0], strict=True)
    ]
    with np.load(files["npz"], allow_pickle=False) as saved:
        assert (saved["scheme"], saved["compare_scheme"]) == ("semi-implicit", "euler")
        np.testing.assert_equal([saved["x"], saved["compare_x"]], [run.x for run in runs])
