"""The Milstein term s·s′ where a root in s vanishes, which is 0·∞ as written."""

import numpy as np
import pytest

from ncps_core import ParticleSystem, simulate


def final(sigma, milstein=True):
    system = ParticleSystem([0, 1, 2], 1, sigma)
    dW = np.full((1, 1, 3), 0.3)
    return simulate(system, 0.01, 0.01, "euler", dW=dW, milstein=milstein).x[0, -1]


@pytest.mark.parametrize(
    ("sigma", "term"),
    [
        *(
            (sigma, [0, 1 / 8, 1 / 8])
            for sigma in (
                "0.5*sqrt(abs(x))",
                "sqrt(abs(x))/2",
                "-sqrt(abs(x))/2",
                "abs(x)^0.5/2",
                "abs(x)^(1/2)*3/(2d)",
                "sqrt(abs(x)) - sqrt(abs(x))/2",
                "(x^2)^0.25/2",
                "sqrt(sqrt(x^2))/2",
                "abs(x)^0.25 abs(x)^0.25/2",
            )
        ),
        ("sqrt(x)/2", [1 / 8, 1 / 8, 1 / 8]),
        ("x^0.75", [0, 0.75, 0.75 * 2**0.5]),
        ("sqrt(x) + x", [0.5, 3, 2.5 + 1.5 * 2**0.5]),
        ("sqrt(x) sqrt(3 - x)", [1.5, 0.5, -0.5]),
        ("sqrt(x)/sqrt(1 + x)", [1 / 2, 1 / 8, 1 / 18]),
        ("sqrt(max(x - 1.5, 0))/2", [0, 0, 1 / 8]),
        ("x^(i - 1)", [0, 1, 16]),
        ("1 + sqrt(x)", [0, 1, 0.5 + 0.5**1.5]),  # it has no limit at 0
    ],
)
def test_the_term_takes_its_limit(sigma, term):
    added = final(sigma) - final(sigma, milstein=False)
    assert added == pytest.approx(np.array(term) * (0.3**2 - 0.01) / 2, abs=1e-12)
