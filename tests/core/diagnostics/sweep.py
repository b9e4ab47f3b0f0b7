"""Random models, each with its estimated error and its true one. `make bench` takes many more."""

import warnings
from typing import NamedTuple

import numpy as np

from ncps_core import SCHEMES, AccuracyWarning, ParticleSystem, simulate

from ..models import random_gamma

DRIFTS = (
    *("0", "0", "-x", "-x/2", "-10x", "-60x", "x", "-x^3", "x-x^3", "4x-x^3", "sin(x)-x+i/d"),
    *("5i", "-5tanh(x)", "3sin(10t)", "-x t", "-2sign(x)", "4sin(3x)"),
)
FINER = 16


class Outcome(NamedTuple):
    true_error: float
    is_flagged: bool
    run: object
    system: ParticleSystem
    seed: int


def random_model(generator):
    d, pick = generator.choice([2, 3, 5, 8, 12, 20, 40]), generator.choice
    gamma = np.exp(generator.uniform(np.log(0.02), np.log(4)))
    sigma = np.sqrt(2 * gamma / pick([0.5, 1, 1, 2, 2, 4, 20]))
    sigmas = [
        *[sigma] * 4,
        0.0,
        sigma * generator.uniform(0.3, 1, d),
        sigma * generator.normal(size=(d, d)) / d**0.5,
        f"{sigma} (0.7 + 0.3sin(2x))",
    ]
    even = np.linspace(-1, 1, d)
    starts = [even, even * d**0.5, even * d, 0 * even, np.sort(generator.normal(size=d)) + 1]
    return ParticleSystem(
        starts[pick(len(starts))],
        gamma * random_gamma(generator, d) if generator.random() < 0.2 else gamma,
        sigmas[pick(len(sigmas))],
        str(pick(DRIFTS)),
    )


def outcomes(seeds):
    for seed in seeds:
        generator = np.random.default_rng(seed)
        system, T = random_model(generator), generator.choice([0.1, 1, 1, 3])
        steps = generator.choice([1, 2, 5, 16, 33, 100, 100, 255, 512, 1000])
        finer = max(FINER, 1 << int(np.log2(4096 / steps)))
        settings = {"seed": seed, "frames": steps + 1}
        truth = simulate(
            system,
            T,
            T / steps / finer,
            "neighbour-implicit",
            milstein=True,
            check=False,
            **settings,
        ).x[0]
        if not np.isfinite(truth).all():
            continue
        size = truth.std(axis=1).max() * system.d**0.5
        for scheme in SCHEMES:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", AccuracyWarning)
                run = simulate(system, T, T / steps, scheme, **settings)
            with np.errstate(all="ignore"):
                error = np.nan_to_num(np.linalg.norm(run.x[0] - truth, axis=1).max(), nan=np.inf)
                yield Outcome(error / size, bool(caught), run, system, seed)
