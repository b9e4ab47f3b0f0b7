import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, families, simulate, verdict
from ncps_core._model.system import coefficients
from ncps_core._theory.drift_findings import drift_findings

from ...diagnostics import codes
from ..models import dyson


@pytest.mark.parametrize(
    ("system", "can_collide", "assumptions_hold"),
    [
        (dyson(8), False, True),
        (dyson(8, gamma=0.25), True, False),
        (dyson(8, sigma=2**0.5), False, True),
        (dyson(3, sigma=0), False, True),
        (dyson(3, sigma=[1, 0.5, 1]), None, True),
        (dyson(3, sigma=[0, 1.9, 0]), None, False),
        (dyson(3, gamma=[[0, 1, 0], [1, 0, 1], [0, 1, 0]]), None, False),
        (dyson(2, gamma=0.5, sigma=[[1, 0], [-1, 0]]), True, True),
        (dyson(2, gamma=0.1, sigma=[[1, 0], [1, 0]]), False, False),
        (dyson(3, sigma="1 + x^2"), None, False),
    ],
)
def test_collisions_and_assumptions_are_separate_questions(system, can_collide, assumptions_hold):
    answer = verdict(system)
    assert (answer.can_collide, answer.assumptions_hold) == (can_collide, assumptions_hold)


@pytest.mark.parametrize(
    ("drift", "hold"),
    [
        *((drift, True) for drift in ("-x^3", "2x + i", "sin(x) - x + i/d", "|x|", "-sign(x)")),
        *((drift, False) for drift in ("x^3", "-i", "-i x", "exp(x)", "sqrt(x + 5)")),
        *((drift, True) for drift in ("-x^3 + 3x^2 - 3x", "x exp(-x^2)", "(i - x)^3", "-x|x|")),
        *((drift, False) for drift in ("sign(x)", "sqrt(|x|)", "tan(x)", "1/(x^2 - 2)")),
        *((drift, False) for drift in ("x - 1000x^3", "-100x + sign(x)", "x - 1e9(x - 7.3)^3")),
        *((drift, False) for drift in ("1/(x - 123456.7)", "-x + 1e-30x^2", "-x + i(x + 1e10)")),
        *((drift, None) for drift in ("sin(x - 3)/(x - 3)", "sin(t)", lambda x, t: -x)),
        ("tanh(1e12 x)", True),
        (["-x", "1 - x", "1 - x + |x|"], True),
        (["-x", "1 - x", "1 - 1.000001x"], False),
    ],
)
def test_assumptions_on_the_drift(drift, hold):
    assert verdict(dyson(3, drift=drift)).assumptions_hold is hold


def test_the_theorem_stops_at_five_particles():
    assert verdict(dyson(5, gamma=0.5)).theorem_applies
    assert not verdict(dyson(6, gamma=0.5)).theorem_applies
    assert not verdict(ParticleSystem([0, 0, 1], 0.5)).theorem_applies


def test_a_run_notes_that_the_true_particles_can_collide():
    assert "can-collide" in codes(simulate(dyson(3, gamma=0.25)))
    assert simulate(dyson(3)).notes == ()


def test_the_theorem_needs_a_lipschitz_drift():
    assert verdict(dyson(3, drift="-x")).theorem_applies
    assert "needs a Lipschitz drift" in verdict(dyson(3, drift="-x^3")).theorem
    assert "cannot tell" in verdict(dyson(3, drift=lambda x, t: -x)).theorem


@pytest.mark.parametrize(
    "drift",
    ["-x^3", "x-x^3", "4x-x^3", "sin(x)-x+i/d", "-tanh(x)", "100i", "-x/(1+t)", "-9sign(x)", "-i"],
)
@pytest.mark.parametrize("sigma", [0, 1])
def test_ordinary_drifts_cannot_defeat_the_repulsion(drift, sigma):
    answer = verdict(dyson(3, sigma=sigma, drift=drift))
    assert answer.can_collide is False
    assert "never collide" in answer.collisions


@pytest.mark.parametrize(
    ("drift", "reason"),
    [
        ("-2/x", "a pole at x = 0."),
        ("-1/(x - 1234.5)^3", "a pole at x = 1234.5."),
        ("-tan(x)", "no value at x = "),
        ("-x sqrt(0.5 - t)", "no value at x = 0 when t = 0.875."),
        ("x^3", "to infinity"),
        ("-x + 1e-40x^2", "to infinity"),
        ("-x/sqrt(1 - t)", "finite value"),  # the pull's integral is finite
        ("(i - x)/(1 - t)", "finite value"),  # each has its own goal
        ("x/(1 - t)", "finite value"),
        (lambda x, t: -x, "Python function"),
    ],
)
def test_other_drifts_leave_collisions_open(drift, reason):
    answer = verdict(ParticleSystem([0.1, 0.5, 1], drift=drift))
    assert answer.can_collide is None
    assert reason in answer.collisions


@pytest.mark.parametrize(
    ("drift", "end"), [("-x/(1-t)", 1), ("(2 - x)/(0.3 - t) + i", 0.3), ("-x/(1 - 4t)^2", 0.25)]
)
def test_a_bridge_meets_at_its_end(drift, end):
    system = ParticleSystem(np.zeros(5), drift=drift)
    for T in (end, 1.5):
        assert verdict(system, T).can_collide
        assert f"all meet at t = {end}," in verdict(system, T).collisions
    before = verdict(system, end - 0.001).collisions
    assert f"never collide after their tied start up to t = {end - 0.001:g}," in before


def test_a_pole_between_two_particles_without_noise():
    assert "meet at t = 0.333333" in verdict(dyson(2, sigma=0, drift="-2/x")).collisions
    assert verdict(dyson(2, sigma=0, drift="-0.4/x")).can_collide is None
    assert verdict(ParticleSystem([-1, 2], 1, 0, "-2/x")).can_collide is None


def test_weak_repulsion_fails_wherever_the_drift_is_finite():
    assert verdict(ParticleSystem([1, 2], 0.1, drift="1/x")).can_collide
    assert verdict(ParticleSystem([-1, 2], 0.1, drift="1/x")).can_collide is None


def test_one_noise_that_closes_another_gap_first_proves_nothing():
    gamma, sigma = [[0, 0.1, 0], [0.1, 0, 9], [0, 9, 0]], [[0, 0, 0], [1, 0, 0], [3, 0, 0]]
    assert verdict(dyson(3, gamma=gamma, sigma=sigma)).can_collide is None
    assert verdict(ParticleSystem([0, 1, 9], gamma, sigma)).can_collide


def test_a_formula_for_sigma_may_be_constant():
    assert verdict(dyson(3, sigma="1 + 0x")).assumptions_hold is None


def test_a_thousand_formulas():
    drifts = [f"{k / 7} - x^3" for k in range(1000)]
    assert verdict(dyson(1000, drift=drifts)).assumptions_hold
    drifts[700] = "99 - x^3"
    assert "particle 700 is above" in verdict(dyson(1000, drift=drifts)).assumptions
    drifts[900] = "1/(x - 5)"
    assert verdict(dyson(1000, drift=drifts)).can_collide is None
    assert "particle 1 is above" in verdict(dyson(1000, drift="sin(t) - i")).assumptions


@pytest.mark.parametrize("link", ["*sin(x)", "/(2 + x^2)", "+ i sign(x - t)", "/x"])
def test_the_longest_formulas_get_a_verdict(link):
    answer = verdict(ParticleSystem([1, 2], drift="x" + link * 125))
    assert answer.can_collide is (None if link == "/x" else False)


@pytest.mark.parametrize(
    ("drift", "domain"), [("x^3", (0.0, 1.0)), ("1/(1 + x)", (0.0, np.inf)), ("i x", (0.0, np.inf))]
)
def test_findings_hold_on_their_domain(drift, domain):
    system = ParticleSystem([0.2, 0.5], drift=drift)
    found = drift_findings(coefficients(system), 1.0, domain)
    assert (found.no_escape, found.regularity.lipschitz, found.ordered) == (True, True, True)
    assert verdict(system).assumptions_hold is False


def test_bad_arguments():
    with pytest.raises(InputError, match="must be a ParticleSystem"):
        verdict("text")
    with pytest.raises(InputError, match="T = "):
        verdict(dyson(2), -1)
    assert [verdict(dyson(2, drift="-x t"), T).can_collide for T in (0, np.inf)] == [False, False]


@pytest.mark.parametrize(
    ("model", "part", "figures"),
    [
        ({"gamma": 0.4999999}, "collisions", "β = 0.9999998 is below 1"),
        ({"gamma": 0.4999999}, "assumptions", "σ² = 1, and the smallest 2γ is 0.9999998"),
        ({"gamma": 1.0000001}, "theorem", "γ = 2.0000002, and here c² = 2"),
        ({"gamma": 0.4999999, "sigma": [1, 1, 0.5]}, "collisions", "c² = 2, above 4γ = 1.9999996"),
        (
            {"family": families.Wishart(2.9999999)},
            "collisions",
            "k = 0.4999999 is below σ²/2 = 0.5",
        ),
    ],
)
def test_the_figures_of_a_near_miss_differ(model, part, figures):
    assert figures in getattr(verdict(ParticleSystem([1, 2, 3], **model)), part)
