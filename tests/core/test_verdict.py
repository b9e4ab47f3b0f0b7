import pytest

from ncps_core import ParticleSystem, simulate, verdict

from .models import dyson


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
        *((drift, None) for drift in ("sign(x)", "sqrt(|x|)", "sin(t)", lambda x, t: -x)),
    ],
)
def test_assumptions_on_the_drift(drift, hold):
    assert verdict(dyson(3, drift=drift)).assumptions_hold is hold


def test_the_theorem_stops_at_five_particles():
    assert verdict(dyson(5, gamma=0.5)).theorem_applies
    assert not verdict(dyson(6, gamma=0.5)).theorem_applies
    assert not verdict(ParticleSystem([0, 0, 1], 0.5)).theorem_applies


def test_a_run_notes_that_the_true_particles_can_collide():
    assert any("can collide" in note for note in simulate(dyson(3, gamma=0.25)).notes)
    assert simulate(dyson(3)).notes == ()
