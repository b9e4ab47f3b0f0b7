"""A new scheme, measured as ours are: does a predictor and a corrector beat Euler's step?"""

from ncps_core import ParticleSystem, Scheme, convergence_study
from ncps_dashboard import plot


def heun(system, x, t, dt, dW):
    """x and dW have the shape (paths, d)."""
    noise, slope = system.noise(x, t, dW), system.velocity(x, t)
    guess = x + slope * dt + noise
    return x + (slope + system.velocity(guess, t + dt)) / 2 * dt + noise


# At β = 32 the particles seldom come near each other, so that explicit steps have a chance.
system = ParticleSystem(x0=[-1, 0, 1], gamma=1.0, sigma=0.25, drift="-x")
schemes = [Scheme.of(heun), "euler", "semi-discrete"]
dts = [2.0**-k for k in range(4, 9)]
study = convergence_study(system, T=1.0, dts=dts, schemes=schemes, paths=200)

for name, result in study.items():
    print(f"{name:14} order {result.order:.2f}, error {result.errors[-1]:.2g} at the smallest step")

figure = plot(study)

if __name__ == "__main__":
    figure.show()
