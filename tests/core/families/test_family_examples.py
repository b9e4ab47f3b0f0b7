"""Two steps in each family, against values from a NumPy prototype that shares no code with ours."""

import numpy as np
import pytest

from ncps_core import Scenario, simulate

DW = [[[0.05, -0.1, 0.15], [0.2, -0.15, -0.25]]]
MODELS = {
    "circle": {"drift": "sin(x)", "x0": "-2.5 0 3"},
    "hyperbolic": {"drift": "-x", "x0": "-1 0 0.5"},
    "wishart(4)": {"drift": "-x", "x0": "0.25 1 4"},
    "jacobi(3, 4)": {"drift": "x(1-x)", "x0": "0.1 0.4 0.8", "sigma": "0.5"},
}
SCHEMES = ("semi-discrete", "tamed-euler", "semi-implicit", "neighbour-implicit")
ENDS = {
    "circle": [
        [-2.247274329205, -0.246826448890, 2.875492724814],
        [-2.243540151367, -0.247310093194, 2.872490255180],
        [-2.250557949577, -0.245112628087, 2.877079834105],
        [-2.249550736471, -0.245952842971, 2.876894481897],
    ],
    "hyperbolic": [
        [-0.788364441280, -0.248090725338, 0.450395596305],
        [-0.776456241405, -0.258834286369, 0.448827269581],
        [-0.786391897993, -0.245497476239, 0.445829803919],
        [-0.786898405209, -0.243472989301, 0.444311824197],
    ],
    "wishart(4)": [
        [0.561258784964, 0.935217975070, 4.323438442670],
        [0.570650822344, 0.674780915375, 3.740201008811],
        [0.491379944251, 0.758599730032, 3.750882432518],
        [0.493112116309, 0.756581090781, 3.743178781988],
    ],
    "jacobi(3, 4)": [
        [0.151324023485, 0.348405981027, 0.767546850637],
        [0.167662585071, 0.309517912120, 0.744562114338],
        [0.145909239512, 0.332471504722, 0.755867213511],
        [0.148600898423, 0.328710914578, 0.750783460790],
    ],
}


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("family", MODELS)
def test_worked_example(family, scheme):
    system = Scenario.parse({"family": family, "gamma": "0.75", **MODELS[family]}).system
    run = simulate(system, 1 / 32, 1 / 64, scheme, dW=DW, check=False)
    np.testing.assert_allclose(run.x[0, -1], ENDS[family][SCHEMES.index(scheme)], 0, 1e-11)
