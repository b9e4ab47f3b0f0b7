"""Formulas as other programs and papers spell them, and γ as a formula."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ncps_core import InputError, ParticleSystem
from ncps_core._formula.parse import parse
from ncps_core._formula.plain import plain
from ncps_core._formula.tree import FUNCTIONS, Node, apply, number, value_of

X, VARIABLES = np.array([0.3, 0.6, 0.9]), ("x", "i", "d", "t")
SPELLINGS = [
    *((text, np.sin(X)) for text in ("np.sin(x)", "Sin[x]", r"\sin{x}", "sin.(x)", "Math.sin(X)")),
    *((text, X**2) for text in ("x.^2", "x .* x", "x_i^{2}", "np.power(x, 2)", "Power[x,2]")),
    *((text, -X) for text in ("-x_i", "-X_t", "-X(t)", "-x(i)", "-X_t^i", "-X^{i}_{t}", "-x[i]")),
    *((text, -X) for text in ("-X_i(t)", "-X^i(t)", "b(x) = -x", "lambda x, t: -x", "@(x) -x")),
    *((text, X / 2) for text in (r"\frac{x}{2}", "½x", r"\tfrac12 x", r"$\frac{1}{2}\,X_t$")),
    *((text, np.exp(-X)) for text in ("e^{-x}", "E^(-x)", r"\exp\left(-x\right)", "np.e**-x")),
    (r"\frac{\sqrt{x}}{1 + \frac{x}{N}} \cdot \pi", np.sqrt(X) / (1 + X / 3) * np.pi),
    (r"2 \left|{x - \frac{1}{2}}\right|", abs(2 * X - 1)),
    ("0.5./x + 1e-1.*x", 0.5 / X + X / 10),
    (r"\tanh x - \sin x", np.tanh(X) - np.sin(X)),
    ("√2 x + 1/√x + 1½", 2**0.5 * X + X**-0.5 + 1.5),
    ("1.5*^-3 x + 2.0D+01 + 1d0 + 2n", 0.0015 * X + 27),
    ("Max[x, 1/2] + np.minimum(x, 0.5) Pi", np.maximum(X, 0.5) + np.minimum(X, 0.5) * np.pi),
    ("1/cot(x) + sec(x)^2 - 2csc(x)", np.tan(X) + np.cos(X) ** -2 - 2 / np.sin(X)),
    ("coth(x) + sech(x) - csch(x)", (np.cosh(X) - 1) / np.sinh(X) + 1 / np.cosh(X)),
    ("asin(-x) + 2ArcCos[x] + atanh(x - 1)", np.arcsin(-X) + 2 * np.arccos(X) + np.arctanh(X - 1)),
    ("log2(x) + log10(x)^2 + cbrt(-x)", np.log2(X) + np.log10(X) ** 2 + np.cbrt(-X)),
    ("heaviside(x - 0.5) + np.square(1 - x)", (X > 0.5) + (1 - X) ** 2),
]


@pytest.mark.parametrize(("text", "expected"), SPELLINGS, ids=[text for text, _ in SPELLINGS])
def test_a_spelling(text, expected):
    formula = parse(text, "drift", VARIABLES)
    assert value_of(formula, x=X, d=3) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    "text",
    [r"\sqrt[3]{x}", "Log[2,8] x", "2*[1 -2]", "x_j", "x_{i+1}", "pow(x)", "cot(" * 40 + ")" * 40],
)
def test_what_would_be_misread_is_refused(text):
    with pytest.raises(InputError, match=r"^drift"):
        ParticleSystem(X, drift=text)


TREES = st.recursive(
    st.sampled_from([Node("x"), Node("t")]),
    lambda inner: (
        st.builds(apply, st.sampled_from([*"+-*/^", "min"]), inner, inner)
        | st.builds(apply, st.sampled_from([*"+-*^"]), st.floats(0, 1e30).map(number), inner)
        | st.builds(apply, st.sampled_from(["neg", *sorted({*FUNCTIONS} - {"min", "max"})]), inner)
    ),
    max_leaves=8,
)


@given(TREES)
def test_what_is_shown_back_is_the_same_formula(tree):
    assert parse(plain(tree), "drift", VARIABLES) == tree


def test_gamma_as_a_formula():
    assert ParticleSystem(np.arange(100_000), "1/d").gamma == 1e-5
    assert ParticleSystem(X, "2 + 0i").gamma == 2
    assert ParticleSystem(X, "1/|i-j|").gamma.tolist() == [[0, 1, 0.5], [1, 0, 1], [0.5, 1, 0]]


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"gamma": "i"}, r"not symmetric: gamma\(1, 2\) = 1, but gamma\(2, 1\) = 2"),
        ({"gamma": "1/(d - 3)"}, "not a finite number"),
        ({"gamma": "x"}, "Use d, i, j"),
        ({"gamma": "i + j", "x0": np.arange(100_000)}, "limited to d = 10,000"),
        ({"x0": "i/d"}, "does not tell the number of particles. Give d"),
    ],
)
def test_a_bad_formula_for_gamma_or_the_start(model, words):
    with pytest.raises(InputError, match=words):
        ParticleSystem(**{"x0": X, **model})


def test_float32_is_symmetric_to_its_own_rounding():
    gamma = np.array([[0, 1], [1 + 2**-23, 0]])
    assert ParticleSystem([0, 1], gamma.astype(np.float32)).gamma[0, 1] == 1 + 2**-24
    with pytest.raises(InputError, match="not symmetric"):
        ParticleSystem([0, 1], gamma)
