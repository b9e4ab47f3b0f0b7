"""`beta` sets γ = βσ²/2, in Python and in a scenario."""

import pytest

from ncps_core import InputError, ParticleSystem, Scenario
from ncps_core.frontend import read_link, write_link


def in_python(**given):
    return ParticleSystem("even(0.2, 0.8)", **given, d=4)


def in_a_link(**given):
    link = write_link({"d": "4"} | {key: str(value) for key, value in given.items()})
    return Scenario.parse(read_link(link)).system


each_way = pytest.mark.parametrize("make", [in_python, in_a_link])


@each_way
@pytest.mark.parametrize(
    ("given", "gamma"),
    [
        ({"beta": 1}, 0.5),
        ({"beta": 0}, 0),
        ({"beta": 4, "sigma": -0.5}, 0.5),
        ({"beta": "2/d", "sigma": 2}, 1),
        ({"beta": 2, "sigma": "sqrt(1/d)"}, 0.25),
        ({"beta": 2, "sigma": "0,5"}, 0.25),
        *(
            ({"beta": 4, "family": family}, 2)
            for family in ("circle", "hyperbolic", "wishart(2d)", "jacobi(2d, 3d)")
        ),
    ],
)
def test_beta_sets_gamma(make, given, gamma):
    assert make(**given).gamma == gamma


@each_way
@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"gamma": 1.0}, "not both"),
        ({"sigma": "1 + x^2"}, "sigma must be one number"),
        ({"sigma": "i"}, "sigma must be one number"),
        ({"sigma": [1, 2, 3, 4]}, "sigma must be one number"),
        ({"sigma": 0}, "no value at sigma = 0"),
        ({"sigma": 1e-200}, "out of range"),
        ({"beta": -1}, "0 or more"),
        ({"beta": float("nan")}, "nan"),
        ({"beta": 0, "family": "wishart(2d)"}, "off its walls"),
    ],
)
def test_beta_is_refused_with_the_cause(make, given, words):
    with pytest.raises(InputError, match=words) as caught:
        make(**{"beta": 2} | given)
    assert caught.value.field == "beta"


def test_beta_is_refused_beside_a_function():
    with pytest.raises(InputError, match="sigma must be one number"):
        in_python(beta=2, sigma=lambda x: 1 + x * x)


def test_beta_reads_back_as_it_was_given():
    betas = [n / 10 for n in range(50)]
    assert [in_python(beta=beta, sigma=0.7).beta for beta in betas] == betas


def test_a_scenario_holds_the_gamma_that_beta_means():
    fields = Scenario.parse({"beta": "4", "sigma": "0.5"}).fields
    assert (fields["gamma"], "beta" in fields) == ("0.5", False)
