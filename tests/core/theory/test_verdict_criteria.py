"""Each of the verdict's thresholds, from both sides."""

import pytest

from ncps_core import ParticleSystem, verdict

from ..models import dyson

NEAR = [(1 - 1e-6, True), (1, False), (1 + 1e-6, False)]


@pytest.mark.parametrize(("beta", "collide"), NEAR)
@pytest.mark.parametrize("sigma", [0.3, 2])
def test_collisions_and_the_assumptions_turn_at_beta_1(beta, collide, sigma):
    answer = verdict(dyson(4, gamma=beta * sigma**2 / 2, sigma=sigma))
    assert (answer.can_collide, answer.assumptions_hold) == (collide, not collide)
    assert answer.collisions.endswith("β = 1 is at least 1.") != collide


@pytest.mark.parametrize(("share", "collide"), NEAR)
@pytest.mark.parametrize(("sigma", "variance"), [([3, 2], 13), ([[3, 1], [1, 4]], 13)])
def test_a_lone_gap_is_a_bessel_process(share, collide, sigma, variance):
    """Its dimension is 1 + 4γ/c², and it reaches 0 below dimension 2."""
    assert verdict(dyson(2, gamma=share * variance / 4, sigma=sigma)).can_collide is collide


def test_the_noisiest_gap_is_named_with_its_figures():
    assert verdict(dyson(4, gamma=2, sigma=[1, 1, 2, 3])).collisions == (
        "The true particles 3 and 4 can collide, because their gap's noise has c² = 13, "
        "above 4γ = 8."
    )


def test_the_assumptions_name_the_largest_noise_and_the_weakest_pair():
    gamma = [[0, 5, 3], [5, 0, 5], [3, 5, 0]]
    answer = verdict(dyson(3, gamma=gamma, sigma=[[1, 0, 0], [0, 2, 2], [0, 0, 2]]))
    assert "σ² = 8, and the smallest 2γ is 6" in answer.assumptions


def test_the_notes_are_the_proved_objections():
    weak, doubtful = verdict(dyson(3, gamma=0.25)), verdict(dyson(3, drift="sin(t)"))
    assert (weak.notes, doubtful.notes) == ((weak.collisions, weak.assumptions), ())


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (dyson(4, gamma=3, sigma=2), "c² ≥ (d − 1)γ = 9, and here c² = 8."),
        (ParticleSystem([0, 0, 1]), "does not cover this model: it needs a start without ties."),
        (dyson(3, gamma=0.25), "does not cover this model: it needs those assumptions."),
        (dyson(3, drift="-x^3"), "does not cover this model: it needs a Lipschitz drift."),
        (dyson(3, drift="sin(t)"), "cannot tell whether its convergence theorem covers"),
        (dyson(3, sigma="1 + x^2"), "does not cover this model."),
    ],
)
def test_what_the_theorem_lacks(system, words):
    answer = verdict(system)
    assert words in answer.theorem
    assert answer.theorem_applies is False


@pytest.mark.parametrize(("sigma", "hold"), [("1 + x^2", False), ("sin(x)^2 + cos(x)^2", None)])
def test_only_a_noise_that_varies_fails_the_assumptions(sigma, hold):
    assert verdict(dyson(3, sigma=sigma)).assumptions_hold is hold


@pytest.mark.parametrize("drift", [["-x/(1-t)", "0"], "-x/(1-t) + i/(1-t)^2"])
def test_a_pull_that_leaves_the_particles_apart_is_no_bridge(drift):
    assert not verdict(dyson(2, drift=drift)).can_collide


def test_the_time_at_which_a_pole_swallows_a_pair():
    """Each is r from the pole of −k/(x − 5), and r² = 1 + (γ − 2k)·t."""
    strong, balanced = (ParticleSystem([4, 6], 1, 0, f"-{k}/(x - 5)") for k in ("d", 0.5))
    assert "meet at t = 0.333333" in verdict(strong).collisions
    assert not verdict(balanced).can_collide


@pytest.mark.parametrize(
    ("drift", "words"),
    [(["1/(x^2 + 1)", "1/(x^2 + 0)"], "a pole at x = 0"), ("x - x^3", "no bound as x → ")],
)
def test_the_flaw_of_a_drift_is_placed(drift, words):
    assert words in verdict(dyson(2, drift=drift)).assumptions


@pytest.mark.parametrize(("d", "drift"), [(2, ["x/2", "x/(-2)"]), (1000, "sin(t) - i")])
def test_harmless_drifts_are_proved_so(d, drift):
    assert verdict(dyson(d, drift=drift)).can_collide is False
