import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import event

from ncps_core import InputError, ParticleSystem, Scenario, simulate
from ncps_core.frontend import equation

X, LABELS = np.array([0.3, 0.9, 1.7]), np.array([1.0, 2.0, 3.0])


def compiled_drift(text):
    """One Euler step of length 1 with nothing else acting adds the drift."""
    system = Scenario.parse(
        {"x0": str(X.tolist()), "gamma": "1e-90", "sigma": "0", "drift": text}
    ).system
    return simulate(system, 1, 1, "euler").x[0, 1] - X


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^3", -(X**3)),
        ("2x", 2 * X),
        ("-0.5 X", -0.5 * X),
        ("sin(x) - x + i/d", np.sin(X) - X + LABELS / 3),
        ("−0,5x", -0.5 * X),
        ("2^-x^2", 2 ** -(X**2)),
        ("2^3^2 x", 512 * X),
        ("x**2.5 / 2 / 4", X**2.5 / 8),
        ("1 - x - 2 - i", -1 - X - LABELS),
        ("x(1 - x)(2 + x)", X * (1 - X) * (2 + X)),
        ("2 pi x² + x⁻¹", 2 * np.pi * X**2 + 1 / X),
        ("2e^-x + 1e-1x", 2 * np.exp(-X) + 0.1 * X),
        ("2|x - 1||x|", 2 * abs(X - 1) * X),
        ("max(0,1 - x) + min(x, 1)", np.maximum(0, 1 - X) + np.minimum(X, 1)),
        ("exp(-0,5x) Ln(x) sqrt(x)", np.exp(-X / 2) * np.log(X) * np.sqrt(X)),
        ("tan(x) + atan(x) cos(x)", np.tan(X) + np.arctan(X) * np.cos(X)),
        (
            "sinh(x) - cosh(x)/tanh(x) + sign(x - 1)",
            np.sinh(X) - np.cosh(X) / np.tanh(X) + [-1, -1, 1],
        ),
        ("-x; 0,5; max(x, 5) i", [-0.3, 0.5, 15]),
        ("[x, 2x, t]", [0.3, 1.8, 0]),
        ("1,2,3", [1, 2, 3]),
    ],
)
def test_a_formula_reads_as_a_mathematician_reads_it(text, expected):
    assert compiled_drift(text) == pytest.approx(expected, rel=1e-12, abs=1e-14)


@pytest.mark.parametrize(
    ("text", "spot"),
    [
        ("y", "▸y"),
        ("x +", "x +▸"),
        ('__import__("os")', "▸__import__"),
        ("9^9^9^9", "9^9▸^9^9"),
        ("x.real", "x▸.real"),
        ("sin x", "sin ▸x"),
        ("(x", "(x▸"),
        ("2 3", "2 ▸3"),
        ("1/2x", "1/2▸x"),
        ("1e - 3", "1▸e"),
        ("x/0", "x▸/0"),
        ("1e999", "▸1e999"),
        ("T - x", "▸T"),
        ("(" * 400 + "x", "(▸("),
        ("x" + "+x" * 200, "x▸+x"),
    ],
)
def test_a_bad_formula_is_pointed_at(text, spot):
    with pytest.raises(InputError, match=re.escape(spot)):
        ParticleSystem(X, drift=text)


def test_a_new_formula_compiles_nothing():
    compiled_drift("x")
    with event.install_recorder("numba:compiler_lock") as compiler:  # loading takes it too
        compiled_drift("tanh(x)^i - t")
    assert compiler.buffer == []


PIECES = [
    *"xXitde()+-*/^|,;. []²−√",
    "sin",
    "max(",
    "log(",
    "2",
    "0",
    "1e9",
    "0,5",
    "1,000",
    "**",
    "\n",
]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=20))
def test_the_parser_never_crashes(text):
    for key in ("drift", "sigma"):
        try:
            scenario = Scenario.parse({"d": "3", "x0": "1 2 3", key: text})
        except InputError as error:
            refused = set(error.problems)
        else:
            refused = {key}
            assert equation(scenario.system).count("{") == equation(scenario.system).count("}")
            assert simulate(scenario.system, 0.01, 0.01, milstein=True).x.shape == (1, 2, 3)
        assert refused == {key}


@pytest.mark.parametrize(
    "sigma",
    [
        "sin(x) cos(2x) - tan(x)/x",
        "2 sqrt(1 + x^2) + x^x + 2^x",
        "3 sqrt(x + i)",
        "exp(-x) log(x) + atan(x) - |x - 1| + sign(x)",
        "sinh(x) + cosh(x) tanh(x) + max(x, 1) - min(x^2, 2)",
    ],
)
def test_the_milstein_term_against_finite_differences(sigma):
    def step(x0, milstein):
        system = ParticleSystem(x0, 1e-90, sigma)
        return (
            simulate(system, 1, 1, "euler", dW=np.full((1, 1, 3), 2), milstein=milstein).x[0, 1]
            - x0
        )

    s, above, below = (step(X + shift, False) / 2 for shift in (0, 1e-6, -1e-6))
    expected = s * (above - below) / 2e-6 * (2**2 - 1) / 2
    assert step(X, True) - step(X, False) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("model", "latex"),
    [
        ({}, r"\frac{1}{X^i - X^j}\,dt + dW^i"),
        ({"gamma": 2e-7, "sigma": 0}, r"\frac{2\times 10^{-7}}{X^i - X^j}\,dt,"),
        ({"drift": "-x^3"}, r"X^j} -{(X^i)}^{3}\Big)"),
        ({"drift": "1 - (x - i)"}, r"+ 1 - \left(X^i - i\right)"),
        ({"drift": "-x/2"}, r"-\frac{X^i}{2}"),
        ({"drift": "(-x)^2 * 3"}, r"{\left(-X^i\right)}^{2}\cdot 3"),
        ({"sigma": "1 + x"}, r"+ \left(1 + X^i\right)\,dW^i"),
        ({"sigma": np.tri(3)}, r"\sum_j \sigma_{ij}\,dW^j"),
    ],
)
def test_the_typeset_equation(model, latex):
    assert latex in equation(ParticleSystem(X, **model))
