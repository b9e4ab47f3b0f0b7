import numpy as np

from ncps_core import SCHEMES, ParticleSystem

ORDER_KEEPING = ["semi-discrete", "semi-implicit", "neighbour-implicit"]
CONVERGENT = [name for name in SCHEMES if name != "semi-discrete-printed"]


def dyson(d, **model):
    return ParticleSystem(np.linspace(-1, 1, d), **model)


def random_gamma(generator, d, reach=None):
    gamma = generator.uniform(0.2, 2, (d, d))
    apart = abs(np.subtract.outer(range(d), range(d)))
    return (gamma + gamma.T) / 2 * (apart > 0) * (apart <= (reach or d))


def z_score(sample, expected):
    return (np.mean(sample) - expected) / (np.std(sample) / np.sqrt(len(sample)))
