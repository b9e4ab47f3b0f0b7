"""`Scheme.of`, and the two terms that such a scheme is written with."""

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, Scheme, convergence_study, increments, simulate
from ncps_core._jobs.cluster.protocol import is_serialisable
from ncps_core.families import Circle, Hyperbolic, Jacobi, Wishart
from ncps_core.frontend import StudyPlan

pytestmark = pytest.mark.filterwarnings("ignore::ncps_core.AccuracyWarning")
X0 = [0.2, 0.5, 0.7]
MATRIX = np.array([[1, 2, 3], [2, 1, 1], [3, 1, 2]]) / 4


def my_euler(system, x, t, dt, dW):
    return x + dt * system.velocity(x, t) + system.noise(x, t, dW)


@pytest.mark.parametrize(
    "model",
    [
        {"gamma": MATRIX, "sigma": np.triu(MATRIX), "drift": "sin(t) - i*x"},
        {"gamma": 0, "sigma": "cos(x*i+j*i)", "drift": lambda x: x.mean() - x},
        {"family": Circle(), "gamma": MATRIX, "sigma": lambda x, t: 1 + t * x},
        {"family": Hyperbolic(), "sigma": [1, 2, 3]},
    ],
)
def test_eulers_step_in_one_line_is_our_euler(model):
    system = ParticleSystem([0.2, 0.22, 0.4], **model)
    ours, own = (simulate(system, 0.1, 0.01, s, 30) for s in ("euler", Scheme.of(my_euler)))
    np.testing.assert_allclose(own.x, ours.x, rtol=1e-7, atol=1e-9)
    assert own.scheme == "my_euler"
    assert own.crossings.tolist() == ours.crossings.tolist()
    assert own.crossed.any()
    assert own.error_estimate == pytest.approx(ours.error_estimate, rel=1e-5)


def test_the_terms_at_walls_are_those_of_the_equation():
    x = np.array([0.25, 0.5])
    wishart = ParticleSystem(x, 3, 2, "-x", Wishart(5))
    np.testing.assert_allclose(wishart.velocity(x, 0), 6 * (5 + np.array([-3, 3])) - x)
    np.testing.assert_allclose(wishart.noise([[0.25, -1]], 0, [[3, 3]]), [[6, 0]])
    jacobi = ParticleSystem(x, 3, 2, family=Jacobi(4, 8))
    np.testing.assert_allclose(jacobi.velocity(x, 0), 6 * (4 - 12 * x + np.array([-2, 2])))
    np.testing.assert_allclose(jacobi.noise(x, 0, [1, 1]), [np.sqrt(3), 2])
    with pytest.raises(InputError, match="last axis"):
        jacobi.velocity(np.zeros((2, 3)))


@pytest.mark.parametrize("family", [Wishart(3), Jacobi(3, 3)])
def test_a_scheme_in_x_keeps_its_own_values_past_a_wall(family):
    system = ParticleSystem(X0, family=family)
    run = simulate(system, 0.2, 0.01, Scheme.of(my_euler), 50, stop="min < -0.05")
    x, dW = np.tile(X0, (50, 1)), increments(3, 0.2, 0.01, 50)
    for n in range(20):
        moved = my_euler(system, x, n / 100, 0.01, dW[:, n])
        x = np.where(x.min(axis=1, keepdims=True) < -0.05, x, moved)
    np.testing.assert_allclose(run.x[:, -1], x, rtol=1e-6, atol=1e-8)
    assert run.crossed[x.min(axis=1) < 0].all()
    assert [0, 1] in run.first_crossing_pair.tolist()


def test_a_study_measures_it_as_it_does_ours():
    system, mine, cache = ParticleSystem([-2, 0, 2], 2), Scheme.of(my_euler), {}
    study = convergence_study(system, 0.5, [2**-4, 2**-6], ["euler", mine], 40, cache=cache)
    ours, own = study["euler"], study["my_euler"]
    np.testing.assert_allclose(own.error_intervals, ours.error_intervals, rtol=1e-8)
    assert own.order == pytest.approx(ours.order)
    assert "my_euler" in study.to_csv()
    assert cache == {}
    assert not is_serialisable(StudyPlan(system, 1, [0.1], [Scheme.of(my_euler, name="euler")]))


def test_a_tie_is_opened_for_it():
    system = ParticleSystem([0, 0, 0])
    own, ours = (simulate(system, 0.03, 0.01, s) for s in (Scheme.of(my_euler), "euler"))
    np.testing.assert_allclose(own.x, ours.x)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda x: 1 // 0, "raised ZeroDivisionError"),
        (lambda x: x[0], r"returned the shape \(3,\)"),
        (lambda x: None, "returned None"),
        (lambda x: x * 1j, "Return real positions"),
    ],
)
def test_a_fault_is_reported_as_the_users_with_its_step(fault, words):
    def mine(system, x, t, dt, dW):
        return fault(x) if t > 0.2 else x

    with pytest.raises(InputError, match=f"Your scheme “mine”, at step 2 .*0.25.*{words}"):
        simulate(ParticleSystem(X0), 1, 0.25, Scheme.of(mine), 2)
    with pytest.raises(InputError, match=words):
        convergence_study(ParticleSystem(X0), 1, [0.25], [Scheme.of(mine)], 2)


def test_a_function_in_the_wrong_form_or_place_is_refused():
    with pytest.raises(InputError, match=r"step\(system, x, t, dt, dW\)"):
        Scheme.of(lambda x, t: x)
    with pytest.raises(InputError, match=r"Scheme\.of\(step\)"):
        simulate(ParticleSystem(X0), scheme=my_euler)
    with pytest.raises(InputError, match="two that are called “euler”"):
        convergence_study(ParticleSystem(X0), schemes=["euler", Scheme.of(my_euler, "euler")])
