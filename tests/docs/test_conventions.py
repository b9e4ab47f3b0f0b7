"""The conventions in docs/families.md: what the table says to type gives the printed equation."""

import re

import numpy as np
import pytest
from numpy import sqrt, tan, tanh

from ncps_core import Scenario, simulate

from ..processes import ROOT

NUMBERS = {"β": 3.0, "κ": 2.5, "α": 1.7, "m": 6.5, "p": 5.5, "q": 8.0}
beta, kappa, alpha, m, p, q = NUMBERS.values()
x, N = np.array([0.15, 0.3, 0.6, 0.8]), 4


def pairs(term):
    return np.array([sum(term(a, b) for b in x if b != a) for a in x])


LINE = pairs(lambda a, b: 1 / (a - b))
PRINTED = {  # the noise, and the drift
    "Unit noise": (1, beta / 2 * LINE),
    "Unit repulsion": (sqrt(2 / beta), LINE),
    "Edges at ±2√t": (sqrt(2 / (beta * N)), LINE / N),
    "Stationary on [−2, 2]": (sqrt(2 / (beta * N)), LINE / N - x / 2),
    "The same, with the noise 1/√N": (1 / sqrt(N), beta / (2 * N) * LINE - beta * x / 4),
    "Langevin's, for the weight e^{−λ²/2}": (sqrt(2), beta * LINE - x),
    "Multiple SLE": (sqrt(kappa), 4 * LINE),
    "Multiple SLE, with a = 2/κ": (1, 2 * (2 / kappa) * LINE),
    "Multiple radial SLE": (sqrt(kappa), 2 * pairs(lambda a, b: 1 / tan((a - b) / 2))),
    "Half angles, for points e^{2iλ}": (1, alpha * pairs(lambda a, b: 1 / tan(a - b))),
    "Log singular values": (1, beta / 2 * pairs(lambda a, b: 1 / tanh(a - b))),
    "Laguerre": (2 * sqrt(x), beta * (m + pairs(lambda a, b: (a + b) / (a - b)))),
    "Singular values": (
        1,
        (beta * (m - N + 1) - 1) / (2 * x) + beta * pairs(lambda a, b: a / (a**2 - b**2)),
    ),
    "Jacobi": (
        2 * sqrt(x * (1 - x)),
        beta * (p - (p + q) * x + pairs(lambda a, b: (a * (1 - b) + b * (1 - a)) / (a - b))),
    ),
}
COORDINATES = {"λ": (x, np.asarray), "2λ": (2 * x, lambda X: X / 2), "λ²": (x**2, sqrt)}
BETAS = {"β": beta, "8/κ": 8 / kappa, "2α": 2 * alpha}


def rows():
    text = (ROOT / "docs/families.md").read_text("utf-8").partition("## Conventions in print")[2]
    lines = [line for line in text.splitlines() if line.startswith("| ")][1:]
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def typed(entry):
    return re.sub(r"[βκα]|\b[mpq]\b", lambda symbol: f"({NUMBERS[symbol[0]]})", entry)


@pytest.mark.parametrize("name", PRINTED)
def test_a_row_gives_its_equation(name):
    table = {row[0]: row[2:] for row in rows()}
    assert table.keys() == PRINTED.keys()
    *entries, coordinate, our_beta = table[name]
    start, back = COORDINATES[coordinate]
    fields = dict(zip(("family", "gamma", "sigma", "drift"), map(typed, entries), strict=True))
    system = Scenario.parse(fields | {"x0": " ".join(map(str, start))}).system
    # One step up and one down: their mean is Itô's drift, and their difference the noise.
    h = 1e-8
    dW = sqrt(h) * np.outer([1, -1], np.ones(N))[:, None]
    up, down = back(simulate(system, h, h, "euler", 2, dW=dW, check=False).x[:, -1]) - x
    noise, drift = PRINTED[name]
    assert (up - down) / (2 * sqrt(h)) == pytest.approx(noise, rel=1e-5)
    assert (up + down) / (2 * h) == pytest.approx(drift, rel=1e-5)
    assert system.beta == pytest.approx(BETAS[our_beta])
