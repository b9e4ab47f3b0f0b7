"""Random models, each judged by a run's warnings and by the truth. `make bench` takes many more.

The truth comes three ways: a much finer run, exact second moments, and real matrices. The last two
share nothing with the estimate.
"""

import itertools
import warnings
from typing import NamedTuple

import numpy as np

from ncps_core import SCHEMES, AccuracyWarning, ParticleSystem, families, simulate
from ncps_core._diagnostics.of_step import ERROR_CODES

from ...diagnostics import codes
from ..models import random_gamma

DRIFTS = (
    *("0", "0", "-x", "-x/2", "-10x", "-60x", "x", "-x^3", "x-x^3", "4x-x^3", "sin(x)-x+i/d"),
    *("5i", "-5tanh(x)", "3sin(10t)", "-x t", "-2sign(x)", "4sin(3x)"),
)
FINER = 16
BEST = "neighbour-implicit"
COMMON = ("semi-discrete", "tamed-euler-sorted", "semi-implicit", BEST)


class Outcome(NamedTuple):
    true_error: float
    is_flagged: bool
    is_called_far_off: bool
    run: object


def random_start(generator, d):
    even, rank = np.linspace(-1, 1, d), np.arange(d)
    starts = [
        *(even, even * d**0.5, even * d, 0 * even, np.sort(generator.normal(size=d)) + 1),
        100 * even,
        np.where(rank == d - 1, 50.0, 0.0),  # an outlier
        even + 100 * (rank >= d / 2),  # two clusters
        np.where(rank < max(d // 3, 2), even, 100.0 * rank),  # a small cluster
    ]
    return starts[generator.integers(len(starts))]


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
    return ParticleSystem(
        random_start(generator, d),
        gamma * random_gamma(generator, d) if generator.random() < 0.2 else gamma,
        sigmas[pick(len(sigmas))],
        str(pick(DRIFTS)),
    )


def outcome(true_error, *arguments, **settings):
    """`true_error` is a function of the run."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        run = simulate(*arguments, **settings)
    with np.errstate(all="ignore"):
        error = np.nan_to_num(true_error(run), nan=np.inf)
    far_off = {*ERROR_CODES} - {"reference-lost"}  # which says that it cannot tell
    return Outcome(error, bool(caught), bool({*codes(run)} & far_off), run)


def position_and_stretch(y, x, quarters=None):
    """The worst quarter's two figures, for paths of shape (times, d) without their start."""
    if quarters is None:
        quarters = (4 * np.arange(1, len(x) + 1) - 1) // len(x)
    own, true, d = np.diff(np.sort(y)), np.diff(x), x.shape[1]
    window = np.ones(min(8, d - 1)) / min(8, d - 1)
    position, stretch = [], []
    for now in (quarters == quarter for quarter in np.unique(quarters)):
        position.append(np.sqrt(((y - x)[now] ** 2).sum() / (d * x[now].var(axis=1).sum())))
        stretch.append(np.convolve((2 * (own - true) / (own + true))[now].mean(0), window, "valid"))
    return np.array(position), np.array(stretch)


def against_finer_runs(seeds):
    for seed in seeds:
        generator = np.random.default_rng(seed)
        system, T = random_model(generator), generator.choice([0.1, 1, 1, 3, 10])
        steps = generator.choice([1, 2, 5, 16, 33, 100, 100, 255, 512, 1000])
        fine = T / steps / max(FINER, 1 << int(np.log2(4096 / steps)))
        settings = {"seed": seed, "frames": steps + 1}
        truth = simulate(system, T, fine, BEST, milstein=True, check=False, **settings).x[0, 1:]

        def error(run, truth=truth):
            return np.max([abs(part).max() for part in position_and_stretch(run.x[0, 1:], truth)])

        for scheme in SCHEMES if np.isfinite(truth).all() else ():
            yield outcome(error, system, T, T / steps, scheme, **settings)


def _linear_model(generator, betas):
    d, pick = generator.choice([8, 16, 32]), generator.choice
    gamma, theta, T = pick([1 / d, 0.3, 1.0]), pick([0.0, 0.5, 1.0]), pick([0.5, 1.0, 10.0])
    sigma = np.sqrt(2 * gamma / pick(betas))
    system = ParticleSystem(random_start(generator, d), gamma, sigma, f"-{theta}x")
    tau = -np.expm1(-2 * theta * T) / (2 * theta) if theta else T
    return system, T, pick([16, 64, 256, 1024]), np.exp(-theta * T), tau


def _resolved(values, truth, its_noise=0.0):
    """The relative error of a mean that three standard errors can vouch for: at least, at most."""
    noise = 3 * np.hypot(values.std(ddof=1) / len(values) ** 0.5, its_noise)
    return np.array([-noise, noise]) / truth + abs(values.mean() / truth - 1)


def against_exact_moments(seeds, paths=32):
    """The least error of E‖X(T)‖² that the sample proves."""
    for seed in seeds:
        system, T, steps, decay, tau = _linear_model(np.random.default_rng(seed), [1, 2, 4, 20])
        d = system.d
        exact = (
            decay**2 * system.x0 @ system.x0 + (system.gamma * (d - 1) + system.sigma**2) * d * tau
        )

        def error(run, exact=exact):
            return _resolved((run.x[:, -1] ** 2).sum(axis=1), exact)[0]

        for scheme in COMMON:
            yield outcome(error, system, T, T / steps, scheme, paths, seed, 2)


def against_matrices(seeds, paths=32):
    """The least error of the width of the lowest quarter of the particles, likewise."""
    for seed in seeds:
        generator = np.random.default_rng(seed)
        system, T, steps, decay, tau = _linear_model(generator, [1])
        noise = generator.normal(size=(400, system.d, system.d)) * np.sqrt(system.gamma * tau / 2)
        true = np.linalg.eigvalsh(np.diag(decay * system.x0) + noise + noise.transpose(0, 2, 1))
        true = true[:, system.d // 4] - true[:, 0]

        def error(run, true=true):
            x = np.sort(run.x[:, -1])
            return _resolved(x[:, x.shape[1] // 4] - x[:, 0], true.mean(), true.std() / 20)[0]

        for scheme in COMMON:
            yield outcome(error, system, T, T / steps, scheme, paths, seed, 2)


def gap_ratios(betas, rs, paths=100, d=16):
    """On the circle: β, r = γΔ/gap², the scheme, the error of the mean gap ratio, and the codes."""
    true = {1: 0.531, 2: 0.600, 4: 0.675}  # Atas et al.
    gap = 2 * np.pi / d
    for beta, r, scheme in itertools.product(betas, rs, (*COMMON, "tamed-euler", "euler")):
        system = ParticleSystem(gap * np.arange(d), beta / 2, family=families.Circle())
        dt = r * gap**2 / system.gamma
        steps = max(round(8 / r), 40)
        times = dt * steps * np.linspace(0.5, 1, 8)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)
            run = simulate(system, steps * dt, dt, scheme, paths, times=times)
        x = np.sort(run.x % (2 * np.pi))
        gaps = np.diff(x, append=x[..., :1] + 2 * np.pi)
        ratios = gaps / np.roll(gaps, 1, axis=-1)
        yield beta, r, scheme, np.minimum(ratios, 1 / ratios).mean() - true[beta], codes(run)
