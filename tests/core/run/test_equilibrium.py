"""A start in equilibrium: the law never changes, and a path's draw depends on its number alone."""

import itertools
import math

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import stats

from ncps_core import (
    InputError,
    ParticleSystem,
    Scenario,
    convergence_study,
    exact,
    frontend,
    increments,
    simulate,
)
from ncps_core._cli import main
from ncps_core._jobs.cluster.protocol import is_serialisable
from ncps_core._model.system import with_start

IMPLICIT = "neighbour-implicit"
# By Itô's formula: (γd(d − 1) + σ²d)/2θ, dσ²/(σ² + γ(d − 1)), 2γmd/θ and dp/(p + q).
MODELS = {
    "dyson": ({"drift": "-2x", "gamma": 1.5}, lambda x: (x**2).sum(-1), 22 / 4),
    "free": ({"drift": "-2x", "gamma": 0}, lambda x: (x**2).sum(-1), 1),
    "circle": (
        {"family": "circle", "gamma": 1.5},
        lambda x: abs(np.exp(1j * x).sum(-1)) ** 2,
        8 / 11,
    ),
    "wishart": ({"family": "wishart(6)", "drift": "-2x", "gamma": 1.5}, lambda x: x.sum(-1), 36),
    "jacobi": ({"family": "jacobi(6, 10)", "gamma": 1.5}, lambda x: x.sum(-1), 1.5),
}


def system_of(name, x0="equilibrium"):
    return ParticleSystem(x0, d=4, **MODELS[name][0])


def run_of(system, **arguments):
    usual = {"T": 0.05, "scheme": IMPLICIT, "frames": 3, "check": False}
    return simulate(system, **usual | arguments)


def deviations(values, mean):
    return abs(values.mean(axis=0) - mean) / stats.sem(values)


@pytest.mark.parametrize("name", MODELS)
def test_the_exact_mean_never_changes(name):
    _, quantity, mean = MODELS[name]
    run = run_of(system_of(name, "even(0.1, 0.9)"), x0="equilibrium", paths=4000, dt=2e-4)
    assert deviations(quantity(run.x), mean).max() < 4
    assert deviations(quantity(run.x), 1.15 * mean).min() > 4
    assert next(iter(exact.moments(run.system, run.t).values())) == pytest.approx([mean] * 3)


def test_the_mean_has_the_correlation_of_ornstein_and_uhlenbeck():
    """A start that shared numbers with its own noise would not."""
    system, paths = system_of("dyson"), 4000
    run = run_of(system, T=0.5, dt=2**-8, paths=paths, seed=3)
    start, end = run.x[:, [0, -1]].mean(axis=2).T
    assert np.corrcoef(start, end)[0, 1] == pytest.approx(math.exp(-1), abs=0.055)
    noise = increments(4, 0.5, 2**-8, paths=paths, seed=3)
    for moved in (noise[:, 0], noise.sum(axis=1)):
        assert abs(np.corrcoef(run.x[:, 0].T, moved.T)[:4, 4:]).max() < 4 / math.sqrt(paths)


def test_on_the_circle_no_label_is_special():
    x = run_of(system_of("circle"), paths=4000).x[:, 0]
    assert deviations(np.diff(x, append=x[:, :1] + math.tau), math.tau / 4).max() < 4
    assert stats.kstest(x[:, 0] % math.tau / math.tau, "uniform").pvalue > 1e-3


@pytest.mark.parametrize("model", [{"drift": "-x"}, {"family": "circle"}])
def test_free_particles_are_out_of_order_only_once_they_have_crossed(model):
    run = run_of(ParticleSystem("equilibrium", 0, d=3, **model), paths=200)
    assert 0 < run.crossed.mean() < 1
    assert np.array_equal(run.min_gap < 0, run.crossed)


@pytest.mark.filterwarnings("ignore::ncps_core.AccuracyWarning")
@pytest.mark.parametrize("scheme", [IMPLICIT, "semi-discrete"])
@pytest.mark.parametrize(
    "model", [{"beta": 0.5, "drift": "-x"}, {"gamma": 0, "drift": "-x"}, MODELS["jacobi"][0]]
)
def test_a_path_depends_on_its_number_alone(model, scheme):
    system = ParticleSystem("equilibrium", d=4, **model)
    many, some, one = (
        run_of(system, scheme=scheme, paths=paths, threads=threads, check=True)
        for paths, threads in ((700, 1), (690, 7), (1, 1))  # the first reuses its blocks
    )
    for other in (some, one):
        for name in ("x", "min_gap", "crossings", "touch_probability"):
            if (values := getattr(other, name)) is not None:
                np.testing.assert_array_equal(values, getattr(many, name)[: len(values)])
    assert many.error_estimate == pytest.approx(some.error_estimate, rel=1e-9)
    starts = run_of(system, scheme="euler", dt=0.01, T=2, t0=1, paths=700).x[:, 0]
    assert np.array_equal(starts, many.x[:, 0])
    assert len(np.unique(starts[:, 0])) == 700
    assert not np.isin(run_of(system, seed=1, paths=700).x[:, 0], starts).any()


def test_the_run_is_that_from_its_draws_and_goes_on_from_its_end():
    run = run_of(system_of("wishart"), paths=5)
    assert np.array_equal(run_of(run.system, x0=run.x[:, 0]).x, run.x)
    assert np.array_equal(run.extend(0.1).x[:, 0], run.x[:, -1])


def test_live_chunks_batches_and_the_snippet_give_the_same_paths():
    fields = {"x0": "Equilibrium", "d": "4", "drift": "-x", "T": "0.1"}
    for seed in "01":  # the second run gets the first one's block
        scenario = Scenario.parse(fields | {"seed": seed})
        run = simulate(scenario.system, 0.1, seed=int(seed), paths=3, check=False)
        first = frontend.run_chunk(scenario, most_frames=60)
        x, chunk = [first.tracks[0].x], first
        while chunk.checkpoint:
            x.append((chunk := frontend.run_chunk(scenario, chunk.checkpoint)).tracks[0].x)
        assert np.array_equal(np.vstack(x), run.x[0, 1:])
    plan = frontend.ensemble_plan(scenario)
    assert np.array_equal(plan.positions([plan.run(range(1, 3))]), run.x[1:, -1])
    assert is_serialisable(plan)
    exec(
        frontend.python_snippet(scenario, 1001).replace("frames=", "check=False, frames="),
        made := {},
    )
    assert np.array_equal(made["run"].x, run.x[:1])
    assert "v=3" in frontend.write_link(fields)


def test_the_start_is_in_the_name_of_a_batch():
    fixed = system_of("dyson", np.linspace(0.1, 0.9, 4))
    plans = [frontend.StudyPlan(s, 1, [0.5], ["euler"]) for s in (fixed, system_of("dyson"))]
    assert plans[0].key(range(4)) != plans[1].key(range(4))


def test_a_study_finds_the_bias_of_eulers_step():
    """For free particles, a step takes the variance v to (1 − θΔ)²v + Δ."""
    system, dts = system_of("free", 7), np.array([1 / 8, 1 / 32])
    study = convergence_study(system, 0.25, dts, ["euler"], paths=2000, x0="equilibrium")
    shrink = (1 - 2 * dts) ** 2
    bias = (4 * dts / (1 - shrink) - 1) * (1 - shrink ** (0.25 / dts))
    low, high = study["euler"].bias_intervals.T
    assert np.all(abs(study["euler"].bias - bias) < high - low)
    assert np.all(high - low < bias / 3)


@pytest.mark.parametrize("name", ["dyson", "circle", "wishart", "jacobi"])
def test_every_law_is_that_of_infinite_time(name):
    system, fixed, x = system_of(name), system_of(name, "even(0.2, 0.4)"), np.linspace(0.1, 0.9, 9)
    assert exact.limit_density(system, 0.01, x) == pytest.approx(
        exact.limit_density(fixed, math.inf, x)
    )
    assert np.array_equal(exact.sample_positions(system, 0, 3), exact.sample_equilibrium(fixed, 3))
    if name != "circle":
        edges = exact.limit_edges(fixed, math.inf)
        assert exact.limit_edges(system, [0, 1]) == pytest.approx(np.array([edges, edges]))
    if name in ("dyson", "wishart"):
        assert exact.edge_scaled(system, 0.01, x) == pytest.approx(
            exact.edge_scaled(fixed, math.inf, x)
        )


def test_the_laws_of_two_particles_and_of_matrices():
    pair = ParticleSystem("equilibrium", d=2, drift="-x")  # the gap has Maxwell's law
    assert exact.gap_density(pair, 0.01, [1, 2]) == pytest.approx(stats.maxwell.pdf([1, 2]))
    assert exact.hermite_paths(pair, [0, 1]) == pytest.approx(
        np.array([[-1, 1]] * 2) / math.sqrt(2)
    )
    assert np.array_equal(frontend.MatrixMotion(pair, 5).x, run_of(pair, seed=5).x[0, 0])
    wishart = ParticleSystem("equilibrium", d=2, drift="-x", family="wishart(3)")
    for system, power, mean in ((pair, 2, 2), (wishart, 1, 12)):
        paths = np.array([exact.matrix_paths(system, [0, 0.1], seed) for seed in range(400)])
        assert deviations((paths**power).sum(axis=2), mean).max() < 4


def test_it_is_refused_just_where_there_is_no_sampler():
    families = ["dyson", "circle", "hyperbolic", "wishart(9)", "jacobi(9, 9)"]
    drifts = ["0", "-x", "x", "-x^3", "1 - x", "-x/(1 - t)", "x(1 - x)"]
    refusals = []
    for parts in itertools.product([1, 0, "decay(1, 1)"], [1, 0, "i", "1 + x^2"], drifts, families):
        try:
            system = ParticleSystem([0.2, 0.4, 0.6], *parts)
        except InputError:
            continue
        try:
            is_random = np.ptp(exact.sample_equilibrium(system, 1)) > 0
        except exact.NoExactLaw:
            is_random = False
        refusals.append(not is_random)
        if is_random:
            assert np.isfinite(run_of(system, x0="equilibrium").x).all()
        else:
            with pytest.raises(InputError, match="x0 = equilibrium is an exact draw, which needs"):
                with_start(system, "equilibrium")
    assert 0 < sum(refusals) < len(refusals)


def test_refusals_name_the_cause():
    with pytest.raises(InputError, match="the drift −θx"):
        ParticleSystem("equilibrium", d=3)
    with pytest.raises(InputError, match="Give d too"):
        ParticleSystem("equilibrium", drift="-x")
    with pytest.raises(InputError, match='must be "equilibrium"'):
        simulate(system_of("dyson"), x0="stationary")
    with pytest.raises(frontend.ScenarioError) as error:  # and not the start too
        Scenario.parse({"x0": "equilibrium", "drift": "-x +"})
    assert list(error.value.problems) == ["drift"]


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("x0", "equilibrum", "Did you mean “equilibrium”?"),
        ("x0", "Equlibrium ", "Did you mean “equilibrium”?"),
        ("x0", "cluster(2, 1)", "Did you mean “clusters”?"),
        ("gamma", "neighbors(1)", "Did you mean “neighbours”?"),
        ("gamma", "equilibrum", "this is not a number"),
        ("x0", "zero", "this is not a number"),
    ],
)
def test_a_misspelt_name_gets_a_suggestion_that_its_field_takes(key, text, words):
    with pytest.raises(frontend.ScenarioError, match=words):
        Scenario.parse({key: text, "d": "4", "drift": "-x"})


def test_the_command_line_draws_the_same_starts(tmp_path):
    flags = ["--x0", "equilibrium", "--d", "4", "--drift", "-2x", "--gamma", "1.5", "--paths", "5"]
    runner, out = CliRunner(), tmp_path / "run.npz"
    assert runner.invoke(main, ["simulate", *flags, "--out", str(out)]).exit_code == 0
    assert np.array_equal(np.load(out)["x"][:, 0], run_of(system_of("dyson"), paths=5).x[:, 0])
    assert runner.invoke(main, ["converge", *flags]).exit_code == 0
    assert "the drift −θx" in runner.invoke(main, ["simulate", *flags[:2]]).output
