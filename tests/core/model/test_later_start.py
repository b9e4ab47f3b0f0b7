"""A model needs values from a run's start on, and no earlier."""

import math

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, Scenario, convergence_study, families, simulate

X0 = [1.0, 2.0, 3.0]


@pytest.mark.parametrize(
    ("drift", "mean"),
    [
        ("-x/t", 1.0),  # the mean m solves m′ = −m/t, from m(1) = 2
        (lambda x, t: -x * (1 / t), 1.0),
        ("log(t)", 1 + 2 * math.log(2)),
        (lambda t: math.log(t), 1 + 2 * math.log(2)),
        ("1/(t - 0.5)", 2 + math.log(3)),
    ],
)
def test_a_drift_with_no_value_before_the_start(drift, mean):
    run = simulate(ParticleSystem(X0, sigma=0, drift=drift), T=2, t0=1)
    assert run.x[0, -1].mean() == pytest.approx(mean, abs=2e-3)
    assert [each.code for each in run.diagnostics if each.level == "warning"] == []


@pytest.mark.parametrize("sigma", ["1/sqrt(t)", lambda x, t: np.eye(3) / math.sqrt(t)])
def test_a_sigma_with_no_value_before_the_start(sigma):
    dW = np.full((1, 100, 3), 0.1)
    run = simulate(ParticleSystem(X0, sigma=sigma), 2, 0.01, dW=dW, t0=1, check=False)
    expected = 2 + (0.1 / np.sqrt(1 + np.arange(100) / 100)).sum()
    assert run.x[0, -1].mean() == pytest.approx(expected)


@pytest.mark.parametrize("family", [families.Dyson(), families.Wishart(6)])
@pytest.mark.parametrize("power", [1, 9])
@pytest.mark.filterwarnings("ignore::ncps_core.AccuracyWarning")
def test_a_function_is_never_called_before_the_start(family, power):
    times = []
    system = ParticleSystem(X0, drift=lambda x, t: times.append(t) or x**power, family=family)
    system._repr_latex_()
    run = simulate(system, T=1.3, dt=0.01, t0=1.1, paths=3, scheme="euler")
    assert run.diverged.all() == (power == 9)
    assert min(times) >= 1.1


@pytest.mark.parametrize(
    ("part", "t0"),
    [
        ({"drift": "-x/t"}, 0),
        ({"sigma": "1/sqrt(t)"}, 0),
        ({"drift": "1/(t - 1)"}, 1),
        ({"drift": "tan(t)"}, math.pi / 2),
        ({"drift": "1/(t - 0.3)"}, 0.1 + 0.2),
        ({"drift": lambda x, t: x * (1 / (t - 1))}, 1),
        ({"sigma": lambda t: math.log(t)}, 0),
    ],
)
def test_a_start_on_a_pole_is_refused(part, t0):
    with pytest.raises(InputError, match=r"at the start.*or the start") as refusal:
        simulate(ParticleSystem(X0, **part), T=2, t0=t0)
    assert refusal.value.field in part


def test_scenarios_and_studies_start_at_zero():
    with pytest.raises(InputError) as refusal:
        Scenario.parse({"drift": "log(t)", "sigma": "1/t"})
    assert refusal.value.problems.keys() == {"drift", "sigma"}
    with pytest.raises(InputError, match="drift is -inf at the start"):
        convergence_study(ParticleSystem(X0, drift="log(t)"))


def test_walls_are_checked_from_the_start_on():
    system = ParticleSystem(X0, drift="max(1 - t, 0)", family=families.Wishart(6))
    assert not simulate(system, T=1.01, t0=1).diverged.any()
    with pytest.raises(InputError, match=r"at the wall x = 0 when t = 0\.5"):
        simulate(system, t0=0.5)


def test_a_meeting_before_the_start_is_not_spoken_of():
    bridge = ParticleSystem(X0, drift="-x/(1 - t)")
    assert "causes a meeting" in " ".join(simulate(bridge, T=1).notes)
    assert "causes a meeting" not in " ".join(simulate(bridge, T=3, t0=2).notes)
