"""What each family takes, refuses and says; and γ = 0."""

import math

import numpy as np
import pytest

from ncps_core import SCHEMES, InputError, ParticleSystem, Scenario, families, simulate, verdict
from ncps_core._diagnostics.of_run import VERDICT_CODES
from ncps_core._jobs.cluster.protocol import is_serialisable
from ncps_core.families import Circle, Jacobi, Wishart
from ncps_core.frontend import (
    StudyPlan,
    ensemble_plan,
    equation,
    fitted_scheme,
    python_snippet,
    read_link,
    write_link,
)

from ...diagnostics import codes


def scenario(**fields):
    return Scenario.parse(fields)


@pytest.mark.parametrize(
    ("text", "family"),
    [
        ("wishart(2d)", Wishart(16)),
        (" Wishart( m = 8,5 )", Wishart(8.5)),
        ("jacobi(q=d+4, p=10)", Jacobi(10, 12)),
        ("jacobi(10,12)", Jacobi(10, 12)),
        ("circle()", Circle()),
    ],
)
def test_a_family_is_read_from_text(text, family):
    assert scenario(family=text).system.family == family
    assert scenario(family=str(family)).system.family == family


def test_a_family_brings_its_start_and_its_time():
    jacobi = scenario(family="jacobi(2d, 2d)", d="3")
    assert (jacobi.system.x0.tolist(), jacobi.T) == ([0.1, 0.5, 0.9], 0.1)
    assert scenario(family="jacobi(2d, 2d)", T="1").T == 1


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"family": "whishart(9)"}, "family", "Did you mean “wishart”"),
        ({"family": "wishart"}, "family", "wishart(m), such as wishart(2d)"),
        ({"family": "circle(3)"}, "family", "must read circle."),
        ({"family": "wishart(7)"}, "family", "m ≥ d − 1 + σ²/(2γ), which is 7.5 here"),
        ({"family": "jacobi(9, 7)", "gamma": "0.25"}, "family", "q ≥ d − 1 + σ²/(2γ), which is 9 "),
        ({"family": "wishart(9)", "x0": "even(-1, 1)"}, "x0", "such as even(1, 8)"),
        ({"family": "jacobi(9, 9)", "x0": "i"}, "x0", "position 8, but"),
        ({"family": "circle", "x0": "i"}, "x0", "more than once round"),
        ({"family": "circle", "gamma": "max(0, 2-abs(i-j))"}, "gamma", "gamma(1, 8) = 0"),
        ({"family": "wishart(9)", "gamma": "decay(1, 1)"}, "gamma", "one number for gamma"),
        ({"family": "wishart(9)", "sigma": "x"}, "sigma", "one number for sigma"),
        ({"family": "wishart(9)", "gamma": "0"}, "gamma", "Give a number above 0"),
        ({"family": "wishart(9)", "drift": "1-x"}, "drift", "is 1 at the wall x = 0"),
        ({"family": "wishart(9)", "drift": "t"}, "drift", "at the wall x = 0"),
        ({"family": "wishart(9)", "drift": "-sign(x)"}, "drift", "too strong next to the wall"),
        ({"family": "wishart(9)", "drift": "-x^0.25"}, "drift", "too strong next to the wall"),
        (
            {"family": "wishart(9)", "drift": "max(t-20, 0)"},
            "drift",
            "17 at the wall x = 0 when t = 37",
        ),
        ({"family": "jacobi(9, 9)", "drift": "-x"}, "drift", "is -1 at the wall x = 1"),
        ({"family": "circle", "scheme": "semi-discrete-printed"}, "scheme", "neighbour-implicit"),
        ({"family": "circle", "compare": "semi-discrete-printed"}, "compare", "not for circle"),
    ],
)
def test_bad_input_is_refused_at_its_field_alone(fields, field, words):
    with pytest.raises(InputError) as refusal:
        Scenario.parse(fields)
    assert list(refusal.value.problems) == [field]
    assert words in str(refusal.value)


@pytest.mark.parametrize("family", [Circle, 3])
def test_python_takes_only_a_family(family):
    with pytest.raises(InputError, match=r"families\.Dyson\(\)"):
        ParticleSystem([0, 1], family=family)


def test_shapes_count_round_the_circle():
    gamma = scenario(family="circle", d="5", gamma="decay(6, 1)").system.gamma
    assert gamma[0].tolist() == [0, 6, 3, 3, 6]


@pytest.mark.parametrize(
    ("family", "x0", "drift"),
    [
        ("wishart(d)", "0", "x*log(x)"),
        ("jacobi(d, d)", "1", "sin(pi*x)"),
        ("jacobi(d, 2d)", "even(0, 1)", "sqrt(x(1-x))"),
        ("circle", "even(-pi, pi)", "sin(x)"),
    ],
)
@pytest.mark.parametrize("scheme", ["semi-discrete", "neighbour-implicit", "tamed-euler"])
def test_a_start_on_a_wall_or_across_the_closing_gap_runs(scheme, family, x0, drift):
    system = scenario(family=family, d="4", gamma="0.5", x0=x0, drift=drift).system
    run = simulate(system, 0.02, 1e-4, scheme, paths=20, check=False)
    assert not run.diverged.any()
    assert "implicit-start" in codes(run)


def test_the_drift_on_a_wall_takes_its_limit():
    # b = 2√x is a speed of 1 in y, and at σ = 0 nothing else moves a particle on a bare wall.
    system = ParticleSystem([0, 1], 1e-12, 0, "2*sqrt(x)", Wishart(1))
    x = simulate(system, 0.5, 0.01, "neighbour-implicit", check=False).x[0, -1]
    np.testing.assert_allclose(x, [0.25, 2.25])


@pytest.mark.parametrize(
    ("fields", "can_collide", "words"),
    [
        (
            {"family": "wishart(8)"},
            False,
            "No particle reaches the wall at 0",
        ),
        ({"family": "wishart(8)", "gamma": "0.5"}, True, "k = 0 is below σ²/2 = 0.5"),
        ({"family": "jacobi(9, 7.9)"}, True, "wall at 1 can be reached"),
        ({"family": "wishart(9)", "drift": "-x^2"}, False, "never collide"),
        ({"family": "wishart(9)", "drift": "-sqrt(x)"}, None, "cannot tell"),
        ({"family": "wishart(9)", "drift": "-x*t"}, False, "up to t = 1"),
        ({"family": "wishart(9)", "drift": "-max(0, 0.1-abs(t-0.6))"}, None, "cannot tell"),
        ({"family": "wishart(20)", "gamma": "0.4"}, True, "β = 0.8 is below 1"),
        ({"family": "hyperbolic", "gamma": "0.5"}, False, "β = 1 is at least 1"),
        ({"family": "circle", "gamma": "1/abs(i-j)"}, True, "8 and 1 can collide"),
        ({"family": "circle", "x0": "even(0, 2pi)"}, False, "after their tied start"),
        ({"gamma": "0"}, True, "No scheme is to blame"),
        ({"gamma": "0", "sigma": "0"}, None, "cannot tell"),
    ],
)
def test_the_verdict_counts_walls_and_the_closing_gap(fields, can_collide, words):
    judged = verdict(Scenario.parse(fields).system)
    assert judged.can_collide is can_collide
    assert words in judged.collisions
    assert not judged.assumptions_hold
    assert not judged.theorem_applies


def test_the_equation_and_the_scheme_follow_the_family():
    system = scenario(family="wishart(10)", gamma="3", sigma="1.5").system
    assert equation(system).startswith(
        r"dX^i = 2 \cdot 3 \Big(10 + \sum_{j \ne i} \frac{X^i + X^j}{X^i - X^j}\Big)\,dt"
        r" + 3\,\sqrt{X^i}\,dW^i"
    )
    scheme = fitted_scheme(system, "semi-discrete")
    assert r"2\kappa\Delta" in scheme.formula
    assert "y²" in scheme.changes


@pytest.mark.filterwarnings("ignore::ncps_core.AccuracyWarning")
def test_a_family_travels_in_links_snippets_and_jobs():
    given = scenario(family="jacobi(2d, 3d)", d="3", dt="0.01", scheme="neighbour-implicit")
    link = write_link(given.fields)
    assert link.endswith("v=2")
    assert Scenario.parse(read_link(link)).system.family == Jacobi(6, 9)
    names = {}
    exec(python_snippet(given, 2), names)
    plan = ensemble_plan(given)
    np.testing.assert_array_equal(plan.positions([plan.run(range(1))]), names["run"].x[:, -1])
    assert is_serialisable(plan)
    systems = [ParticleSystem([0.1, 0.2], family=f) for f in (None, Wishart(4), Wishart(5))]
    assert len({StudyPlan(s, 1, [0.1], ["euler"]).key(range(1)) for s in systems}) == 3


@pytest.mark.parametrize("scheme", SCHEMES)
def test_without_repulsion_every_scheme_takes_eulers_step(scheme):
    dW = np.random.default_rng(0).normal(0, 0.1, (4, 100, 3))
    run = simulate(ParticleSystem([0, 0, 0.1], 0, 2, "-x"), 1, 0.01, scheme, 4, dW=dW)
    x = np.array([0, 0, 0.1])
    for step in range(100):
        x = x - 0.01 * x + 2 * dW[:, step]
    np.testing.assert_allclose(run.x[:, -1], x, atol=1e-13)
    assert run.crossed.all()
    assert set(codes(run)) - set(VERDICT_CODES) == {"no-repulsion"}


def test_two_free_particles_cross_as_often_as_the_reflection_principle_says():
    run = simulate(ParticleSystem([0, 1], 0), dt=1e-3, paths=4000, frames=2)
    shifted = 1 / math.sqrt(2) + 0.5826 * math.sqrt(1e-3)  # a grid misses some
    assert run.crossed.mean() == pytest.approx(math.erfc(shifted / math.sqrt(2)), abs=0.03)
    assert write_link({"gamma": "0"}).endswith("v=2")


@pytest.mark.parametrize("family", [families.Wishart(3), families.Jacobi(9, 3)])
def test_the_sentence_and_the_flag_agree_on_a_wall(family):
    found = verdict(ParticleSystem([0.2, 0.4, 0.6], gamma=0.5, family=family))
    assert found.can_collide
    assert "can collide with a wall" in found.collisions
    assert "never meet each other" in found.collisions
    assert "never collide" not in found.collisions


@pytest.mark.parametrize(
    ("family", "advice"),
    [
        (families.Wishart(2), "swap d and m, for a wide matrix: d = 2, m = 3 has"),
        (families.Jacobi(2, 7), "d = 2, p = 3, q = 6 has"),
        (families.Jacobi(7, 2), "d = 2, q = 3, p = 6 has"),
        (families.Wishart(2.2), "less noise.$"),
    ],
)
def test_a_rank_below_d_is_told_to_swap(family, advice):
    with pytest.raises(InputError, match=advice):
        ParticleSystem([0.2, 0.4, 0.6], family=family)
