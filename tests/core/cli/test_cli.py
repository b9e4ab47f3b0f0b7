import csv
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from ncps_core import AccuracyWarning, ParticleSystem, convergence_study, measure, simulate
from ncps_core._cli import main
from ncps_core.frontend import StudyPlan

from ..models import dyson
from ..scenario.test_stored import SAMPLES

ROOT = Path(__file__).parents[3]


@pytest.fixture
def ncps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NCPS_CACHE_DIR", str(tmp_path / "cache"))
    return lambda *words: CliRunner().invoke(main, words, catch_exceptions=False)


def test_simulate_writes_every_digit(ncps):
    flags = ["--x0", "-1,0,2", "--drift", "-x", "--T", "0,5", "--dt", "1/8", "--paths", "2"]
    run = simulate(ParticleSystem([-1, 0, 2], drift="-x"), 0.5, 1 / 8, paths=2)
    assert ncps("simulate", *flags, "--out", "run.csv").exit_code == 0
    assert ncps("simulate", *flags, "--out", "run.npz").exit_code == 0
    table, arrays = np.loadtxt("run.csv", delimiter=",", skiprows=1), np.load("run.npz")
    assert Path("run.csv").read_text().startswith("path,t,x1,x2,x3\n0,0.0,-1.0,0.0,2.0\n")
    assert np.array_equal(
        table, np.column_stack([np.repeat([0, 1], 5), [*run.t] * 2, run.x.reshape(10, 3)])
    )
    assert np.array_equal(arrays["x"], run.x)
    assert all(arrays[name].dtype != object for name in arrays)


@pytest.mark.parametrize(
    ("stored", "flags"),
    [
        ('"gamma": 7', "--beta 4 --sigma 0.5"),
        ('"beta": 4', "--sigma 0.5"),
        ('"beta": 7', "--gamma 0.5 --sigma 0.5"),
    ],
)
def test_beta_and_gamma_override_each_other(ncps, stored, flags):
    Path("s.json").write_text(f'{{"x0": [0, 1], "T": 0.01, {stored}}}')
    assert ncps("simulate", "s.json", *flags.split(), "--out", "run.npz").exit_code == 0
    expected = simulate(ParticleSystem([0, 1], gamma=0.5, sigma=0.5), T=0.01)
    assert np.array_equal(np.load("run.npz")["x"], expected.x)


@pytest.mark.parametrize("command", ["simulate", "converge"])
def test_beta_is_refused_beside_gamma(ncps, command):
    result = ncps(command, "--beta", "2", "--gamma", "1")
    assert (result.exit_code, "not both" in result.output) == (2, True)


def test_files_set_d_and_flags_override_a_scenario(ncps):
    Path("gamma.csv").write_text("a;b\n0;0,25\n0,25;0\n", encoding="utf-16")
    result = ncps("simulate", "--gamma", "gamma.csv")
    assert "d = 2" in result.stdout
    assert "can collide, because β = 0.5" in result.stdout
    assert "Read gamma as a 2×2 matrix; skipped line 1" in result.stderr
    result = ncps("simulate", str(SAMPLES / "scenario-v1.json"), "--T", "2", "--compare", "euler")
    assert "neighbour-implicit: d = 3, 128 steps" in result.stdout
    assert "\neuler: d = 3" in result.stdout


def test_converge_gives_the_librarys_numbers_and_keeps_its_batches(ncps, monkeypatch):
    flags = ["converge", "--d", "4", "--dts", "2^-3..2^-5", "--paths", "40", "--error", "0.01"]
    expected = convergence_study(dyson(4), dts=[1 / 8, 1 / 16, 1 / 32], paths=40)
    first = ncps(*flags, "--out", "table.csv")
    with Path("table.csv").open() as file:
        errors = [float(row["error"]) for row in csv.DictReader(file)]
    assert errors == [*expected["semi-discrete"].errors, *expected["tamed-euler"].errors]
    assert f"semi-discrete: order {expected['semi-discrete'].order:.2f}" in first.stdout
    assert "(extrapolated)" in first.stdout
    monkeypatch.delattr(StudyPlan, "run")
    assert ncps(*flags).stdout == first.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["simulate", "--gamma", "-1"], "gamma = -1"),
        (["simulate", "--gamma", "absent.csv"], "cannot read “absent.csv”"),
        (["simulate", "absent.json"], "cannot read"),
        (["simulate", "--d", "10000000"], "limit"),
        (["simulate", "--out", "run.txt"], ".csv or .npz"),
        (["simulate", "--out", "no/such/run.csv"], "cannot write"),
        (["simulate", "--paths", "0", "--out", "kept.csv"], "paths = 0"),
        (["converge", "--schemes", "eulr"], "Did you mean “euler”"),
        (["converge", "--dts", "x"], "dts"),
        (["worker"], "NCPS_REDIS_URL"),
    ],
)
def test_bad_input_exits_with_2_and_loses_nothing(ncps, words, message):
    Path("kept.csv").write_text("mine")
    result = ncps(*words)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert [path.name for path in Path().iterdir()] == ["kept.csv"]
    assert Path("kept.csv").read_text() == "mine"


def test_simulate_says_how_far_off_it_is(ncps, recwarn):
    flags = ["simulate", "--d", "50", "--x0", "0", "--gamma", "0.02", "--sigma", "sqrt(0.02)"]
    output = ncps(*flags, "--drift", "-x/2", "--out", "run.npz").stdout
    assert re.search(r"error estimate +\d\d(\.\d)?%\n.*Try neighbour-implicit", output, re.DOTALL)
    same = simulate(ParticleSystem([0] * 50, 0.02, 0.02**0.5, "-x/2"))
    assert np.load("run.npz")["error_estimate"] == pytest.approx(same.error_estimate)
    recwarn.clear()
    ncps(*flags)
    assert not [w for w in recwarn if w.category is AccuracyWarning]
    assert "not checked" in ncps(*flags, "--no-check", "--out", "run.npz").stdout
    assert np.isnan(np.load("run.npz")["error_estimate"])


def test_long_work_shows_a_progress_bar(ncps, monkeypatch):
    monkeypatch.setattr("ncps_core._cli.options._PROGRESS_DELAY", 0)
    assert "100% |" in ncps("simulate").stderr
    assert "100% |" in ncps("converge", "--paths", "2").stderr


@pytest.mark.slow
def test_the_core_imports_nothing_of_the_page():
    program = "import sys, ncps_core._cli, ncps_core.frontend; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert "ncps_core" in loaded
    assert not {"dash", "flask", "plotly", "celery"} & set(loaded)


def test_a_huge_error_is_legible(ncps):
    output = ncps("simulate", "--x0", "0, 0.01", "--drift", "200i").stdout
    assert re.search(r"error estimate +[\d,.]+(×10\S+)?%", output)
    assert re.search(r"off by about \S+ times", output)


def test_simulate_starts_stops_and_goes_on_from_its_own_file(ncps):
    starts, flags = [[-1, 0, 1], [0, 1, 1.9]], ["--dt", "0.01", "--stop", "max > 2"]
    np.save("starts.npy", starts)
    first = simulate(ParticleSystem([0, 1, 2]), 0.2, 0.01, x0=starts, stop="max > 2", check=False)
    told = ncps("simulate", *flags, "--starts", "starts.npy", "--T", "0.2", "--out", "a.npz").stdout
    assert f"paths stopped   1 of 2, from t = {first.stop_time[1]:g}" in told
    np.testing.assert_array_equal(np.load("a.npz")["stop_time"], first.stop_time)
    told = ncps("simulate", *flags, "--starts", "a.npz", "--times", "0.5:0.25:1", "--out", "b.npz")
    assert "no model. This run has family = dyson, gamma = 1," in told.output
    assert "80 steps of 0.01 from t = 0.2 to T = 1" in told.stdout
    np.testing.assert_array_equal(np.load("b.npz")["x"], first.extend(1, times=[0.5, 0.75, 1]).x)
    assert "nor a .npz that --out wrote" in ncps("simulate", "--starts", __file__).output


def test_all_schemes_means_those_that_the_family_has(ncps):
    told = ncps(
        "converge", "--family", "circle", "--schemes", "all", "--dts", "0.5", "--paths", "2"
    )
    assert "neighbour-implicit" in told.stdout
    assert "printed" not in told.stdout


def test_the_second_scheme_is_written_only_when_asked_for(ncps):
    flags = ["simulate", "--x0", "0 1", "--dt", "0.5", "--out", "run.npz"]
    ncps(*flags, "--compare", "euler")
    assert "compare_x" not in np.load("run.npz")
    ncps(*flags, "--compare", "euler", "--both")
    second = simulate(ParticleSystem([0, 1]), 1, 0.5, "euler")
    np.testing.assert_array_equal(np.load("run.npz")["compare_x"], second.x)
    assert "needs --out, and a second scheme" in ncps(*flags, "--compare", "none", "--both").stderr


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes and modes")
@pytest.mark.parametrize(("flag", "name"), [("--out", "a.npz"), ("--plot", "a.html")])
def test_a_file_keeps_its_mode_and_a_pipe_stays_a_pipe(ncps, flag, name):
    words = ["simulate", "--d", "2", "--dt", "0.5", flag]
    Path(name).touch(0o600)
    assert ncps(*words, name).exit_code == 0
    assert Path(name).stat().st_mode & 0o777 == 0o600

    os.mkfifo("pipe")
    Path(f"link-{name}").symlink_to("pipe")
    held = os.open("pipe", os.O_RDWR)  # so that the reader neither waits to open nor ends early
    with Path("pipe").open("rb") as reader, ThreadPoolExecutor(1) as pool:
        got = pool.submit(reader.read)
        try:
            assert ncps(*words, f"link-{name}").exit_code == 0
        finally:
            os.close(held)
    assert Path("pipe").is_fifo()
    assert len(got.result()) == Path(name).stat().st_size


def test_a_mistyped_setting_is_named_and_those_of_kubernetes_are_not(ncps, monkeypatch):
    for name in ("NCPS_PORT", "NCPS_REDIS_PORT", "NCPS_PORT_80_TCP"):
        monkeypatch.setenv(name, "tcp://127.0.0.1:80")
    assert "NCPS_" not in ncps("simulate").stderr
    monkeypatch.setenv("NCPS_REDIS_ULR", "")
    result = ncps("simulate")
    assert (result.exit_code, "Did you mean “NCPS_REDIS_URL”" in result.stderr) == (0, True)


def test_ctrl_c_in_simulate_exits_with_130_and_writes_nothing(ncps, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("ncps_core._run.simulate.compute", interrupted)
    assert ncps("simulate", "--out", "run.npz").exit_code == 130
    assert not Path("run.npz").exists()


def test_a_file_of_increments_gives_the_paths_and_the_steps(ncps):
    np.save("dW.npy", np.random.default_rng(0).standard_normal((3, 50, 2)))
    output = ncps("simulate", "--d", "2", "--dW", "dW.npy").output
    assert re.search(
        "50 steps of 0.02.*of 3.*Warning: dW has a root mean square", output, re.DOTALL
    )


@pytest.mark.parametrize("again", [["--stop", "min < -2"], []])
def test_a_restart_from_a_file_does_as_extend_does(ncps, again):
    flags = ["--x0", "-1,0,1", "--drift", "max(x, 0)^3", "--dt", "0.01", "--scheme", "euler"]
    ncps("simulate", *flags, "--paths", "60", "--stop", "min < -2", "--out", "first.npz")
    result = ncps("simulate", *flags, "--starts", "first.npz", "--T", "2", *again, "--out", "b.npz")
    system = ParticleSystem([-1, 0, 1], drift="max(x, 0)^3")
    first = simulate(system, 1, 0.01, "euler", 60, stop="min < -2")
    expected, saved, stopped = first.extend(2), np.load("b.npz"), first.stop_time < 1
    assert stopped.any()
    assert first.diverged.any()
    assert "paths stopped" in result.output
    rows = slice(None) if again else stopped | first.diverged
    for name in ("x", "stop_time", "diverged"):
        assert np.array_equal(saved[name][rows], getattr(expected, name)[rows], equal_nan=True)


def test_a_path_that_stopped_after_the_last_frame_goes_on(ncps):
    ncps("simulate", "--stop", "t > 0.75", "--times", "0.5", "--out", "first.npz")
    ncps("simulate", "--starts", "first.npz", "--out", "second.npz")
    assert np.isnan(np.load("second.npz")["stop_time"]).all()


def test_the_command_checks_a_model_at_its_own_start(ncps):
    assert ncps("simulate", "--drift", "-x/t", "--t0", "1", "--T", "2").exit_code == 0
    assert "at the start" in ncps("simulate", "--drift", "-x/t").output


def test_a_file_of_falling_levels_can_be_sorted(ncps):
    Path("levels.csv").write_text("level,energy\n1,25\n2,21\n3,14\n")
    flags = ("--T", "0.01", "--out", "run.npz")
    assert "sort([25, 21, 14])" in ncps("simulate", "--x0", "levels.csv", *flags).stderr
    assert ncps("simulate", "--x0", "sort(levels.csv)", *flags).exit_code == 0
    assert np.load("run.npz")["x"][0, 0].tolist() == [14, 21, 25]


def test_measure_gives_pythons_numbers(ncps):
    Path("max").write_text("a file that is no scenario")
    flags = ["--d", "4", "--x0", "0", "--times", "0.5,1", "--paths", "200", "--out", "m.csv"]
    result = ncps("measure", "max", "sum(x^2)", "-q", "-min", *flags)
    expected = measure(ParticleSystem([0] * 4), ["max", "sum(x^2)", "-min"], 1, [0.5, 1], 200)
    assert Path("m.csv").read_text() == expected.to_csv()
    low, high = expected["sum(x^2)"].interval[1]
    assert re.search(rf"\n  1 +\S+ +{low:.2f} to {high:.2f} +\S+ +16.00\n", result.stdout)


def test_measure_takes_a_scenario_and_a_tolerance(ncps):
    Path("s.json").write_text('{"x0": [0, 1], "beta": 0.5, "dt": 0.05}')
    assert (
        ncps("measure", "s.json", "touched", "--tolerance", "0.03", "--out", "m.csv").exit_code == 0
    )
    (row,) = csv.DictReader(Path("m.csv").read_text().splitlines())
    assert float(row["low"]) < 0.2563 < float(row["high"]) <= float(row["low"]) + 0.06


@pytest.mark.parametrize(("words", "said"), [((), "Name a quantity"), (("sum(x",), "“sum(x▸”")])
def test_measure_refuses_a_bad_quantity(ncps, words, said):
    result = ncps("measure", *words)
    assert (result.exit_code, said in result.stderr) == (2, True)


def test_the_version_is_the_changelogs_newest(ncps):
    newest = re.search(r"^## (\S+)$", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)
    assert ncps("--version").stdout.split()[-1] == newest[1]
