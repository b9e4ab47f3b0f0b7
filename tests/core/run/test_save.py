"""`Run.save`, `Run.to_xarray` and `Study.to_pandas`."""

import io
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ncps_core import InputError, ParticleSystem, convergence_study, simulate
from ncps_core._run.export import WRITERS


@pytest.fixture(scope="module")
def run():
    return simulate(ParticleSystem([-1, 0, 2], beta=4), T=0.5, dt=0.3, paths=2, seed=7)


def test_save_goes_by_the_ending(run, tmp_path):
    run.save(tmp_path / "run.CSV")
    run.save(str(tmp_path / "run.npz"))
    text = (tmp_path / "run.CSV").read_text()
    assert text.startswith("path,t,x1,x2,x3\n0,0.0,-1.0,0.0,2.0\n0,0.25,")
    assert np.array_equal(np.loadtxt(text.split()[1:], delimiter=",")[:, 2:], run.x.reshape(6, 3))
    with np.load(tmp_path / "run.npz") as saved:
        assert np.array_equal(saved["x"], run.x)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["run.CSV", "run.npz"]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("run.txt", "must end in .csv or .npz"),
        ("run", "must end in .csv or .npz"),
        ("nowhere/run.csv", "cannot write"),
        (io.BytesIO(), "must be a path"),
    ],
)
def test_save_names_a_bad_file(run, tmp_path, monkeypatch, file, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=words):
        run.save(file)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_save_leaves_the_old_file(run, tmp_path, monkeypatch):
    def write_half(run, file):
        file.write(b"path,t")
        raise KeyboardInterrupt

    monkeypatch.setitem(WRITERS, "csv", write_half)
    (old := tmp_path / "run.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        run.save(old)
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_a_dataset_has_named_dimensions(run):
    data = run.to_xarray()
    assert data.x.dims == ("path", "t", "particle")
    assert data.t.values.tolist() == [0, 0.25, 0.5]
    assert data.x.sel(t=0, particle=3).values.tolist() == [2, 2]
    assert data.touch_probability.values.tolist() == [0, 0]  # β ≥ 1
    assert np.array_equal(data.min_gap, run.min_gap)
    assert [data.attrs[key] for key in ("gamma", "beta", "seed", "dt")] == [2, 4, 7, 0.25]
    assert "step-rounded" in data.attrs["diagnostic_codes"].split()


def test_a_dataset_has_every_result_of_a_path(run):
    arrays = {name for name, value in vars(run).items() if isinstance(value, np.ndarray)}
    assert arrays <= set(run.to_xarray().variables)


def test_a_dataset_names_the_start_that_was_used():
    later = simulate(ParticleSystem([0, 1]), T=2, t0=1, x0=[3, 5], check=False).to_xarray()
    assert [later.attrs[key] for key in ("x0", "t0", "T")] == ["(3, 5)", 1, 2]


@pytest.mark.parametrize(
    "model",
    [
        {"gamma": "decay(1, 2)", "sigma": [1, 2, 3], "drift": "-x; 2x; 0"},
        {"beta": 0.5, "family": "wishart(2d)"},
        {"drift": lambda x: -x},
    ],
)
def test_a_dataset_survives_netcdf(model, tmp_path):
    system = ParticleSystem([1, 2, 4], **model)
    data = simulate(system, T=0.01, paths=2, seed=2**64 - 1, check=False).to_xarray()
    data.to_netcdf(tmp_path / "run.nc", engine="scipy")
    saved = xr.load_dataset(tmp_path / "run.nc", engine="scipy")
    assert saved.equals(data)
    assert int(saved.attrs["seed"]) == 2**64 - 1
    assert saved.attrs["notes"] == data.attrs["notes"]
    if not callable(system.drift):
        keys = ("x0", "gamma", "sigma", "drift", "family")
        assert repr(ParticleSystem(*(saved.attrs[key] for key in keys))) == repr(system)


@pytest.fixture(scope="module")
def study():
    system = ParticleSystem([-1, 0, 1], drift="sin(x)")  # no exact moment, and so no bias
    return convergence_study(system, dts=[1 / 4, 1 / 8], paths=20)


def test_a_study_as_a_table_is_its_csv(study):
    table = study.to_pandas()
    read = pd.read_csv(io.StringIO(study.to_csv()))
    pd.testing.assert_frame_equal(table, read.astype(table.dtypes), rtol=1e-12, atol=0)
    kinds = {name: table[name].dtype.kind for name in ("paths", "dominated", "bias", "error")}
    assert kinds == {"paths": "i", "dominated": "b", "bias": "f", "error": "f"}
    assert table["bias"].isna().all()


def test_a_missing_package_is_named(run, study, monkeypatch):
    for name, convert in (("xarray", run.to_xarray), ("pandas", study.to_pandas)):
        monkeypatch.setitem(sys.modules, name, None)
        with pytest.raises(ImportError, match=f"pip install {name}"):
            convert()
