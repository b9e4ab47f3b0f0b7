"""Each quantity against NumPy on `simulate`'s positions, and its exact mean against a formula."""

import numpy as np
import pytest
from scipy import special, stats

from ncps_core import InputError, ParticleSystem, measure, simulate

TIMES = [0.25, 0.0, 0.125, 0.25]


def ratios(gaps):
    lower, upper = gaps[..., :-1], gaps[..., 1:]
    return (np.minimum(lower, upper) / np.maximum(lower, upper)).mean(axis=-1)


BY_HAND = {
    "max - min": lambda x: np.ptp(x, axis=-1),
    "mean + t*d": lambda x: x.mean(axis=-1) + 5 * np.array(TIMES),
    "x[2]*x[d] - x[(d+1)/2]": lambda x: x[..., 1] * x[..., 4] - x[..., 2],
    "sum(i*x^2)/d": lambda x: (np.arange(1, 6) * x**2).mean(axis=-1),
    "mean((x - mean)^2)": lambda x: x.var(axis=-1),
    "max(|x - 0.4|)": lambda x: abs(x - 0.4).max(axis=-1),
    "max(min, 0.05)": lambda x: np.maximum(x.min(axis=-1), 0.05),
    "sum(x > 0.55) == 2": lambda x: (x > 0.55).sum(axis=-1) == 2,
    "0.8 < max <= 2 or min < 0": lambda x: (
        (x.max(axis=-1) > 0.8) & (x.max(axis=-1) <= 2) | (x.min(axis=-1) < 0)
    ),
    "np.sum(np.cos(x_i))": lambda x: np.cos(x).sum(axis=-1),
}


def gaps_with_ends(family, x):
    """Those that `min_gap` counts, in the coordinate that is stepped."""
    if family == "circle":
        return np.diff(x, append=x[..., :1] + 2 * np.pi)
    if family == "wishart(9)":
        return np.diff(np.sqrt(x), prepend=0)
    if family == "jacobi(7, 8)":
        return np.diff(np.arcsin(np.sqrt(x)), prepend=0, append=np.pi / 2)
    return np.diff(x)


@pytest.mark.parametrize("family", ["dyson", "circle", "hyperbolic", "wishart(9)", "jacobi(7, 8)"])
def test_the_values_are_those_of_simulates_paths(family):
    system = ParticleSystem([0.1, 0.25, 0.5, 0.7, 0.9], family=family, beta=0.7, sigma=0.5)
    settings = {"T": 0.5, "dt": 1 / 64, "paths": 150, "seed": 3, "times": TIMES}
    answer = measure(system, [*BY_HAND, "min_gap", "gap_ratio", "touched"], **settings)
    x = simulate(system, scheme="neighbour-implicit", **settings).x
    expected = {text: f(x) for text, f in BY_HAND.items()}
    expected["min_gap"], gaps = gaps_with_ends(family, x).min(axis=-1), np.diff(x)
    if family == "circle":
        gaps = gaps_with_ends(family, x)[..., [0, 1, 2, 3, 4, 0]]
    for text, values in (expected | {"gap_ratio": ratios(gaps)}).items():
        assert answer[text].values == pytest.approx(1.0 * values, abs=1e-9), text
        assert answer[text].mean == pytest.approx(values.mean(axis=0), abs=1e-9)
    assert answer.times.tolist() == TIMES


def test_touched_is_the_runs_touch_probability_so_far():
    system = ParticleSystem([0, 0.5, 1], beta=0.5)
    touched = measure(system, "touched", 1, [0, 0.5, 1], 50, dt=1 / 256)["touched"].values
    run = simulate(system, 1, 1 / 256, "neighbour-implicit", 50)
    assert touched[:, 2] == pytest.approx(run.touch_probability, abs=1e-12)
    assert (np.diff(touched) >= 0).all()
    assert not touched[:, 0].any()
    assert 0.3 < touched[:, 1].mean() < touched[:, 2].mean()


def test_particles_that_cannot_touch_have_no_doubt_of_it():
    never = measure(ParticleSystem([0, 1], beta=1), "touched", paths=30, scheme="euler")["touched"]
    assert (never.interval.tolist(), never.exact.tolist()) == ([[0, 0]], [0])
    assert not never.flagged.any()


def test_functions_go_by_their_names():
    def width(x):
        return np.ptp(x, axis=1)

    settings = {"paths": 200, "dt": 1 / 64}
    system = ParticleSystem([0, 1, 2])
    by_formula = measure(system, ["max - min", "max > 3"], **settings)
    assert (
        measure(system, width, **settings)["width"].values == by_formula["max - min"].values
    ).all()
    named = measure(system, {"far": lambda x: x[:, -1] > 3, "near": "max <= 3"}, **settings)
    assert (named["far"].values == by_formula["max > 3"].values).all()
    assert (named["far"].values + named["near"].values == 1).all()


def maxwell_mean(t):
    return np.sqrt(2 * t) * stats.maxwell.mean()


T = np.array([0.25, 1.0])
EXACT = [
    ({"x0": [-1, 0, 3]}, "sum(x^2)", 10 + 9 * T),
    ({"x0": [-1, 0, 3]}, "2*mean(x*x - x + 1)/t - 1", 2 * (8 + 9 * T + 3) / 3 / T - 1),
    ({"x0": [-1, 0, 4], "drift": "-2x"}, "mean", np.exp(-2 * T)),
    ({"x0": "equilibrium", "d": 3, "drift": "-x/2"}, "sum(x^2)", [9, 9]),
    ({"x0": [0, 0]}, "min_gap", maxwell_mean(T)),
    ({"x0": [1, 1]}, "max - min + x[2]", 1 + 1.5 * maxwell_mean(T)),
    ({"x0": [0, 1], "gamma": 0}, "touched", special.erfc(1 / np.sqrt(4 * T))),
    ({"x0": [0, 1], "beta": 0.5}, "touched", special.gammaincc(0.25, 1 / (4 * T))),
    ({"x0": [1, 2], "family": "wishart(3)"}, "sum(x)", 3 + 12 * T),
    ({"x0": [0, 1], "family": "circle"}, "sum(sin(x))", np.sin(1) * np.exp(-T)),
    ({"x0": [0, 1], "family": "hyperbolic"}, "sum(exp(2x))", (1 + np.e**2) * np.exp(4 * T)),
    *(
        ({"x0": [-1, 0, 3]}, text, None)
        for text in ("max", "mean^2", "sum(x^3)", "sum(i*x)", "sum((x - mean)^2)", "sum(x^2) > 9")
    ),
    ({"x0": [-1, 0, 3], "drift": "-x^3"}, "sum(x^2)", None),
    ({"x0": [0, 1], "gamma": 0}, "max", None),
]


@pytest.mark.parametrize(("model", "text", "expected"), EXACT)
def test_the_exact_mean_is_given_where_it_is_known(model, text, expected):
    found = measure(ParticleSystem(**model), text, times=T, paths=2, dt=0.25)[text].exact
    assert found is None if expected is None else found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("quantities", "words"),
    [
        ("maxx + 1", "character 1 of “▸maxx.*Did you mean “max”.*gap_ratio, touched"),
        ("max + x", r"“max \+ ▸x”: x stands for every particle.*sum\(f\(x\)\)"),
        ("x[0]", r"“x\[▸0\]”: there is no particle 0. They count from x\[1\]"),
        ("P(max > 2)", "leave out P: the mean"),
        ("E[max]", "leave out E: the mean"),
        ("max = 2", "character 5.*write =="),
        ("x[d/2]", "no particle 1.5"),
        ("x[max]", "must be a whole number"),
        ("sum(x^2", "character 8.*expected “\\)”"),
        ("sum(max)", "needs a formula in x"),
        ("max >", "character 6.*found the end"),
        ("1+" * 300 + "1", "over 500 characters"),
        ([], "is empty"),
        ([3], "holds 3, which is no formula"),
        ([lambda x: x[:, 0], lambda x: x[:, 1]], "two that are called.*dict"),
        (lambda x: x.max(), r"returned the shape \(\)"),
        (lambda x: x[0], "returned the shape"),
        (lambda x: x[:, 0] - x[:, 0].mean(), "mixes the paths"),
        (lambda x: x[:, 0] * 1j, "real numbers, not complex128"),
        (lambda x, t: x[:, 0], "must take one argument"),
    ],
)
def test_a_bad_quantity_is_shown_with_what_is_allowed(quantities, words):
    with pytest.raises(InputError, match=words) as refusal:
        measure(ParticleSystem([0, 1, 2]), quantities, paths=3, dt=0.5)
    assert refusal.value.field == "quantities"


@pytest.mark.parametrize(
    ("model", "settings", "words"),
    [
        ({"beta": 0.5}, {"quantities": "touched", "scheme": "euler"}, "needs an implicit scheme"),
        ({"sigma": "2 + sin(x)"}, {"quantities": "touched"}, "cannot tell"),
        ({}, {"quantities": "gap_ratio"}, "d of 3 or more"),
        ({}, {"quantities": "max", "paths": 1}, "paths = 1 must be"),
        ({}, {"quantities": "max", "times": [2]}, "times holds 2"),
        ({}, {"quantities": "max", "x0": "equilibrium"}, "needs the drift −θx"),
        ({}, {"quantities": "max", "tolerance": 0}, "tolerance = 0 must be"),
        ({"drift": "1/t"}, {"quantities": "max"}, "drift is inf at the start"),
        ({}, {"quantities": "max", "paths": 10**7, "times": np.arange(1001) / 1000}, "GB"),
    ],
)
def test_what_cannot_be_measured_is_refused(model, settings, words):
    with pytest.raises(InputError, match=words):
        measure(ParticleSystem([0, 1], **model), **settings)
