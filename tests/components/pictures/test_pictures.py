"""`plot`, `save` and `--plot`, without a browser."""

import dataclasses
import html
import json
import math
import pickle
import re
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from components.pictures.gif import gif_frames
from components.pictures.scene import scene_of
from ncps_core import InputError, ParticleSystem, Scheme, convergence_study, families, simulate
from ncps_core._cli import main
from ncps_dashboard import plot, save

from ...diagnostics import the
from ...processes import ROOT

THREE = ParticleSystem([-1, 0, 1], gamma=2, sigma=0.5, drift="-x")
MARKUP = "</script><b>$x$ & var(--ink)</b>"
BLUE = (0, 114, 178)  # semi-discrete's


def euler_step(system, x, t, dt, dW):
    return x + system.velocity(x, t) * dt + system.noise(x, t, dW)


def trace(figure, name):
    (found,) = [one for one in figure.data if html.unescape(one.name) == name]
    return found


def curves(figure, name):
    """Each unbroken line, as rows of t and x."""
    points = np.column_stack([trace(figure, name).x, trace(figure, name).y])
    pieces = np.split(points, np.flatnonzero(np.isnan(points[:, 1])))
    return [line for piece in pieces if len(line := piece[~np.isnan(piece[:, 1])])]


def caption(figure):
    (note,) = figure.select_annotations({"name": "caption"})
    return html.unescape(re.sub(r"</?span.*?>", "", note.text).replace("<br>", " "))


def test_a_runs_figure_holds_its_path_and_its_parameters():
    run = simulate(THREE, 3, 0.01, "neighbour-implicit", paths=4, seed=7, t0=2)
    figure = plot(run, path=2)
    for i, line in enumerate(curves(figure, "Neighbour-implicit")):
        assert np.array_equal(line, np.column_stack([run.t, run.x[2, :, i]]))
    assert i == 2
    assert figure.layout.xaxis.range == (2, 3)
    assert caption(figure).startswith(
        "d = 3, γ = 2, σ = 0.5, b = -x, x₀ = (-1, 0, 1), t₀ = 2, T = 3, Δ = 0.01, seed = 7, "
        "path 2 of 4."
    )
    assert "var(" not in figure.to_json()


def test_the_caption_claims_no_start_and_no_seed_that_the_run_did_not_use():
    run = simulate(THREE, 1, 0.5, x0=[[3, 4, 5]], dW=np.zeros((1, 2, 3)), check=False)
    words = caption(plot(run))
    assert "x₀ = (3, 4, 5), T = 1, Δ = 0.5, dW = your own." in words
    assert "error not checked" in words


def test_times_in_any_order_are_drawn_in_order():
    run = simulate(THREE, 1, 0.01, times=[1, 0.25, 0.5, 0.25])
    assert np.array_equal(
        curves(plot(run), "Semi-discrete")[0].T, [[0.25, 0.5, 1], run.x[0, [1, 2, 0], 0]]
    )


def test_a_stopped_path_ends_where_and_when_it_stopped():
    # Without noise the gap is √(4 + 4t), so the upper particle passes 1.2 just after t = 0.44.
    run = simulate(ParticleSystem([-1, 1], sigma=0), 1, 0.001, frames=3, stop="max > 1.2001")
    figure = plot(run)
    assert curves(figure, "Semi-discrete")[1][-1] == pytest.approx([0.441, math.sqrt(1.441)])
    assert trace(figure, "stopped").x == pytest.approx([0.441] * 2)
    assert "stop = (max > 1.2001)" in caption(figure)


@pytest.mark.parametrize(
    ("family", "walls"),
    [(families.Wishart(6), [0]), (families.Jacobi(6, 6), [0, 1]), (families.Hyperbolic(), [])],
    ids=str,
)
def test_walls_are_drawn_and_in_sight(family, walls):
    layout = plot(simulate(ParticleSystem([0.4, 0.6], family=family), 0.001, 1e-4)).layout
    assert [(shape.y0, shape.y1) for shape in layout.shapes] == [(wall, wall) for wall in walls]
    assert all(layout.yaxis.range[0] < wall < layout.yaxis.range[1] for wall in walls)


@pytest.mark.parametrize("speed", [2, -2])
def test_the_circle_wraps_at_its_edges(speed):
    # Opposite particles do not push each other, so the first is at speed × t.
    ring = ParticleSystem([0, math.pi], sigma=0, drift=speed, family=families.Circle())
    lines = curves(plot(simulate(ring, 5, 0.1, "euler")), "Euler")
    edge = math.copysign(math.pi, speed)
    ends = np.array([line[[0, -1]].ravel() for line in lines[:3]])
    turns = [math.pi / 2, 3 * math.pi / 2]
    expected = [[0, 0, turns[0], edge], [turns[0], -edge, turns[1], edge]]
    assert ends == pytest.approx(np.array([*expected, [turns[1], -edge, 5, 5 * speed - 4 * edge]]))
    assert max(abs(np.diff(line[:, 1])).max() for line in lines) < 0.21


def test_the_first_crossing_is_marked():
    system = ParticleSystem([0, 1], gamma=0, sigma=0, drift=["2", "0"])
    mark = trace(plot(simulate(system, 1, 0.2, "euler")), "first crossing")
    assert (*mark.x, *mark.y) == pytest.approx((0.6, 1.1))  # between the two, at 1.2 and 1


def test_runs_of_one_scheme_are_told_apart():
    runs = [simulate(ParticleSystem([0, 1], gamma), 0.1) for gamma in (1, 4)]
    first, second = (trace(plot(runs), f"Semi-discrete, γ = {gamma}") for gamma in (1, 4))
    assert first.line.color != second.line.color
    assert caption(plot(runs)).startswith("d = 2, σ = 1,")


def test_a_large_run_is_thinned_and_says_so():
    run = simulate(THREE, 1, 0.001)
    wide = np.broadcast_to(np.arange(5000.0), (1, 1001, 5000))
    figure = plot(dataclasses.replace(run, x=wide))
    lines = curves(figure, "Semi-discrete")
    assert (len(lines), lines[0][0].tolist(), lines[-1][-1].tolist()) == (1000, [0, 0], [1, 4999])
    assert "1,000 of the particles are drawn" in caption(figure)
    assert f"{len(lines[0])} of the frames" in caption(figure)


@pytest.fixture(scope="module")
def study():
    schemes = ["semi-discrete", Scheme.of(euler_step, MARKUP), Scheme.of(euler_step)]
    return convergence_study(THREE, 0.5, [1 / 8, 1 / 32], schemes, paths=30, seed=3)


@pytest.mark.parametrize(
    ("view", "x", "y"),
    [
        (None, "dts", "errors"),
        ("times", "seconds", "errors"),
        ("crossings", "dts", "crossed_fraction"),
        ("bias", "dts", "bias"),
    ],
)
@pytest.mark.slow
def test_a_studys_views(study, view, x, y, tmp_path):
    figure = plot(study, view)
    for drawn, result in zip(figure.data, study.values(), strict=True):
        assert np.array_equal([drawn.x, drawn.y], [getattr(result, x), getattr(result, y)])
    assert len({drawn.line.color for drawn in figure.data}) == 3
    assert figure.data[1].name.startswith("&lt;/script&gt;&lt;b&gt;&#36;x&#36; &amp; var(--ink)")
    assert "T = 0.5, seed = 3, paths = 30." in caption(figure)
    save(study, tmp_path / "study.svg", view)
    ElementTree.parse(tmp_path / "study.svg")


@pytest.mark.slow
def test_every_file_carries_the_parameters_and_the_warning(tmp_path):
    run = simulate(ParticleSystem(np.linspace(-1, 1, 30)), 0.25, 0.01, seed=5)
    assert run.error_estimate > 0.05
    for name in ("run.html", "run.gif", "run.svg"):
        save(run, tmp_path / name)
        text = (tmp_path / name).read_bytes().decode(errors="ignore")
        if name.endswith("gif"):
            text = Image.open(tmp_path / name).info["comment"].decode()
        assert "x₀ = even(-1, 1), T = 0.25, Δ = 0.01, seed = 5" in text
        assert "semi-discrete is off by about" in text
    assert run.notes[0] in caption(plot(run))

    # The beads are right of the paths, and the legend is above them.
    movie, reach = Image.open(tmp_path / "run.gif"), []
    assert movie.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
    for share in (0, 0.25, 0.5):  # it opens on the whole run
        movie.seek(round(share * movie.n_frames))
        pixels = np.array(movie.convert("RGB"), int)[50:, : int(0.92 * movie.width)]
        columns = np.flatnonzero((abs(pixels - BLUE).max(axis=2) < 60).any(axis=0))
        reach.append(np.ptp(columns))
    assert np.divide(reach, reach[0]) == pytest.approx([1, 0.25, 0.5], abs=0.02)


@pytest.mark.parametrize(
    "make",
    [
        lambda: simulate(ParticleSystem([10, 11], drift="x^3"), 1, 0.01, "euler"),
        lambda: simulate(ParticleSystem([0, 1], drift="7e4 x"), 1, 0.005, "euler"),
        lambda: simulate(ParticleSystem([1, 1], gamma=0, sigma=0), 1, 0.5, "euler"),
        lambda: simulate(THREE, 1, 0.1, times=[0.5]),
        lambda: simulate(THREE, 1, 0.1, stop="t >= 0").extend(2),
        lambda: simulate(ParticleSystem([0, 1], drift=lambda x: -x), 1e-30, 1e-31),
    ],
    ids=["diverges", "overflows", "stands still", "one frame", "stopped before", "tiny"],
)
@pytest.mark.slow
def test_an_awkward_run_can_be_drawn(make, tmp_path):
    run = make()
    for axis in (plot(run).layout.xaxis, plot(run).layout.yaxis):
        assert 0 < axis.range[1] - axis.range[0] < math.inf
    save(run, tmp_path / "run.png")
    save(run, tmp_path / "run.html")
    (scene,) = re.findall(
        r'id="scene".*?>(.*?)</script>', (tmp_path / "run.html").read_text("utf-8")
    )
    assert all(0 < np.ptp(json.loads(scene)[axis]) < math.inf for axis in ("times", "positions"))


@pytest.mark.slow
def test_the_users_matplotlib_settings_do_not_reach_a_file(tmp_path):
    run = simulate(THREE, 0.1)
    own = {"text.usetex": True, "savefig.bbox": "tight", "font.size": 30, "axes.linewidth": 9}

    def first_frame():
        return next(gif_frames(scene_of([run], 0, 1000)))

    save(run, tmp_path / "plain.png")
    with matplotlib.rc_context(own):
        save(run, tmp_path / "own.png")
        frame = first_frame()
        assert {key: matplotlib.rcParams[key] for key in own} == own
    assert np.array_equal(Image.open(tmp_path / "own.png"), Image.open(tmp_path / "plain.png"))
    assert np.array_equal(frame, first_frame())


def test_bad_arguments_are_named_and_leave_the_file_alone(study, tmp_path):
    run, file = simulate(THREE, 0.1), tmp_path / "old.png"
    file.write_text("kept")
    ring = simulate(ParticleSystem([0, 1], family=families.Circle()), 0.1)
    lost = pickle.loads(pickle.dumps(simulate(ParticleSystem([0, 1], drift=lambda x: -x), 0.1)))
    for field, words, call in [
        ("result", "must be a Run", lambda: save(THREE, file)),
        ("result", "must be a Run", lambda: plot([])),
        ("result", "cannot share an axis", lambda: plot([run, ring])),
        ("result", "lost its system", lambda: plot(lost)),
        ("path", "path = 1", lambda: save(run, file, path=1)),
        ("view", "Did you mean “errors”", lambda: plot(study, "error")),
        ("view", "list of runs", lambda: plot(run, run)),
        ("file", r"\.html or \.gif", lambda: save(run, tmp_path / "run.jpg")),
        ("file", r"\.html or \.png", lambda: save(study, tmp_path / "study.gif")),
    ]:
        with pytest.raises(InputError, match=words) as refusal:
            call()
        assert refusal.value.field == field
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


@pytest.mark.slow
def test_the_commands_draw_what_the_library_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = ["--x0", "-1,0,1", "--gamma", "2", "--sigma", "0.5", "--drift", "-x", "--T", "0.5"]

    def ncps(*words):
        return CliRunner().invoke(main, [*words, *flags], catch_exceptions=False)

    save([simulate(THREE, 0.5, scheme=name) for name in ("semi-discrete", "euler")], "library.html")
    for paths in ("1", "70"):
        ncps("simulate", "--compare", "euler", "--paths", paths, "--plot", f"{paths}.html")
        assert (tmp_path / f"{paths}.html").read_bytes() == (tmp_path / "library.html").read_bytes()
    save(convergence_study(THREE, 0.5, [1 / 8, 1 / 32], paths=10), "library.png")
    ncps("converge", "--dts", "1/8,1/32", "--paths", "10", "--no-cache", "--plot", "study.PNG")
    assert np.array_equal(Image.open("study.PNG"), Image.open("library.png"))
    for name, words in (("study.gif", "must end in"), ("no/study.png", "cannot write")):
        refused = ncps("converge", "--plot", name)
        assert (refused.exit_code, words in refused.stderr) == (2, True)


@pytest.mark.slow
def test_matplotlib_is_loaded_only_to_draw():
    program = "import sys, ncps_dashboard; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def test_a_check_that_broke_down_is_not_called_an_infinite_error():
    run = simulate(ParticleSystem([1, 2, 3], drift="x^3"), scheme="tamed-euler")
    assert np.isfinite(run.x).all()
    assert "estimated error unknown" in caption(plot(run))


def test_a_warning_names_its_run_where_the_scheme_does_not():
    runs = [simulate(ParticleSystem(np.linspace(-1, 1, d)), dt=0.01) for d in (2, 30)]
    assert f"d = 30, x₀ = even(-1, 1): {the(runs[1], 'far-off').text}" in caption(plot(runs))
